//! Links in HTML: every `href`, `src` and form `action`, and the URLs in its text. Comments hold none.

use memchr::memchr2_iter;

use super::{Link, text};
use crate::mapped::Mapped;
use crate::markup::decode;
use crate::markup::html::{Token, TokenKind, tokens};
use crate::markup::reference::Semicolon;

pub(super) fn find<'a>(html: &Mapped<'a>, links: &mut Vec<Link<'a>>) {
    find_with(html, Scripts::Either, links);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scripts {
    Either,
    Off,
}

fn find_with<'a>(html: &Mapped<'a>, scripts: Scripts, links: &mut Vec<Link<'a>>) {
    let source = html.text();
    let mut is_in_noscript = false;
    for Token { kind, span } in tokens(source) {
        match kind {
            TokenKind::StartTag { name, addresses } => {
                is_in_noscript = name.eq_ignore_ascii_case("noscript");
                for address in addresses {
                    let url = decode(source, address, Semicolon::OptionalOutsideQuery);
                    links.extend(Link::to(html.compose(url)));
                }
            }
            // A reader without scripts sees these tags.
            TokenKind::RawText if is_in_noscript && scripts == Scripts::Either => {
                find_with(&html.slice(span), Scripts::Off, links);
            }
            // Raw text counts: a site that strips `<textarea>` or `<style>` shows what was inside.
            TokenKind::Text | TokenKind::RawText => {
                if may_have_slash(&source[span.clone()]) {
                    let decoded = html.compose(decode(source, span, Semicolon::Optional));
                    text::find(&decoded, links);
                }
            }
            TokenKind::EndTag { .. } | TokenKind::Comment => {}
        }
    }
}

/// A URL in text has one, written out or as a reference.
fn may_have_slash(text: &str) -> bool {
    let spellings = ["/", "&#", "&sol"];
    let is_slash = |at: usize| spellings.iter().any(|slash| text[at..].starts_with(slash));
    memchr2_iter(b'/', b'&', text.as_bytes()).any(is_slash)
}

#[cfg(test)]
mod tests {
    use crate::links::tests::{assert_urls, origins};
    use smokejumper_post::BodyFormat::Html;

    #[test]
    fn attributes_are_read_as_browsers_read_them() {
        assert_urls(
            Html,
            &[
                (
                    "<A HREF=//a.test/x><img alt='>' src='/b.png'>",
                    &["//a.test/x", "/b.png"],
                ),
                (
                    "<a href='http://a.test/?x&amp;y&copy=1'>",
                    &["http://a.test/?x&y&copy=1"],
                ),
                (
                    "<a href=' &#32;ht\ntp://a&#9;.te&shy;st/a b\n'>",
                    &["http://a.test/a b"],
                ),
                ("<a href='HTTP://%61.Test.'>", &["HTTP://%61.Test."]),
                ("<a href='http://a.test", &["http://a.test"]),
                (
                    "<a href href='' src=' ' title='http://a.test' data-href=b>",
                    &[],
                ),
                ("<!-- <a href='http://a.test'> -->", &[]),
            ],
        );
    }

    #[test]
    fn text_is_decoded_and_then_searched() {
        assert_urls(
            Html,
            &[
                (
                    "<a href='http://a.test'>http://b.test</a>.",
                    &["http://a.test", "http://b.test"],
                ),
                (
                    "&lt;http&#58;//a.test/?x&amp;y&gt;",
                    &["http://a.test/?x&y"],
                ),
                ("http&colon;&sol;&sol;a.test", &["http://a.test"]),
                ("http:&#47&#x2f;a.test", &["http://a.test"]),
                ("<code>http://a.test&nbsp;b</code>", &["http://a.test"]),
                ("<textarea><a href=\"http://a.test\">", &["http://a.test"]),
                ("<p>a.test and www.b.test</p>", &[]),
            ],
        );
    }

    #[test]
    fn links_point_at_what_was_written() {
        let body = "<a href=' http://&#97;.test '>&quot;http://b.test/&amp;&quot;</a>";
        assert_eq!(
            origins(body, Html),
            ["http://&#97;.test", "http://b.test/&amp;"]
        );
    }
}
