//! Links in running text: `scheme://` and what follows, less the punctuation of the sentence.
//!
//! Square brackets end a URL outside its query, which also takes care of BBCode's `[url=…]`.
//! Link finders such as `linkify` want a well-formed host, and a disguised one is not.

use memchr::memchr;

use super::Link;
use crate::mapped::Mapped;
use crate::markup::without_invisibles;

/// What ends a sentence or an emphasis, and so is not the last character of a URL.
const TRAILING: [char; 15] = [
    '.', ',', ';', ':', '!', '?', '\'', '*', '_', '~', '(', '’', '…', '。', '．',
];

pub(super) fn find<'a>(text: &Mapped<'a>, links: &mut Vec<Link<'a>>) {
    let visible = text.compose(without_invisibles(text.text(), 0..text.text().len()));
    let source = visible.text();
    let mut at = 0;
    while let Some(offset) = memchr(b':', &source.as_bytes()[at..]) {
        let colon = at + offset;
        let scheme = scheme_at_end(&source[at..colon]);
        at = colon + 1;
        if scheme.is_empty() || !source[at..].starts_with("//") {
            continue;
        }
        at += "//".len();
        let address = address_at_start(&source[at..]).trim_end_matches(TRAILING);
        if !address.is_empty() {
            at += address.len();
            links.push(Link {
                url: visible.slice(colon - scheme.len()..at),
            });
        }
    }
}

/// The scheme that `text` ends with, or nothing.
fn scheme_at_end(text: &str) -> &str {
    let before_word = text.trim_end_matches(|c: char| c.is_ascii_alphanumeric());
    let word = &text[before_word.len()..];
    // Spam often runs a word into its link, as in `clickhttp://`.
    let web_scheme = ["http", "https"].into_iter().find_map(|scheme| {
        let end = &word[word.len().checked_sub(scheme.len())?..];
        end.eq_ignore_ascii_case(scheme).then_some(end)
    });
    web_scheme.unwrap_or_else(|| word.trim_start_matches(|c: char| c.is_ascii_digit()))
}

/// As much of `text`, which follows a `://`, as can belong to the URL.
fn address_at_start(text: &str) -> &str {
    let mut parentheses = 0usize;
    let mut brackets = 0usize;
    let mut in_query = false;
    for (at, c) in text.char_indices() {
        match c {
            '?' => in_query = true,
            '(' => parentheses += 1,
            ')' if parentheses > 0 => parentheses -= 1,
            // An IPv6 host or `?tags[]=a`, but not `[/url]`.
            '[' if (at == 0 || in_query) && !text[at..].starts_with("[/") => brackets += 1,
            ']' if brackets > 0 => brackets -= 1,
            '|' if in_query => {}
            ')' | '[' | ']' | '|' | '<' | '>' | '"' | '`' => return &text[..at],
            '“' | '”' | '«' | '»' | '，' | '、' | '；' | '！' | '（' | '）' | '「'..='】' =>
            {
                return &text[..at];
            }
            _ if c.is_whitespace() || c.is_control() => return &text[..at],
            _ => {}
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use crate::BodyFormat::Text;
    use crate::links::tests::{assert_urls, origins};

    #[test]
    fn a_url_needs_a_scheme_and_something_after_it() {
        assert_urls(
            Text,
            &[
                (
                    "a.test www.b.test //c.test ://d.test http:// http://... note:this",
                    &[],
                ),
                (
                    "1.sftp://a.test tg://join clickHTTPS://b.test",
                    &["sftp://a.test", "tg://join", "HTTPS://b.test"],
                ),
                (
                    "http://a.test/?to=http://b.test&amp;",
                    &["http://a.test/?to=http://b.test&amp"],
                ),
                (
                    "http://u:p@bü．test http://[::1]:80/",
                    &["http://u:p@bü．test", "http://[::1]:80/"],
                ),
            ],
        );
    }

    #[test]
    fn the_sentence_keeps_its_punctuation() {
        assert_urls(
            Text,
            &[
                (
                    "(See http://a.test/x_(y).) Or 'http://b.test/it's'?!",
                    &["http://a.test/x_(y)", "http://b.test/it's"],
                ),
                (
                    "<http://a.test>“http://b.test”|http://c.test|",
                    &["http://a.test", "http://b.test", "http://c.test"],
                ),
                (
                    "请看http://a.test，或http://b.test。",
                    &["http://a.test", "http://b.test"],
                ),
            ],
        );
    }

    #[test]
    fn bbcode_is_no_part_of_a_url() {
        assert_urls(
            Text,
            &[
                (
                    "[url=http://a.test/?b[]=1]x[/url]",
                    &["http://a.test/?b[]=1"],
                ),
                (
                    "[URL=\"http://a.test\"]http://b.test/?c[/URL]",
                    &["http://a.test", "http://b.test/?c"],
                ),
            ],
        );
    }

    #[test]
    fn invisible_characters_do_not_hide_a_url() {
        let body = "é\u{ad} ht\u{200b}tp:/\u{ad}/a.test\u{200c}.";
        assert_urls(Text, &[(body, &["http://a.test"])]);
        assert_eq!(origins(body, Text), ["ht\u{200b}tp:/\u{ad}/a.test"]);
    }
}
