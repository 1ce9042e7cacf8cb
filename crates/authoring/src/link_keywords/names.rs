//! The names of the sites in a list: what their owners chose, without `www.`, suffix or hosting service.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use smokejumper_scan::internal::Reading;
use smokejumper_scan::lists::{Entry, List, Topic};
use smokejumper_text::public_suffix;

use crate::compact::pieces::{self, Kind, Piece, Shape};

/// A domain with this many listed sites below it is taken for a hosting service.
const LEAST_TENANTS: usize = 3;
/// Stands for a piece that can match many texts. No fragment runs across it.
const UNKNOWN: char = '*';

pub(super) struct Name {
    pub(super) text: String,
    /// One of the hosts that have it.
    pub(super) host: String,
}

pub(super) struct Names {
    pub(super) all: Vec<Name>,
    /// The public suffixes and hosting services after the names, and how many hosts have each.
    pub(super) endings: BTreeMap<String, usize>,
    /// The listed hosts, without `www.`.
    pub(super) hosts: BTreeSet<String>,
    pub(super) skipped_entries: usize,
}

impl Names {
    pub(super) fn of(list: &List) -> Self {
        let reading = Reading::new(list.format(), list.named_lists());
        let by_entry = Vec::from_iter(
            list.entries()
                .iter()
                .map(|entry| hosts(list, &reading, entry)),
        );
        let skipped_entries = by_entry.iter().filter(|hosts| hosts.is_empty()).count();
        let hosts = BTreeSet::from_iter(by_entry.into_iter().flatten());
        let mut tenants = HashMap::<_, usize>::default();
        for host in &hosts {
            *tenants.entry(domain(host)).or_default() += usize::from(domain(host) != host);
        }
        let mut names = BTreeMap::new();
        let mut endings = BTreeMap::new();
        for host in &hosts {
            let domain = domain(host);
            let (text, ending) = match host
                .strip_suffix(domain)
                .and_then(|it| it.strip_suffix('.'))
            {
                Some(tenant) if tenants[domain] >= LEAST_TENANTS => (tenant, domain),
                _ => domain.split_once('.').unwrap_or((domain, "")),
            };
            *endings.entry(ending.to_owned()).or_default() += 1;
            // `pills1` and `pil-ls2` are one owner's one idea.
            let letters = text.replace(|c: char| !c.is_alphabetic(), "");
            names.entry(letters).or_insert_with(|| Name {
                text: text.into(),
                host: host.clone(),
            });
        }
        names.remove("");
        Self {
            all: names.into_values().collect(),
            endings,
            hosts,
            skipped_entries,
        }
    }
}

/// The part of `host` that someone registered.
pub(super) fn domain(host: &str) -> &str {
    public_suffix::domain(host).unwrap_or(host)
}

/// The hosts that `entry` lists as a whole. A page says nothing of its site's name.
fn hosts(list: &List, reading: &Reading, entry: &Entry) -> Vec<String> {
    if reading.pattern(entry).compile().is_err() {
        return Vec::new();
    }
    let source = pieces::source(list, reading, entry);
    let Some(shape) = source.as_deref().and_then(Shape::of) else {
        return Vec::new();
    };
    let has_only_sites = matches!(list.format().topic(), Topic::Links | Topic::Websites);
    let host = |variant: Vec<&Piece<'_>>| {
        let text = String::from_iter(variant.into_iter().filter_map(spelled)).to_lowercase();
        let text = text.split_once("//").map_or(&*text, |(_, after)| after);
        let host = text
            .trim_matches(['.', '/', UNKNOWN])
            .trim_start_matches("www.");
        let has_suffix = host.contains('.') && public_suffix::is_known(host);
        let is_host = !host.is_empty()
            && host
                .chars()
                .all(|c| c.is_alphanumeric() || ".-_*".contains(c));
        (is_host && (has_suffix || has_only_sites)).then(|| host.to_owned())
    };
    shape.variants().into_iter().filter_map(host).collect()
}

fn spelled(piece: &Piece<'_>) -> Option<char> {
    match piece.kind {
        Kind::Char(c) => Some(c),
        Kind::Assertion => None,
        _ if piece.text == "." => Some('.'),
        _ => Some(UNKNOWN),
    }
}
