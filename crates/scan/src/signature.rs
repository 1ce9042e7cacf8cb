//! A Bloom filter of the text of some posts, which shows that most entries cannot hit any of them.
//!
//! It has a bit for every four and five bytes in a row of the skeleton of every text that a scan would search,
//! undone disguises too. This module serves the store's backtests, and is not a stable interface.

use crate::Post;
use crate::lists::reading::Reading;
use crate::lists::usage::{Target, Usage};
use crate::lists::{Entry, List};

/// Raise this with any change to what a scan searches, to the skeleton or to the hashing here, since
/// signatures are stored.
pub const VERSION: i64 = 2;
/// Four fit in a 16 KiB page of a database. Sixteen ordinary posts set over a third of the bits.
const BYTES: usize = 4032;

/// Runs of four let short words be ruled out. But they are common: many blocks have all those of
/// `casino`, and few have its runs of five.
fn bits_of(skeleton: &[u8]) -> impl Iterator<Item = usize> {
    skeleton.windows(4).chain(skeleton.windows(5)).map(|run| {
        let packed = run
            .iter()
            .fold(1, |packed, byte| packed << 8 | u64::from(*byte));
        let hash = packed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        ((hash * (8 * BYTES as u64)) >> 32) as usize
    })
}

/// The signature of `posts`.
pub fn of<'a>(posts: impl IntoIterator<Item = &'a Post>) -> Vec<u8> {
    let mut signature = vec![0; BYTES];
    for post in posts {
        crate::scanner::each_searched_text(post, &mut |text| {
            smokejumper_engine::with_skeleton(text, |skeleton| {
                for bit in bits_of(skeleton) {
                    signature[bit / 8] |= 1 << (bit % 8);
                }
            });
        });
    }
    signature
}

/// What a signature must have for an entry to hit: of each clause, all the bits of some word.
#[derive(Debug, Default)]
pub struct Needs(Vec<Vec<Vec<usize>>>);

impl Needs {
    /// Those of the only entry of `list`. Any other list needs nothing.
    pub fn of(list: &List) -> Self {
        let [entry] = list.entries() else {
            return Self::default();
        };
        let entry = match Usage::of(list.format()).target {
            Target::Text | Target::Link | Target::LinkBytes => entry,
            Target::Host => &Entry::new(entry.line, surely_written(&entry.text)),
            _ => return Self::default(),
        };
        let reading = Reading::new(list.format(), list.named_lists());
        let Ok(pattern) = reading.pattern(entry).compile() else {
            return Self::default();
        };
        let clauses = pattern.required_words();
        let clauses = clauses.iter().map(|words| {
            Vec::from_iter(words.iter().map(|word| bits_of(word.as_bytes()).collect()))
        });
        // A word too short to have a bit could be in any post, so its clause rules nothing out.
        let telling = clauses.filter(|words| !words.iter().any(Vec::is_empty));
        Self(telling.collect())
    }

    /// Those of each entry of `list`.
    pub fn of_each(list: &List) -> Vec<Self> {
        list.entries()
            .iter()
            .map(|entry| Self::of(&list.with_entries(vec![entry.clone()])))
            .collect()
    }

    /// Whether every signature meets them.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// False only if the entry hits none of the posts.
    pub fn are_met_by(&self, signature: &[u8]) -> bool {
        let has = |&bit: &usize| {
            signature
                .get(bit / 8)
                .is_none_or(|byte| byte >> (bit % 8) & 1 != 0)
        };
        self.0
            .iter()
            .all(|words| words.iter().any(|word| word.iter().all(has)))
    }
}

/// The longest part of a domain that a link has as it is. An international label has two spellings.
fn surely_written(domain: &str) -> String {
    let is_international = |label: &&str| !label.is_ascii() || label.starts_with("xn--");
    let domain = domain.trim_end_matches('.').to_ascii_lowercase();
    let labels = Vec::from_iter(domain.split('.'));
    let runs = labels.split(is_international).map(|run| run.join("."));
    runs.max_by_key(String::len).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lists::Format::*;
    use crate::{Scanner, Settings};

    #[test]
    fn a_signature_admits_every_kind_of_hit_and_turns_others_away() {
        let cases = [
            (BadKeywords, r"cheap\W*pills?", "Cheap, PILL"),
            (BadKeywords, "casino", "сa<b></b>s&#105;no"),
            (BadKeywords, "quick loan", "<b>quick</b> loan"),
            (BadKeywords, "slots", "s1ots"),
            (BlockedDomains, "pills.com", "pills dot com"),
            (SpamBlacklist, r"203\.0\.113", "http://3405803783"),
            (DisallowedKeys, "amp;shop", "&amp;shop"),
            (DisallowedKeys, "payday", "<li>pay</li><li>day"),
            (SpamBlacklist, r"\bpills\.test", "http://x@%70ills.test"),
            (SpamBlacklist, "пример", "http://xn--e1afmkfd.test"),
            (BlockedDomains, "pills.test", "http://WWW.Pills.test./"),
            (
                BlockedDomains,
                "xn--bcher-kva.shops.test",
                "http://Bücher.shops.test",
            ),
            (LinkKeywords, "pills", "<a href='http://pi\nlls.test'>"),
        ];
        for (format, entry, body) in cases {
            let list = List::parse("list", format, entry).0;
            let post = Post::new(body);
            let needs = Needs::of(&list);
            let hits = Scanner::new(vec![list], Settings::default())
                .0
                .scan(&post)
                .hits;
            assert!(hits.iter().any(|hit| hit.origin.is_some()), "{entry}");
            assert!(needs.are_met_by(&of([&post])), "{entry}");
            assert!(
                !needs.are_met_by(&of([&Post::new("An ordinary post")])),
                "{entry}"
            );
        }
    }
}
