//! Finds the live entries that already catch what a new one is for.
//!
//! The new entry is boiled down to sample texts, which are scanned. That takes a millisecond where the
//! proof in `overlap` would compile every list again, and it is only advice: it can be overruled.

use smokejumper_scan::internal::{Blocked, BlockedKind, Listed, RecordKind};
use smokejumper_scan::internal::{Reading, Target, Usage};
use smokejumper_scan::lists::{Entry, Format, List};
use smokejumper_scan::{BodyFormat, Field, Origin, Post, Scanner, Settings};

/// Regex idioms, and a text that each matches. Of two that begin alike, the longer is first.
const IDIOMS: [(&str, &str); 11] = [
    (r"[\W_]", " "),
    (r"[\w-]", "a"),
    (r"\W", " "),
    (r"\s", " "),
    (r"\w", "a"),
    (r"\d", "8"),
    (r"\b", ""),
    ("(?:", ""),
    (")", ""),
    ("^", ""),
    ("$", ""),
];

/// The entries of `scanner`, which was made of `lists`, that hit every sample of the first entry of
/// `candidate`.
pub fn covering<'a>(
    candidate: &List,
    scanner: &Scanner,
    lists: impl Iterator<Item = &'a List>,
) -> Vec<Origin> {
    let Some(entry) = candidate.entries().first() else {
        return Vec::new();
    };
    let usage = Usage::of(candidate.format());
    if let Some(kind) = usage.target.record_kind() {
        return covering_records(kind, entry, lists);
    }
    if usage.target == Target::Post {
        return Vec::new();
    }
    let mut settings = Settings::default();
    settings.as_written = true;
    let (alone, _) = Scanner::new(vec![candidate.clone()], settings);
    let mut common: Option<Vec<Origin>> = None;
    for sample in samples(candidate, entry) {
        let post = post_with(usage, &sample);
        // A sample is a guess, and counts only if the new entry itself hits it.
        if alone.scan(&post).hits.is_empty() {
            continue;
        }
        let hits = scanner.scan(&post).hits;
        let origins = hits.into_iter().filter_map(|hit| hit.origin);
        // A rule may have hit the sample for what the sample lacks, such as a title.
        let is_entry = |origin: &Origin| {
            scanner
                .lists()
                .all(|list| list.name() != origin.list || list.format() != Format::Rules)
        };
        let origins: Vec<_> = origins.filter(is_entry).collect();
        match &mut common {
            Some(common) => common.retain(|origin| origins.contains(origin)),
            None => common = Some(origins),
        }
    }
    common.unwrap_or_default()
}

fn covering_records<'a>(
    kind: RecordKind,
    entry: &Entry,
    lists: impl Iterator<Item = &'a List>,
) -> Vec<Origin> {
    let Ok(listed) = Listed::parse(kind, &entry.text) else {
        return Vec::new();
    };
    let wider = listed.wider();
    let covers = |other: Listed| other == listed || wider.contains(&other);
    let lists = lists.filter(|list| Usage::of(list.format()).target.record_kind() == Some(kind));
    lists
        .flat_map(|list| list.entries().iter().map(move |entry| (list, entry)))
        .filter(|(_, entry)| Listed::parse(kind, &entry.text).is_ok_and(covers))
        .map(|(list, entry)| Origin::of(list, entry))
        .collect()
}

/// Texts that the entry may match. The caller keeps those that it does.
fn samples(list: &List, entry: &Entry) -> Vec<String> {
    // A range that holds both ends of another holds all of it.
    if Usage::of(list.format()).target == Target::AuthorIp
        && let Ok(Blocked::Network(range)) = Blocked::parse(BlockedKind::Network, &entry.text)
    {
        return vec![range.network().to_string(), range.broadcast().to_string()];
    }
    let reading = Reading::new(list.format(), list.named_lists());
    if !reading.is_regex(entry) {
        return vec![entry.text.clone()];
    }
    let spellings = reading
        .alone(entry)
        .ok()
        .and_then(|pattern| pattern.spellings());
    spellings.unwrap_or_else(|| entry.text.split('|').map(boiled_down).collect())
}

/// A text that `regex` may well match: `cheap\W*pills\b` gives `cheap pills`.
fn boiled_down(mut regex: &str) -> String {
    let mut text = String::new();
    while let Some(first) = regex.chars().next() {
        let after = |closer| regex.split_once(closer).map_or("", |(_, after)| after);
        let (piece, rest) = match IDIOMS.iter().find(|(idiom, _)| regex.starts_with(idiom)) {
            Some((idiom, piece)) => (*piece, &regex[idiom.len()..]),
            None if regex.starts_with("(?") => ("", after(')')),
            None if first == '{' => ("", after('}')),
            None if "(?*+".contains(first) => ("", &regex[1..]),
            None => {
                let literal = regex.strip_prefix('\\').unwrap_or(regex);
                literal.split_at(literal.chars().next().map_or(0, char::len_utf8))
            }
        };
        text.push_str(piece);
        regex = rest;
    }
    text
}

fn post_with(usage: Usage, sample: &str) -> Post {
    let mut post = Post::new("");
    post.format = BodyFormat::Text;
    match usage.target {
        _ if usage.fields == [Field::Author] => post.author.name = Some(sample.into()),
        Target::Text | Target::Number => post.body = sample.into(),
        Target::EmailDomain => post.author.email = Some(format!("someone@{sample}")),
        Target::AuthorIp => post.author.ip = Some(sample.into()),
        _ if sample.contains('.') => {
            post.body = format!("https://{}", sample.trim_start_matches('.'))
        }
        _ => post.body = format!("https://{sample}.invalid"),
    }
    post
}

#[cfg(test)]
mod tests {
    use super::*;
    use smokejumper_scan::lists::Format::*;

    #[test]
    fn an_entry_is_covered_by_those_that_hit_all_its_samples() {
        let lists = [
            (BadKeywords, "pills"),
            (SpamBlacklist, r"shop\.example"),
            (BlockedEmailDomains, "mail.example"),
            (BlockedIps, "198.51.100.0/25"),
            (WatchedCidrs, "items:\n- ip: 192.0.2.0/24"),
        ]
        .map(|(format, text)| List::parse(format.file_name(), format, text).0);
        let (scanner, _) = Scanner::new(lists.to_vec(), Settings::default());
        let cases = [
            (BadKeywords, r"cheap\W*pills(?#seen twice)", Some("pills")),
            (BadKeywords, "cheap (?:pills|essays)", None),
            (BadKeywords, r"cheap\W*pills|cheap\W*essays", None),
            (BlockedDomains, "my.shop.example", Some(r"shop\.example")),
            (BlockedEmailDomains, "x.mail.example", Some("mail.example")),
            (BlockedIps, "198.51.100.64/26", Some("198.51.100.0/25")),
            (BlockedIps, "198.51.100.0/24", None),
            (WatchedCidrs, "192.0.2.7", Some("192.0.2.0/24")),
            (WatchedCidrs, "192.0.3.7", None),
        ];
        for (format, text, want) in cases {
            let found = covering(
                &List::new("", "", format, vec![Entry::new(1, text)]),
                &scanner,
                lists.iter(),
            );
            assert_eq!(found.first().map(|origin| &*origin.entry), want, "{text}");
        }
    }
}
