//! Links in running text: `scheme://` and what follows, less the punctuation of the sentence.
//!
//! Square brackets end a URL outside its query, which also takes care of BBCode's `[url=…]`.
//! Link finders such as `linkify` want a well-formed host, and a disguised one is not.

use std::ops::Range;

use memchr::memchr;

use super::Link;
use super::ends::{Ends, scheme_at_end};
use crate::mapped::Mapped;
use crate::markup::without_invisibles;

/// What ends a sentence or an emphasis, and so is not the last character of a URL.
const TRAILING: [char; 15] = [
    '.', ',', ';', ':', '!', '?', '\'', '*', '_', '~', '(', '’', '…', '。', '．',
];

pub(super) fn find<'a>(text: &Mapped<'a>, links: &mut Vec<Link<'a>>) {
    let visible = text.compose(without_invisibles(text.text(), 0..text.text().len()));
    each_url(visible.text(), |range| {
        let url = visible.slice(range);
        links.push(Link { url });
    });
}

/// Visits where each URL of `text` is, in order. One whose end is in doubt is visited once for each end.
pub fn each_url(text: &str, mut visit: impl FnMut(Range<usize>)) {
    let mut at = 0;
    while let Some(offset) = memchr(b':', &text.as_bytes()[at..]) {
        let colon = at + offset;
        let before = &text[at..colon];
        at = colon + 1;
        if !text[at..].starts_with("//") {
            continue;
        }
        let scheme = scheme_at_end(before);
        // A scheme that was spoiled on purpose makes no link until it is mended.
        let is_spoiled = ["hxxp", "hxxps"]
            .iter()
            .any(|it| scheme.eq_ignore_ascii_case(it));
        if scheme.is_empty() || is_spoiled {
            continue;
        }
        let address = at + "//".len();
        for len in address_lens(&text[address..]) {
            at = address + len;
            visit(colon - scheme.len()..at);
        }
    }
}

/// How much of `text`, which follows a `://`, a reader may take for the URL. The longest comes last.
pub(crate) fn address_lens(text: &str) -> impl Iterator<Item = usize> + use<> {
    let ends = Ends::of(text);
    let most = &text[..ends.certain.unwrap_or(text.len())];
    let longest = address_at_start(most).trim_end_matches(TRAILING).len();
    let shorter = ends.doubtful.into_iter().filter(move |&len| len < longest);
    shorter.chain((longest > 0).then_some(longest))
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
            ',' | ';' if begins_web_url(&text[at + 1..]) => return &text[..at],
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

fn begins_web_url(text: &str) -> bool {
    text.starts_with("http://") || text.starts_with("https://")
}

#[cfg(test)]
mod tests {
    use crate::links::tests::{assert_urls, origins};
    use smokejumper_post::BodyFormat::Text;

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
    fn a_host_ends_where_a_reader_ends_it() {
        assert_urls(
            Text,
            &[
                (
                    "👉http://a.test👈 http://b.test—so http://c.test، http://d.test।",
                    &[
                        "http://a.test",
                        "http://b.test",
                        "http://c.test",
                        "http://d.test",
                    ],
                ),
                (
                    "http://a.test,http://b.testhttps://c.test/d;http://e.test...f",
                    &[
                        "http://a.test",
                        "http://b.test",
                        "https://c.test/d",
                        "http://e.test",
                    ],
                ),
                (
                    "http://a.test。注册 http://b.test에서 http://c.testℹ\u{fe0f}",
                    &["http://a.test", "http://b.test", "http://c.test"],
                ),
                (
                    "http://a.test。example/b",
                    &["http://a.test", "http://a.test。example/b"],
                ),
                (
                    "http://a.test,me@b.test",
                    &["http://a.test", "http://a.test,me@b.test"],
                ),
                (
                    "http://a.testé.test http://i❤.test http://a.b:c@d.test:81/e—f,g",
                    &[
                        "http://a.testé.test",
                        "http://i❤.test",
                        "http://a.b:c@d.test:81/e—f,g",
                    ],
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
