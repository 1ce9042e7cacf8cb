//! The keys of a link: its domain, its ending, its form, and the words in it.

use std::ops::Range;

use smokejumper_scan::Field;
use smokejumper_text::links::{Link, host_range};
use smokejumper_text::public_suffix;

use super::keys::{Keys, hash};
use super::{Group, Subject};

/// In bytes, from the host on. The rest is mostly codes.
const WORDY_PART: usize = 80;
const SHORTEST_WORD: usize = 3;

pub(super) struct FoundLink {
    /// In lower case, and without `www.`.
    pub(super) host: String,
    /// In lower case, from the host on, and cut short.
    pub(super) address: String,
    /// How many segments its path has.
    pub(super) depth: usize,
    pub(super) field: Field,
    /// Where its host is in the field.
    pub(super) source: Range<usize>,
    /// Where it is in the shown text.
    pub(super) at: usize,
    /// Whether it is written without a scheme.
    pub(super) is_bare: bool,
}

impl FoundLink {
    /// `None` for a link within its site.
    pub(super) fn new(link: &Link<'_>, field: Field, at: usize) -> Option<Self> {
        let url = link.url.text();
        let range = host_range(url)?;
        let host = url[range.clone()].to_lowercase();
        let address = &url[range.start..url.floor_char_boundary(range.start + WORDY_PART)];
        let segments = url[range.end..].split('/');
        Some(Self {
            host: host.trim_start_matches("www.").trim_end_matches('.').into(),
            address: address.to_ascii_lowercase(),
            depth: segments.filter(|segment| !segment.is_empty()).count(),
            field,
            source: link.url.source_range(range),
            at,
            is_bare: false,
        })
    }

    /// Its registered domain goes to the first group, and all else to the second.
    pub(super) fn add_to(&self, keys: &mut Keys, of_domains: Group, of_parts: Group) {
        let domain = public_suffix::domain(&self.host).unwrap_or(&self.host);
        let (_, ending) = domain.split_once('.').unwrap_or_default();
        keys.about(Subject::Host(self.field, self.source.clone()), |keys| {
            keys.add(of_domains, hash("host", domain).with(of_domains as u64));
            let mut add = |sort, value, number: usize| {
                keys.add(
                    of_parts,
                    hash(sort, value).with(number as u64).with(of_parts as u64),
                );
            };
            if domain != self.host {
                add("host", &self.host, 0);
                add("subdomain", "", 0);
            }
            if domain.contains('-') {
                add("hyphen", "", 0);
            }
            add("ending", ending, 0);
            add("depth", "", self.depth.min(3));
            add("length", "", (domain.len() / 5).min(5));
            if of_parts == Group::Links {
                let words = self.address.split(|c: char| !c.is_alphabetic());
                for word in words.filter(|word| word.len() >= SHORTEST_WORD) {
                    add("word", word, 0);
                }
            }
        });
    }
}
