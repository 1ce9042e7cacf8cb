//! The text as written: what list entries are run on before any disguise is undone.
//!
//! Tags stay, because entries rely on `</a>` and `</code>`. Character references are decoded, and
//! three invisible characters that sites put into ordinary words are dropped.

use std::ops::Range;

use memchr::{memchr2_iter, memchr3_iter};

use super::reference::{self, Semicolon};
use crate::mapped::{Mapped, Rewriter};
use smokejumper_post::BodyFormat;

/// Soft hyphen, zero-width space and zero-width non-joiner.
pub const INVISIBLES: [char; 3] = ['\u{ad}', '\u{200b}', '\u{200c}'];
/// The bytes that those begin with.
const LEADS: [u8; 2] = [0xc2, 0xe2];

/// A body as list entries see it. Nothing is copied unless something changes.
pub fn as_written(body: &str, format: BodyFormat) -> Mapped<'_> {
    match format {
        BodyFormat::Html => decode(body, 0..body.len(), Semicolon::Optional),
        _ => without_invisibles(body, 0..body.len()),
    }
}

/// `source[range]` with its character references decoded once, and without the invisible characters.
pub fn decode(source: &str, range: Range<usize>, semicolon: Semicolon) -> Mapped<'_> {
    let mut rewriter = Rewriter::new(source, range.clone());
    // No reference holds one of these bytes past its first, so replacements cannot overlap.
    for offset in memchr3_iter(b'&', LEADS[0], LEADS[1], source[range.clone()].as_bytes()) {
        let at = range.start + offset;
        let rest = &source[at..range.end];
        if let Some(found) = reference::parse(rest, semicolon) {
            let meaning = found.meaning.trim_matches(INVISIBLES);
            rewriter.replace(at..at + found.len, meaning);
        } else if let Some(len) = invisible_len(rest) {
            rewriter.replace(at..at + len, "");
        }
    }
    rewriter.finish()
}

/// `source[range]` without the invisible characters.
pub fn without_invisibles(source: &str, range: Range<usize>) -> Mapped<'_> {
    let mut rewriter = Rewriter::new(source, range.clone());
    for offset in memchr2_iter(LEADS[0], LEADS[1], source[range.clone()].as_bytes()) {
        let at = range.start + offset;
        if let Some(len) = invisible_len(&source[at..]) {
            rewriter.replace(at..at + len, "");
        }
    }
    rewriter.finish()
}

fn invisible_len(text: &str) -> Option<usize> {
    INVISIBLES
        .into_iter()
        .find(|&invisible| text.starts_with(invisible))
        .map(char::len_utf8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn html_keeps_its_tags_and_is_decoded_once() {
        let body = "<p>sl&#105;m &amp;lt; a&shy;b&#x200B;c\u{200c}d\u{200d}</p>";
        let written = as_written(body, BodyFormat::Html);
        assert_eq!(written.text(), "<p>slim &lt; abcd\u{200d}</p>");
        assert_eq!(&body[written.source_range(3..7)], "sl&#105;m");
        assert_eq!(&body[written.source_range(14..17)], "b&#x200B;c\u{200c}d");
    }

    #[test]
    fn other_formats_only_lose_the_invisible_characters() {
        for format in [BodyFormat::Markdown, BodyFormat::Wikitext, BodyFormat::Text] {
            assert_eq!(
                as_written("al\u{ad}pha &amp; &shy;\u{200b}", format).text(),
                "alpha &amp; &shy;"
            );
        }
    }

    #[test]
    fn a_body_that_needs_no_change_is_not_copied() {
        let body = "<p>R&D costs “£5”</p>";
        assert!(std::ptr::eq(
            as_written(body, BodyFormat::Html).text(),
            body
        ));
    }
}
