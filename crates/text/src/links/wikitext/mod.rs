//! External links in wikitext: `[URL label]`, free URLs, and `link=URL` on an image.
//!
//! Templates are not expanded, so a URL in an argument counts, and one that a template builds from
//! pieces is not seen.

mod tags;

use std::ops::Range;

use memchr::memchr2;

use super::Link;
use super::ends::Ends;
use crate::mapped::Mapped;
use crate::markup::decode;
use crate::markup::reference::{self, Semicolon};

pub(super) fn find<'a>(wikitext: &Mapped<'a>, links: &mut Vec<Link<'a>>) {
    let stripped = wikitext.compose(tags::strip(wikitext.text()));
    let mut scanner = Scanner::new(stripped.text());
    while let Some(url) = scanner.next_url() {
        for end in scanner.doubtful_ends.drain(..).chain([url.end]) {
            let url = decode(stripped.text(), url.start..end, Semicolon::Required);
            links.extend(Link::to(stripped.compose(url)));
        }
    }
}

/// How a link is written, which decides where its URL ends.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Bracketed,
    ImageOption,
    Free,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// How many templates, `[[…]]` and tables are open. In any of them a bar is a separator.
    open_templates: usize,
    open_wikilinks: usize,
    open_tables: usize,
    /// The last answer of `is_closed_on_its_line`, so that a line of `[` is searched only once.
    bracket_or_line_end: usize,
    /// Where else a reader may end the last URL.
    doubtful_ends: Vec<usize>,
}

