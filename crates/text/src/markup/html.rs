//! Cuts HTML into tags, comments and text where a browser would, without copying or decoding.
//!
//! This runs on every post and only has to find boundaries. The tokenizers on offer (`html5ever`,
//! `html5gum`, `lol_html`) are built to hand over decoded names and values or to rewrite a stream,
//! through buffers or callbacks; none is a plain iterator over ranges of a borrowed string.
//!
//! It departs from the standard in two ways. A tag that the end of the input cuts off is still a
//! tag, since the page around a post would close it. And no tree is built, so `<svg>` and `<math>`
//! are read as HTML, and the first `</script>` always ends a script.

use std::ops::Range;

use memchr::{memchr, memchr_iter};

/// The tokens of `html`. Their spans follow each other and cover all of it.
pub fn tokens(html: &str) -> Tokens<'_> {
    Tokens {
        html,
        at: 0,
        raw_element: None,
    }
}

/// A stretch of HTML.
#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind<'a>,
    /// Where it is, angle brackets included.
    pub span: Range<usize>,
}

/// What a token is. Names keep the case they were written in.
#[derive(Clone, Debug)]
pub enum TokenKind<'a> {
    StartTag {
        name: &'a str,
        attributes: Attributes<'a>,
    },
    EndTag {
        name: &'a str,
    },
    /// Also whatever else browsers skip, such as `<!DOCTYPE html>` and `<?php ?>`.
    Comment,
    Text,
    /// The content of an element such as `<script>` or `<textarea>`, in which `<` opens no tag.
    RawText,
}

/// See [`tokens`].
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    html: &'a str,
    at: usize,
    /// The name of the raw text element that the last token opened.
    raw_element: Option<&'a str>,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        let start = self.at;
        let rest = &self.html.as_bytes()[start..];
        let raw_len = self
            .raw_element
            .take()
            .map_or(0, |name| raw_text_len(rest, name));
        let (kind, end) = match rest {
            [] => return None,
            _ if raw_len > 0 => (TokenKind::RawText, start + raw_len),
            [b'<', first, ..] if first.is_ascii_alphabetic() => {
                let (name, attributes) = self.tag(start + 1);
                self.raw_element = holds_raw_text(name).then_some(name);
                let end = attributes.clone().tag_end();
                (TokenKind::StartTag { name, attributes }, end)
            }
            [b'<', b'/', first, ..] if first.is_ascii_alphabetic() => {
                let (name, attributes) = self.tag(start + 2);
                (TokenKind::EndTag { name }, attributes.tag_end())
            }
            [b'<', b'!', b'-', b'-', ..] => (TokenKind::Comment, start + comment_len(rest)),
            _ if opens_markup(rest) => {
                let len = memchr(b'>', rest).map_or(rest.len(), |at| at + 1);
                (TokenKind::Comment, start + len)
            }
            _ => (TokenKind::Text, start + text_len(rest)),
        };
        self.at = end;
        Some(Token {
            kind,
            span: start..end,
        })
    }
}

impl<'a> Tokens<'a> {
    /// The name of a tag, and its attributes, which are not read yet.
    #[inline]
    fn tag(&self, name_start: usize) -> (&'a str, Attributes<'a>) {
        let mut attributes = Attributes {
            html: self.html,
            at: name_start,
        };
        attributes.advance_while(|b| !ends_name(b));
        (&self.html[name_start..attributes.at], attributes)
    }
}

/// Whether `html` begins with a `<` that is more than text, as that of `a < b` is not.
fn opens_markup(html: &[u8]) -> bool {
    matches!(html, [b'<', b'a'..=b'z' | b'A'..=b'Z' | b'!' | b'?', ..] | [b'<', b'/', _, ..])
}

fn ends_name(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'/' | b'>')
}

fn holds_raw_text(name: &str) -> bool {
    const NAMES: [&str; 9] = [
        "iframe",
        "noembed",
        "noframes",
        "plaintext",
        "script",
        "style",
        "textarea",
        "title",
        "xmp",
    ];
    NAMES.iter().any(|raw| raw.eq_ignore_ascii_case(name))
}

fn text_len(html: &[u8]) -> usize {
    memchr_iter(b'<', html)
        .find(|&at| opens_markup(&html[at..]))
        .unwrap_or(html.len())
}

/// How much of `html` comes before the end tag of `element`. Nothing ends `<plaintext>`.
fn raw_text_len(html: &[u8], element: &str) -> usize {
    if element.eq_ignore_ascii_case("plaintext") {
        return html.len();
    }
    // `</`, the name, and one byte that must end it.
    let closes = |&at: &usize| match html.get(at..at + element.len() + 3) {
        Some([b'<', b'/', name @ .., next]) => {
            name.eq_ignore_ascii_case(element.as_bytes()) && ends_name(*next)
        }
        _ => false,
    };
    memchr_iter(b'<', html).find(closes).unwrap_or(html.len())
}

fn comment_len(html: &[u8]) -> usize {
    // The opening dashes may double as the closing ones in `<!-->`, but not in `<!--!>`.
    let closes =
        |&at: &usize| html[..at].ends_with(b"--") || html["<!--".len()..at].ends_with(b"--!");
    memchr_iter(b'>', html)
        .find(closes)
        .map_or(html.len(), |at| at + 1)
}

/// One attribute of a start tag.
#[derive(Clone, Debug)]
pub struct Attribute<'a> {
    pub name: &'a str,
    /// Where the value is, without its quotes. Empty if there is none.
    pub value: Range<usize>,
}

