//! The stricter checks of an entry that someone adds by hand.

use std::net::IpAddr;

use smokejumper_scan::Origin;
use smokejumper_scan::internal::{Blocked, BlockedKind, Reading, Target, Usage};
use smokejumper_scan::lists::{Format, List};
use smokejumper_text::numbers::NumberEntry;

use super::spelling::wildcards;

/// Something about an entry that is more often a slip than meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// A stable name.
    pub code: &'static str,
    /// What is odd, and what to do.
    pub message: &'static str,
}

/// The doubts about the entries of `list`, which are too common in grown lists for [`check`](super::check)
/// to raise.
pub fn doubts(list: &List) -> Vec<Doubt> {
    let format = list.format();
    let mut found = Vec::new();
    let reading = Reading::new(format, list.named_lists());
    let mut doubt = |holds: bool, code, message| {
        if holds {
            found.push(Doubt { code, message });
        }
    };
    for entry in list.entries() {
        let target = Usage::of(format).target;
        if target == Target::Number {
            let NumberEntry {
                verbatim,
                forms,
                digits,
            } = NumberEntry::new(&entry.text);
            let has_look_alikes = !verbatim
                .chars()
                .filter(char::is_ascii_digit)
                .eq(digits.chars());
            doubt(
                has_look_alikes,
                "look-alike-digits",
                "some characters only look like digits; write the digits",
            );
            let is_digit = |c: char| c.is_ascii_digit();
            let is_bare = verbatim
                .trim_start_matches(['(', '+', '{', '['])
                .starts_with(is_digit)
                && verbatim.ends_with(is_digit);
            doubt(
                !is_bare,
                "number-edges",
                "a number begins with a digit, `+` or a bracket, and ends with a digit",
            );
            let national = digits.strip_prefix('1').unwrap_or(&digits).as_bytes();
            let could_be = matches!(national, [b'2'..=b'9', _, _, b'2'..=b'9', _, _, _, _, _, _]);
            let says_not =
                entry.text.to_lowercase().contains("no noram") || entry.text.contains("NO NA");
            doubt(
                could_be && forms.len() == 1 && !says_not,
                "maybe-north-american",
                "this may be North American; write it as `202-555-0143`, or end it with `(?#no NorAm)`",
            );
        } else if target == Target::AuthorIp {
            doubt(
                has_bits_beyond_mask(&entry.text),
                "bits-beyond-mask",
                "the address is not the first of its range, so the mask may be a slip",
            );
        } else if reading.is_regex(entry) {
            // SmokeDetector doubts every bare dot. In a wiki's lists, `.*` and its like are everyday.
            let is_for_wikis = format.is_for_links() || format == Format::BadContent;
            let is_repeated = |at: usize| entry.text[at + 1..].starts_with(['*', '+', '?', '{']);
            doubt(
                wildcards(&entry.text).any(|at| !(is_for_wikis && is_repeated(at))),
                "unescaped-dot",
                r"a `.` matches any character; write `\.` for a dot",
            );
            doubt(
                matches!(
                    format.proven(),
                    Format::BadKeywords | Format::BlacklistedWebsites
                ) && entry.text.to_lowercase().contains(r"\.blogspot\."),
                "blogspot-domain",
                "a Blogspot blog is served under many top-level domains; end the entry at `blogspot`",
            );
        }
    }
    found
}

fn has_bits_beyond_mask(range: &str) -> bool {
    let written = range
        .split('/')
        .next()
        .unwrap_or_default()
        .parse::<IpAddr>();
    match (written, Blocked::parse(BlockedKind::Network, range)) {
        (Ok(written), Ok(Blocked::Network(range))) => written.to_canonical() != range.network(),
        _ => false,
    }
}

/// The digits that an entry of a number list is matched by.
pub fn number_forms(number: &str) -> Vec<String> {
    NumberEntry::new(number)
        .forms
        .iter()
        .map(ToString::to_string)
        .collect()
}

/// The entries of the number lists among `lists` that share a form of their digits with `number`.
pub fn same_number<'a>(number: &str, lists: impl IntoIterator<Item = &'a List>) -> Vec<Origin> {
    let forms = NumberEntry::new(number).forms;
    let lists = lists
        .into_iter()
        .filter(|list| Usage::of(list.format()).target == Target::Number);
    let entries = lists.flat_map(|list| list.entries().iter().map(move |entry| (list, entry)));
    entries
        .filter(|(_, entry)| {
            NumberEntry::new(&entry.text)
                .forms
                .iter()
                .any(|form| forms.contains(form))
        })
        .map(|(list, entry)| Origin::of(list, entry))
        .collect()
}