impl<'a> Scanner<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            open_templates: 0,
            open_wikilinks: 0,
            open_tables: 0,
            bracket_or_line_end: 0,
            doubtful_ends: Vec::new(),
        }
    }

    fn next_url(&mut self) -> Option<Range<usize>> {
        let bytes = self.text.as_bytes();
        loop {
            let from = self.at;
            let is_syntax = |b: &u8| matches!(b, b':' | b'/' | b'{' | b'}' | b'[' | b']' | b'|');
            let at = from + bytes[from..].iter().position(is_syntax)?;
            self.at = at + 1;
            let url = match bytes[at..] {
                [b':', ..] => scheme_at(self.text, from, at).and_then(|scheme| self.url(scheme)),
                [b'/', b'/', ..] => self.url(at..at + 2),
                _ => {
                    self.track_nesting(at);
                    None
                }
            };
            if url.is_some() {
                return url;
            }
        }
    }

    /// Counts what opens or closes at `at`. A close with nothing open is ignored.
    fn track_nesting(&mut self, at: usize) {
        let starts_line = || {
            matches!(
                self.text[..at].trim_end_matches([' ', ':']).bytes().last(),
                None | Some(b'\n')
            )
        };
        let (open, change) = match self.text.as_bytes()[at..] {
            [b'{', b'{', ..] => (&mut self.open_templates, 1),
            [b'}', b'}', ..] => (&mut self.open_templates, -1),
            [b'[', b'[', ..] => (&mut self.open_wikilinks, 1),
            [b']', b']', ..] => (&mut self.open_wikilinks, -1),
            // A bar and the end of a template, not the end of a table.
            [b'|', b'}', b'}', ..] => return,
            [b'{', b'|', ..] if starts_line() => (&mut self.open_tables, 1),
            [b'|', b'}', ..] if starts_line() => (&mut self.open_tables, -1),
            _ => return,
        };
        *open = open.saturating_add_signed(change);
        self.at = at + 2;
    }

    /// Reads the URL that begins with `scheme` (`https://`, `tel:` or `//`), if it makes a link.
    fn url(&mut self, scheme: Range<usize>) -> Option<Range<usize>> {
        let before = &self.text[..scheme.start];
        let style = if before.ends_with('[') && self.is_closed_on_its_line(scheme.end) {
            Style::Bracketed
        } else if ends_with_image_option(before) {
            Style::ImageOption
        } else if &self.text[scheme.clone()] == "//"
            || before.ends_with(|c: char| c.is_alphanumeric() || c == '_')
        {
            // A free URL needs a scheme, and must begin a word.
            return None;
        } else {
            Style::Free
        };
        let address = &self.text[scheme.end..];
        let is_running_text = style == Style::Free && self.text[scheme.clone()].ends_with("//");
        let ends = if is_running_text {
            Ends::of(address)
        } else {
            Ends::default()
        };
        // A character reference in a host is part of it.
        let certain = ends.certain.filter(|&len| !address[len..].starts_with('&'));
        let len = self.address_len(&address[..certain.unwrap_or(address.len())], style);
        let shorter = ends.doubtful.into_iter().filter(|&shorter| shorter < len);
        self.doubtful_ends = shorter.map(|shorter| scheme.end + shorter).collect();
        let end = scheme.end + len;
        if end == scheme.end {
            return None;
        }
        self.at = end;
        if style == Style::Bracketed {
            self.skip_plain_label();
        }
        Some(scheme.start..end)
    }

    fn is_closed_on_its_line(&mut self, from: usize) -> bool {
        let bytes = self.text.as_bytes();
        if self.bracket_or_line_end < from {
            self.bracket_or_line_end =
                memchr2(b']', b'\n', &bytes[from..]).map_or(bytes.len(), |len| from + len);
        }
        bytes.get(self.bracket_or_line_end) == Some(&b']')
    }

    /// A URL in a label is only text. A label with markup in it may hold real links, and is searched.
    fn skip_plain_label(&mut self) {
        let rest = &self.text[self.at..];
        if let Some(len) =
            rest.find(|c: char| c.is_ascii_control() || matches!(c, '[' | ']' | '{'..='}' | '<'))
            && rest[len..].starts_with(']')
        {
            self.at += len + 1;
        }
    }

    /// How much of `text`, which follows a scheme, belongs to the URL.
    fn address_len(&self, text: &str, style: Style) -> usize {
        let bar_separates = style == Style::ImageOption
            || self.open_templates + self.open_wikilinks + self.open_tables > 0;
        let mut len = ipv6_host_len(text);
        let mut last_reference_end = 0;
        while let Some(c) = text[len..].chars().next() {
            let rest = &text[len..];
            match c {
                ..=' ' | '\x7f' | '[' | ']' | '<' | '>' | '"' | '\u{fffd}' => break,
                // White space other than these three is a space separator (Zs).
                '\u{85}' | '\u{2028}' | '\u{2029}' => {}
                _ if c.is_whitespace() => break,
                '|' if bar_separates => break,
                '\'' if rest.starts_with("''") => break,
                '{' if rest.starts_with("{{") => break,
                '}' if self.open_templates > 0 && rest.starts_with("}}") => break,
                '&' if rest.starts_with("&lt;") || rest.starts_with("&gt;") => break,
                '&' if style == Style::Free => match reference::parse(rest, Semicolon::Required) {
                    Some(found) if matches!(&*found.meaning, "<" | ">" | "\u{a0}") => break,
                    Some(found) => last_reference_end = len + found.len,
                    None => {}
                },
                _ => {}
            }
            len += c.len_utf8();
        }
        if style != Style::Free {
            return len;
        }
        let has_parenthesis = text[..len].contains('(');
        let is_trailing =
            |c| matches!(c, ',' | ';' | '.' | ':' | '!' | '?') || (c == ')' && !has_parenthesis);
        let trimmed = text[..len].trim_end_matches(is_trailing);
        // The `;` of a character reference is not the sentence's.
        trimmed.len().max(last_reference_end)
    }
}

/// Whether `text` ends with the `|link=` of an image.
fn ends_with_image_option(text: &str) -> bool {
    let before = text.strip_suffix("link=");
    before.is_some_and(|before| before.trim_ascii_end().ends_with('|'))
}

/// The scheme whose colon is at `colon`, with its slashes, if MediaWiki links it by default.
fn scheme_at(text: &str, from: usize, colon: usize) -> Option<Range<usize>> {
    const WITH_SLASHES: [&str; 16] = [
        "http",
        "https",
        "ftp",
        "ftps",
        "git",
        "gopher",
        "irc",
        "ircs",
        "mms",
        "nntp",
        "redis",
        "sftp",
        "ssh",
        "svn",
        "telnet",
        "worldwind",
    ];
    const WITHOUT_SLASHES: [&str; 12] = [
        "bitcoin", "geo", "magnet", "mailto", "matrix", "news", "sip", "sips", "sms", "tel", "urn",
        "xmpp",
    ];

    let before_scheme = text[from..colon].trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let start = from + before_scheme.len();
    let is_among = |schemes: &[&str]| {
        schemes
            .iter()
            .any(|it| it.eq_ignore_ascii_case(&text[start..colon]))
    };
    if text[colon..].starts_with("://") && is_among(&WITH_SLASHES) {
        Some(start..colon + "://".len())
    } else {
        is_among(&WITHOUT_SLASHES).then_some(start..colon + 1)
    }
}