/// The attributes of a start tag, read on demand. A repeated name is given each time.
#[derive(Clone, Debug)]
pub struct Attributes<'a> {
    html: &'a str,
    at: usize,
}

impl<'a> Iterator for Attributes<'a> {
    type Item = Attribute<'a>;

    #[inline]
    fn next(&mut self) -> Option<Attribute<'a>> {
        self.advance_while(|b| b.is_ascii_whitespace() || b == b'/');
        if self.peek()? == b'>' {
            return None;
        }
        let start = self.at;
        self.at += 1; // Even `=` can begin a name.
        self.advance_while(|b| !ends_name(b) && b != b'=');
        let name = &self.html[start..self.at];
        self.advance_while(|b| b.is_ascii_whitespace());
        let value = if self.peek() == Some(b'=') {
            self.value()
        } else {
            self.at..self.at
        };
        Some(Attribute { name, value })
    }
}

impl Attributes<'_> {
    /// Reads the `=` and the value after it.
    fn value(&mut self) -> Range<usize> {
        self.at += 1;
        self.advance_while(|b| b.is_ascii_whitespace());
        if let Some(quote @ (b'"' | b'\'')) = self.peek() {
            let start = self.at + 1;
            let end = memchr(quote, &self.html.as_bytes()[start..])
                .map_or(self.html.len(), |len| start + len);
            self.at = self.html.len().min(end + 1);
            return start..end;
        }
        let start = self.at;
        self.advance_while(|b| !b.is_ascii_whitespace() && b != b'>');
        start..self.at
    }

    /// The position after the tag. Its attributes must be read, since a quoted value may hold a `>`.
    #[inline]
    fn tag_end(mut self) -> usize {
        while self.peek() != Some(b'>') && self.next().is_some() {}
        self.html.len().min(self.at + 1)
    }

    fn peek(&self) -> Option<u8> {
        self.html.as_bytes().get(self.at).copied()
    }

    fn advance_while(&mut self, skipped: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&skipped) {
            self.at += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn describe(html: &str) -> Vec<String> {
        let describe_token = |Token { kind, span }| match kind {
            TokenKind::StartTag { name, attributes } => {
                let attributes = attributes.map(|it| format!(" {}=[{}]", it.name, &html[it.value]));
                format!("start {name}{}", attributes.collect::<String>())
            }
            TokenKind::EndTag { name } => format!("end {name}"),
            TokenKind::Comment => format!("comment {}", &html[span]),
            TokenKind::Text => format!("text {}", &html[span]),
            TokenKind::RawText => format!("raw {}", &html[span]),
        };
        tokens(html).map(describe_token).collect()
    }

    #[test]
    fn boundaries_are_where_a_browser_puts_them() {
        let cases: &[(&str, &[&str])] = &[
            ("<P>é</P >", &["start P", "text é", "end P"]),
            (
                "<a b='1>2'C = \"'\" d=e/ f>",
                &["start a b=[1>2] C=['] d=[e/] f=[]"],
            ),
            ("<a/href=x\"y>z", &["start a href=[x\"y]", "text z"]),
            ("<a =b \"c>d\">", &["start a =b=[] \"c=[]", "text d\">"]),
            ("<br/><a b=>", &["start br", "start a b=[]"]),
            ("</a b='>'>c", &["end a", "text c"]),
            (
                "1 < 2 <3 <é <<b></",
                &["text 1 < 2 <3 <é <", "start b", "text </"],
            ),
            ("<!-- <a> --!>x", &["comment <!-- <a> --!>", "text x"]),
            (
                "<!--><!---><!--!>-->",
                &["comment <!-->", "comment <!--->", "comment <!--!>-->"],
            ),
            (
                "<!x><?y></ z></>",
                &[
                    "comment <!x>",
                    "comment <?y>",
                    "comment </ z>",
                    "comment </>",
                ],
            ),
            (
                "<style><b></styles></STYLE>",
                &["start style", "raw <b></styles>", "end STYLE"],
            ),
            (
                "<script></script><b>",
                &["start script", "end script", "start b"],
            ),
            (
                "<plaintext></plaintext>",
                &["start plaintext", "raw </plaintext>"],
            ),
        ];
        for (html, want) in cases {
            assert_eq!(describe(html), *want, "{html}");
        }
    }

    #[test]
    fn what_is_left_open_runs_to_the_end() {
        assert_eq!(describe("<a href=\"x> y"), ["start a href=[x> y]"]);
        assert_eq!(describe("<!-- <b>"), ["comment <!-- <b>"]);
        assert_eq!(describe("<title><b>"), ["start title", "raw <b>"]);
    }

    const PIECES: &[&str] = &[
        "<", ">", "</", "<a", "<!", "--", "!", "?", "/", "=", "\"", "'", " ", "b", "é", "<xmp>",
        "</xmp",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn tokens_cover_the_input_and_hold_their_attributes(
            pieces in prop::collection::vec(select(PIECES), 0..24),
        ) {
            let html = pieces.concat();
            let mut at = 0;
            for Token { kind, span } in tokens(&html) {
                prop_assert!(span.start == at && !span.is_empty() && html.is_char_boundary(span.end));
                at = span.end;
                if let TokenKind::StartTag { attributes, .. } = kind {
                    for Attribute { value, .. } in attributes {
                        prop_assert!(span.start < value.start && value.end <= span.end);
                        prop_assert!(html.get(value).is_some());
                    }
                }
            }
            prop_assert_eq!(at, html.len());
        }
    }
}
