//! Scans with DNS from threads that are not async.

use std::fmt;

use anyhow::Context;
use futures_util::{StreamExt, stream};
use smokejumper_connect::dns::{Options, Resolver};
use smokejumper_moderation::judging::LookUp;
use smokejumper_scan::dns::{Query, Records};
use smokejumper_scan::{Outcome, Post, Scanner};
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

    pub fn scan(&self, scanner: &Scanner, post: &Post) -> Outcome {
        scanner.scan_with(post, &self.look_up(&scanner.hosts_to_look_up(post)))
    }

    /// Hands each post and its outcome to `take`, in order.
    pub fn scan_each(
        &self,
        scanner: &Scanner,
        posts: &[Post],
        mut take: impl FnMut(&Post, Outcome),
    ) {
        // No scanning is done while look-ups run, as it would use up their time.
        let queries: Vec<_> = posts
            .iter()
            .map(|post| scanner.hosts_to_look_up(post))
            .collect();
        let answers = stream::iter(&queries).map(|queries| self.resolver.look_up(queries));
        let records: Vec<_> = self
            .runtime
            .block_on(answers.buffered(POSTS_AT_ONCE).collect());
        for (post, records) in posts.iter().zip(&records) {
            take(post, scanner.scan_with(post, records));
        }
    }
}
