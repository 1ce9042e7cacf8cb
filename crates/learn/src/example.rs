//! A post to learn from.

use std::net::IpAddr;

use smokejumper_scan::internal::views;
use smokejumper_scan::{Label, Post};

use crate::copies::Outline;
use crate::features::{Features, Reader, hash};

/// So much of a long post is learned from. That bounds the time and the memory.
const MOST_BYTES: usize = 4_000;

/// What people have said of a post.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    /// It was called spam.
    Spam,
    /// Somebody looked at it and called it not spam. That is never doubted.
    Cleared,
    /// An archive has it among its ordinary posts. Some of those are missed spam.
    Ordinary,
    /// Nothing reported it, and nobody judged it.
    Unjudged,
}

impl Class {
    /// That of a post in a file.
    pub fn of_label(label: Option<Label>) -> Self {
        match label {
            Some(Label::Spam) => Self::Spam,
            Some(Label::Ham) => Self::Ordinary,
            None => Self::Unjudged,
        }
    }

    pub(crate) fn is_spam(self) -> bool {
        self == Self::Spam
    }

    pub(crate) fn may_be_missed_spam(self) -> bool {
        matches!(self, Self::Ordinary | Self::Unjudged)
    }
}

/// A post as the model sees it, and its class. It holds no text.
#[derive(Clone, Debug)]
pub struct Example {
    pub(crate) class: Class,
    pub(crate) features: Features,
    pub(crate) outline: Outline,
    /// Hashes of its author and of its IP address.
    pub(crate) senders: [Option<u32>; 2],
}

impl Example {
    /// Reads `post`.
    pub fn new(post: &Post, class: Class) -> Self {
        let reader = Reader {
            most_bytes: MOST_BYTES,
            is_whitelisted: &|_| false,
        };
        let (mut features, _) = reader.read(post, &views(post));
        features.shrink();
        Self {
            class,
            outline: Outline::of(&features),
            features,
            senders: senders_of(post),
        }
    }

    /// As it was given.
    pub fn class(&self) -> Class {
        self.class
    }
}

fn senders_of(post: &Post) -> [Option<u32>; 2] {
    let author = &post.author;
    let names = [&author.id, &author.email, &author.name]
        .into_iter()
        .flatten();
    let name = names.map(|name| name.trim()).find(|name| !name.is_empty());
    let site = post.site.as_deref().unwrap_or_default();
    // Behind a proxy, everybody comes from loopback.
    let ip = author
        .ip
        .as_deref()
        .and_then(|ip| ip.trim().parse::<IpAddr>().ok());
    let address = ip
        .filter(|ip| !ip.is_loopback())
        .map(|ip| match ip.to_canonical() {
            IpAddr::V4(ip) => ip.to_string(),
            // One connection has a whole /64.
            IpAddr::V6(ip) => (ip.to_bits() >> 64).to_string(),
        });
    [
        name.map(|name| hash(site, &name.to_lowercase()).key()),
        address.map(|address| hash("address", &address).key()),
    ]
}
