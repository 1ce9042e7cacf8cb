//! Where a reader ends a host in running text.
//!
//! `https://cash.example👈` and `https://cash.example,https://…` name `cash.example`, although a URL parser
//! would go on. At a `。` a reader may stop or go on, so there both readings are links.

use crate::public_suffix;
use crate::unicode::{is_invisible, is_unspaced, is_wordy};

/// Browsers take these for a dot in a host.
pub(super) const DOT_LOOK_ALIKES: [char; 5] =
    ['\u{3002}', '\u{ff0e}', '\u{ff61}', '\u{2024}', '\u{fe52}'];
/// Bounds the links that one URL can make.
const MOST_DOUBTS: usize = 3;

/// Offsets into what follows the `//` of a URL.
#[derive(Debug, Default)]
pub(super) struct Ends {
    /// Where the URL may end, in order.
    pub(super) doubtful: Vec<usize>,
    /// Where it ends at the latest, if that is before any path.
    pub(super) certain: Option<usize>,
}

impl Ends {
    pub(super) fn of(address: &str) -> Self {
        let ends_authority = |c: char| c.is_whitespace() || "/?#\\<>\"".contains(c);
        let (authority, after) =
            address.split_at(address.find(ends_authority).unwrap_or(address.len()));
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-');
        if authority.starts_with('[')
            || (authority.bytes().all(is_plain) && !authority.contains(".."))
        {
            return Self::default();
        }
        let next_url = authority
            .strip_suffix(':')
            .filter(|_| after.starts_with("//"));
        let own = next_url.map_or(authority, |before| {
            &before[..before.len() - scheme_at_end(before).len()]
        });
        let host_start = own.rfind('@').map_or(0, |at| at + 1);

        let mut ends = Self::of_host(own, host_start);
        if own.len() < authority.len() {
            ends.certain.get_or_insert(own.len());
        }
        // In `http://cash.example,me@mail.example` a browser goes to one host and a reader to the other.
        if let Some(end) = Self::of_host(&own[..host_start.saturating_sub(1)], 0).certain
            && !own[end..].starts_with(':')
        {
            ends.doubtful.insert(0, end);
        }
        ends
    }

    /// Those of the host that begins at `start`.
    fn of_host(authority: &str, start: usize) -> Self {
        let mut ends = Self::default();
        let mut has_dot = false;
        let mut previous = '.';
        for (offset, c) in authority[start..].char_indices() {
            let at = start + offset;
            let rest = &authority[at + c.len_utf8()..];
            let is_look_alike = DOT_LOOK_ALIKES.contains(&c);
            let goes_on = match c {
                // The selector makes an emoji of `1` and of `ℹ`.
                _ if rest.starts_with('\u{fe0f}') && !c.is_ascii_alphabetic() => false,
                '.' => !rest.starts_with('.'),
                ':' => rest.starts_with(|c: char| c.is_ascii_digit()),
                '-' | '_' | '%' | '\u{2010}' | '\u{2011}' | '\u{ff0d}' => true,
                _ => is_look_alike || is_wordy(c) || c.is_alphabetic() || is_invisible(c),
            };
            // What has no dot yet is no host by itself, as in `i❤.example`.
            if has_dot && !goes_on {
                ends.certain = Some(at);
                break;
            }
            let changes_script = previous.is_ascii_alphabetic() && is_unspaced(c);
            if has_dot && (is_look_alike || changes_script) && ends.doubtful.len() < MOST_DOUBTS {
                ends.doubtful.push(at);
            }
            has_dot |= c == '.' || is_look_alike;
            previous = c;
        }
        let host = &authority[start..ends.certain.unwrap_or(authority.len())];
        if !ends.doubtful.is_empty() && !ends_like_a_host(host) {
            ends.certain = ends.doubtful.pop();
        }
        ends
    }
}

/// False of a host that a sentence in Chinese runs on from.
fn ends_like_a_host(host: &str) -> bool {
    let is_dot = |c| c == '.' || DOT_LOOK_ALIKES.contains(&c);
    let last_label = host.rsplit(is_dot).next().unwrap_or(host);
    !last_label.contains(is_unspaced) || public_suffix::is_known(last_label)
}

/// The scheme that `text` ends with, or nothing.
pub(super) fn scheme_at_end(text: &str) -> &str {
    let before_word = text.trim_end_matches(|c: char| c.is_ascii_alphanumeric());
    let word = &text[before_word.len()..];
    // Spam often runs a word into its link, as in `clickhttp://`.
    let web_scheme = ["http", "https"].into_iter().find_map(|scheme| {
        let end = &word[word.len().checked_sub(scheme.len())?..];
        end.eq_ignore_ascii_case(scheme).then_some(end)
    });
    web_scheme.unwrap_or_else(|| word.trim_start_matches(|c: char| c.is_ascii_digit()))
}