/// The length of the `[::1]` or the like that `text` begins with, or zero.
fn ipv6_host_len(text: &str) -> usize {
    let Some(address) = text.strip_prefix('[') else {
        return 0;
    };
    let rest =
        address.trim_start_matches(|c: char| c.is_ascii_hexdigit() || matches!(c, ':' | '.'));
    let has_address = rest.len() < address.len();
    match rest.strip_prefix(']') {
        Some(after) if has_address => text.len() - after.len(),
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use crate::links::tests::{assert_urls, origins};
    use smokejumper_post::BodyFormat::Wikitext;

    #[test]
    fn bracketed_links_keep_their_punctuation() {
        assert_urls(
            Wikitext,
            &[
                (
                    "[http://a.test/b. c] [//d.test] [MAILTO:e@f.test]",
                    &["http://a.test/b.", "//d.test", "MAILTO:e@f.test"],
                ),
                ("[http://a.test/b. c\n] [//d.test\n]", &["http://a.test/b"]),
                (
                    "[http://a.test&lt;b] [http://[::1]/c]",
                    &["http://a.test", "http://[::1]/c"],
                ),
                ("[http://a.test http://b.test]", &["http://a.test"]),
                (
                    "[http://a.test <ref>http://b.test</ref>]",
                    &["http://a.test", "http://b.test"],
                ),
            ],
        );
    }

    #[test]
    fn free_links_need_a_known_scheme_at_the_start_of_a_word() {
        assert_urls(
            Wikitext,
            &[
                (
                    "//a.test www.b.test xhttp://c.test éhttp://d.test foo://e.test http://. hotel:1",
                    &[],
                ),
                (
                    "(http://a.test/b), http://c.test/(d)! tel:123",
                    &["http://a.test/b", "http://c.test/(d)", "tel:123"],
                ),
                (
                    "''http://a.test''b http://c.test\u{3000}d",
                    &["http://a.test", "http://c.test"],
                ),
                (
                    "http://a.test&#160;b http://c.test/&amp;;. http://d.test/{e|f}",
                    &["http://a.test", "http://c.test/&", "http://d.test/{e|f}"],
                ),
            ],
        );
    }

    #[test]
    fn bars_and_braces_end_a_url_inside_other_markup() {
        assert_urls(
            Wikitext,
            &[
                (
                    "{{a|url=http://b.test|c=http://d.test}} http://e.test/|}}",
                    &["http://b.test", "http://d.test", "http://e.test/|}}"],
                ),
                ("http://a.test/{{b}}", &["http://a.test/"]),
                (
                    "[[File:A.png|link=//b.test/c.|http://d.test|thumb]]",
                    &["//b.test/c.", "http://d.test"],
                ),
                (
                    "{|\n|http://a.test||b\n|}\nhttp://c.test/|d",
                    &["http://a.test", "http://c.test/|d"],
                ),
            ],
        );
    }

    #[test]
    fn some_tags_hide_links_and_others_do_not() {
        assert_urls(
            Wikitext,
            &[
                (
                    "<nowiki>http://a.test</NOWIKI ><pre id=b>http://c.test</pre><!-- http://d.test",
                    &[],
                ),
                (
                    "http<nowiki/>://a.test <span title='http://b.test'><includeonly>http://c.test",
                    &[],
                ),
                (
                    "<nowiki><!--</nowiki>http://a.test<!--<pre>--> http://b.test</pre>",
                    &["http://a.test", "http://b.test"],
                ),
                (
                    "<nowiki>http://a.test <nowiki/>http://b.test",
                    &["http://a.test", "http://b.test"],
                ),
                (
                    "<code>http://a.test</code><a href=\"http://b.test\">",
                    &["http://a.test", "http://b.test"],
                ),
                (
                    "http://a<noinclude>.te</noinclude><includeonly>x</includeonly>st",
                    &["http://a.test"],
                ),
            ],
        );
    }

    #[test]
    fn a_comment_inside_a_url_vanishes() {
        let body = "<!-- -->ht<!-- a -->tp://&#9<!---->8;.test<!-- --> c";
        assert_urls(Wikitext, &[(body, &["http://b.test"])]);
        assert_eq!(
            origins(body, Wikitext),
            ["ht<!-- a -->tp://&#9<!---->8;.test"]
        );
    }
}
