//! The links and the words of ordinary posts.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use smokejumper_scan::{BodyFormat, Label, Post};
use smokejumper_text::links::{self, Link};

use super::names::{Names, domain};

/// A word is an everyday one if one post in so many has it, and at least so many posts do.
const POSTS_PER_EVERYDAY_USE: usize = 2_000;
const LEAST_EVERYDAY_USES: usize = 3;
/// In bytes, on each side of a hit.
const CONTEXT: usize = 24;

/// What keywords must not hit.
#[derive(Debug, Default)]
pub struct Ordinary {
    /// In lower case, by host.
    links: BTreeMap<String, BTreeSet<String>>,
    /// How many posts have each.
    words: HashMap<String, usize>,
    posts: usize,
}

impl Ordinary {
    /// Takes in a post, unless it is labelled as spam. In plain text, a host alone on its line is a link.
    pub fn add(&mut self, post: &Post) {
        if post.label == Some(Label::Spam) {
            return;
        }
        let is_address = |line: &&str| {
            line.trim_end_matches('.').contains('.') && !line.contains(char::is_whitespace)
        };
        let lines = post
            .body
            .lines()
            .map(str::trim)
            .filter(|_| post.format == BodyFormat::Text);
        let typed = lines
            .filter(is_address)
            .chain(post.author.url.as_deref())
            .filter_map(Link::typed);
        for link in links::extract(&post.body, post.format)
            .into_iter()
            .chain(typed)
        {
            let url = link.url.text().to_lowercase();
            if let Some(host) = links::host_range(&url) {
                let host = url[host].trim_start_matches("www.").into();
                self.links.entry(host).or_default().insert(url);
            }
        }
        let prose = post
            .body
            .split_whitespace()
            .filter(|word| !word.contains("//") && !is_address(word));
        let words = prose
            .flat_map(|word| word.split(|c: char| !c.is_alphabetic()))
            .map(str::to_lowercase);
        for word in HashSet::from_iter(words) {
            *self.words.entry(word).or_default() += 1;
        }
        self.posts += 1;
    }

    /// The links of each site. One that the list names is no innocent.
    pub(super) fn sites_but(&self, listed: &Names) -> Vec<Vec<&str>> {
        let mut sites = BTreeMap::<_, Vec<_>>::new();
        for (host, links) in &self.links {
            if !listed.hosts.contains(host) && !listed.hosts.contains(domain(host)) {
                sites
                    .entry(domain(host))
                    .or_default()
                    .extend(links.iter().map(String::as_str));
            }
        }
        sites.into_values().collect()
    }

    /// Each with the number of posts that have it.
    pub(super) fn everyday_words(&self) -> impl Iterator<Item = (usize, &str)> {
        let least = LEAST_EVERYDAY_USES.max(self.posts / POSTS_PER_EVERYDAY_USE);
        self.words
            .iter()
            .map(|(word, &posts)| (posts, word.as_str()))
            .filter(move |&(posts, _)| posts >= least)
    }
}

/// The host of `link`, and the part of it around `fragment`.
pub(super) fn excerpt(link: &str, fragment: &str) -> String {
    let host = links::host_range(link).unwrap_or(0..0);
    let at = link.find(fragment).unwrap_or(0);
    if host.contains(&at) {
        return link[host].into();
    }
    let start = link.floor_char_boundary(at.saturating_sub(CONTEXT));
    let end = link.ceil_char_boundary((at + fragment.len() + CONTEXT).min(link.len()));
    let cut = if end < link.len() { "…" } else { "" };
    if start <= host.end {
        format!("{}{cut}", &link[host.start.min(at)..end])
    } else {
        format!("{}/…{}{cut}", &link[host], &link[start..end])
    }
}
