//! Asks DNS from threads that are not async.

use std::fmt;

use anyhow::Context;
use futures_util::{StreamExt, stream};
use smokejumper_connect::dns::{Options, Resolver};
use smokejumper_moderation::judging::LookUp;
use smokejumper_scan::dns::{Query, Records};
use smokejumper_scan::{Post, Scanner};
use tokio::runtime::{Builder, Runtime};

/// How many posts one thread has waiting for answers. Each question in flight holds a socket.
const POSTS_AT_ONCE: usize = 8;

pub struct LookUps {
    resolver: Resolver,
    runtime: Runtime,
}

impl fmt::Debug for LookUps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LookUps").finish_non_exhaustive()
    }
}

impl LookUp for LookUps {
    fn look_up(&self, queries: &[Query]) -> Records {
        self.runtime.block_on(self.resolver.look_up(queries))
    }
}

impl LookUps {
    pub fn new(options: &Options) -> anyhow::Result<Self> {
        let runtime = Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build();
        Ok(Self {
            resolver: Resolver::new(options)?,
            runtime: runtime.context("cannot start DNS look-ups")?,
        })
    }

    /// The records that each of `posts` is to be judged by.
    pub fn records_for(&self, scanner: &Scanner, posts: &[Post]) -> Vec<Records> {
        // No scanning is done while look-ups run, as it would use up their time.
        let queries = Vec::from_iter(posts.iter().map(|post| scanner.hosts_to_look_up(post)));
        let answers = stream::iter(&queries).map(|queries| self.resolver.look_up(queries));
        self.runtime
            .block_on(answers.buffered(POSTS_AT_ONCE).collect())
    }
}
