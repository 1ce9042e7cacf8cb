//! Links without a scheme, which sites make of running text or readers copy out of it: `www.cash.example`,
//! `cash.com/now` and BBCode's `[url=cash.example]`.
//!
//! Most top-level domains are also words or file types, so a name alone, as `setup.py`, is none.

use std::ops::Range;

use super::text::{address_lens, each_url};
use crate::unicode::{is_unspaced, is_wordy};
use crate::{public_suffix, sieve};

/// WordPress makes a link of any name that begins with one of these labels.
const FIRST_LABELS: [&str; 2] = ["www", "ftp"];
const BBCODE_OPENERS: [&str; 5] = ["[url=", "[url]", "[link=", "[link]", "[img]"];
/// The longest name that DNS allows.
const LONGEST_NAME: usize = 253;

/// Visits the bare links of `text`, in order. `linked_endings` are the top-level domains under which the site
/// makes a link of a name alone.
pub(crate) fn each(text: &str, linked_endings: &str, visit: &mut dyn FnMut(Range<usize>)) {
    let mut at = 0;
    each_url(text, |url| {
        find(text, at.min(url.start)..url.start, linked_endings, visit);
        at = url.end;
    });
    find(text, at..text.len(), linked_endings, visit);
}

/// The same for `text[range]`, which has no URL.
fn find(
    text: &str,
    range: Range<usize>,
    linked_endings: &str,
    visit: &mut dyn FnMut(Range<usize>),
) {
    let text = &text[..range.end];
    let is_inner_dot =
        |before: u8, byte: u8, after: u8| (byte == b'.') & (before > b' ') & (after > b'.');
    let mut at = range.start;
    while let Some(dot) = sieve::find(text, at, is_inner_dot) {
        let name = name_around(text, at, dot);
        at = name.end.max(dot + 1);
        if let Some(start) = link_start(text, name, linked_endings) {
            for len in address_lens(&text[start..]) {
                at = at.max(start + len);
                visit(start..start + len);
            }
        }
    }
}

/// The labels on either side of `dot`, from `earliest` on.
fn name_around(text: &str, earliest: usize, dot: usize) -> Range<usize> {
    let is_in_name = |c| matches!(c, '.' | '-') || (is_wordy(c) && !is_unspaced(c));
    let start = earliest + text[earliest..dot].trim_end_matches(is_in_name).len();
    let end = text.len() - text[dot..].trim_start_matches(is_in_name).len();
    // An ellipsis parts a name from the word before it, and a full stop ends its sentence.
    let name = text[start..end].trim_end_matches(['.', '-']);
    let end = start + name.len();
    let name = name
        .rsplit("..")
        .next()
        .unwrap_or(name)
        .trim_start_matches(['.', '-']);
    end - name.len()..end
}

fn link_start(text: &str, range: Range<usize>, linked_endings: &str) -> Option<usize> {
    let (before, name, after) = (
        &text[..range.start],
        &text[range.clone()],
        &text[range.end..],
    );
    let (_, ending) = name
        .rsplit_once('.')
        .filter(|_| name.len() <= LONGEST_NAME)?;
    if follows_bbcode(before) {
        return Some(range.start);
    }
    let is_in_path_or_email =
        before.ends_with(['@', '/', '\\', '_']) || after.starts_with(['@', '_']);
    if is_in_path_or_email {
        return None;
    }
    // A missing space may have joined the word before to it.
    let mut rest = name;
    while let Some((label, more)) = rest.split_once('.').filter(|(_, more)| more.contains('.')) {
        if FIRST_LABELS
            .iter()
            .any(|first| label.eq_ignore_ascii_case(first))
        {
            return Some(range.end - rest.len());
        }
        rest = more;
    }
    let ending = ending.to_lowercase();
    let mut linked = linked_endings.split(|c: char| !c.is_alphanumeric());
    let is_linked = linked.any(|linked| linked.eq_ignore_ascii_case(&ending))
        || (has_path(after, &ending) && public_suffix::is_known(&ending));
    is_linked.then_some(range.start)
}

fn follows_bbcode(before: &str) -> bool {
    let before = before
        .strip_suffix(['"', '\''])
        .unwrap_or(before)
        .as_bytes();
    BBCODE_OPENERS.iter().any(|opener| {
        let start = before.len().checked_sub(opener.len());
        start.is_some_and(|start| before[start..].eq_ignore_ascii_case(opener.as_bytes()))
    })
}

/// `after` follows a name with this ending.
fn has_path(after: &str, ending: &str) -> bool {
    let after_port = after.strip_prefix(':').map_or(after, |port| {
        port.trim_start_matches(|c: char| c.is_ascii_digit())
    });
    let Some(path) = after_port.strip_prefix('/') else {
        return false;
    };
    // `build.sh/test.sh` is a choice of two files.
    let is_in_file_name = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
    let first = path.split(|c| !is_in_file_name(c)).next().unwrap_or(path);
    let other_ending = first
        .trim_end_matches('.')
        .rsplit_once('.')
        .map(|(_, other)| other);
    ending.len() > 2 || other_ending != Some(ending)
}
