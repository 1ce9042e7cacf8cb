//! Links in CommonMark: links, images, reference definitions, autolinks, HTML, and URLs in the text.
//!
//! The parser says what is a link, but not where its destination is written, so that is read again
//! here. A reference is reported once, at its definition. URLs in code count, as they do in HTML.

use std::ops::Range;

use pulldown_cmark::{CowStr, Event, LinkType, Parser, Tag, TagEnd};

use super::{Link, html, text};
use crate::mapped::{Mapped, Rewriter};
use crate::markup::markdown::parts;
use crate::markup::reference::{self, Semicolon};
use crate::markup::{decode, without_invisibles};

pub(super) fn find<'a>(markdown: &Mapped<'a>, links: &mut Vec<Link<'a>>) {
    for part in parts(markdown.text()) {
        find_in_part(&markdown.slice(part), links);
    }
    // Definitions were taken first, wherever they are.
    links.sort_by_cached_key(|link| link.url.source_span().start);
}

fn find_in_part<'a>(markdown: &Mapped<'a>, links: &mut Vec<Link<'a>>) {
    let source = markdown.text();
    let events = Parser::new(source).into_offset_iter();
    let mut finder = Finder {
        markdown,
        links,
        pieces: Vec::new(),
        open_links: Vec::new(),
        read_to: 0,
    };
    for (_, definition) in events.reference_definitions().iter() {
        finder.destination(definition.span.clone(), "]:", &definition.dest);
    }
    for (event, span) in events {
        finder.event(event, span);
    }
}

/// A stretch of the source, and the text that the parser makes of it.
struct Piece<'s> {
    span: Range<usize>,
    text: CowStr<'s>,
}

/// A link or an image whose text is being read.
struct OpenLink<'s> {
    kind: LinkType,
    url: CowStr<'s>,
}

struct Finder<'a, 's> {
    markdown: &'s Mapped<'a>,
    links: &'s mut Vec<Link<'a>>,
    /// The current run of text or HTML, which the parser cuts up at every escape or line.
    pieces: Vec<Piece<'s>>,
    /// Innermost last.
    open_links: Vec<OpenLink<'s>>,
    /// Where the last thing that has ended ends.
    read_to: usize,
}

impl<'a, 's> Finder<'a, 's> {
    fn event(&mut self, event: Event<'s>, span: Range<usize>) {
        let source = self.markdown.text();
        let read_to = if matches!(event, Event::Start(_)) {
            span.start
        } else {
            span.end
        };
        let underscored = source.as_bytes().get(span.start) == Some(&b'_');
        match event {
            // An autolink's text is its URL, which is added when it closes.
            Event::Text(_) if self.is_in_autolink() => {}
            Event::Text(text) | Event::Html(text) => self.pieces.push(Piece { span, text }),
            // Sites that link bare URLs see no emphasis in `/__init__.py`.
            Event::Start(Tag::Emphasis) if underscored => self.keep(span.start..span.start + 1),
            Event::Start(Tag::Strong) if underscored => self.keep(span.start..span.start + 2),
            Event::End(TagEnd::Emphasis) if underscored => self.keep(span.end - 1..span.end),
            Event::End(TagEnd::Strong) if underscored => self.keep(span.end - 2..span.end),
            Event::End(TagEnd::HtmlBlock) => self.search_pieces(html::find),
            Event::InlineHtml(tag) => {
                self.search_pieces(text::find);
                self.pieces.push(Piece { span, text: tag });
                self.search_pieces(html::find);
            }
            Event::Code(_) => {
                self.search_pieces(text::find);
                text::find(&self.markdown.slice(span), self.links);
            }
            Event::Start(
                Tag::Link {
                    link_type,
                    dest_url,
                    ..
                }
                | Tag::Image {
                    link_type,
                    dest_url,
                    ..
                },
            ) => {
                self.search_pieces(text::find);
                self.open_links.push(OpenLink {
                    kind: link_type,
                    url: dest_url,
                });
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                self.search_pieces(text::find);
                self.close_link(span);
            }
            _ => self.search_pieces(text::find),
        }
        self.read_to = read_to;
    }

    fn is_in_autolink(&self) -> bool {
        self.open_links
            .last()
            .is_some_and(|link| link.kind == LinkType::Autolink)
    }

    /// Takes `span` for text, though the parser took it for markup.
    fn keep(&mut self, span: Range<usize>) {
        if let Some(written) = self.markdown.text().get(span.clone()) {
            self.pieces.push(Piece {
                span,
                text: written.into(),
            });
        }
    }

    /// Joins the pieces, leaving out the backslashes and quote marks between them, and searches them.
    fn search_pieces(&mut self, find: fn(&Mapped<'a>, &mut Vec<Link<'a>>)) {
        let (Some(first), Some(last)) = (self.pieces.first(), self.pieces.last()) else {
            return;
        };
        let source = self.markdown.text();
        let mut at = first.span.start;
        let mut rewriter = Rewriter::new(source, at..last.span.end);
        for Piece { span, text } in self.pieces.drain(..) {
            if at < span.start {
                rewriter.replace(at..span.start, "");
            }
            at = span.end;
            if source[span.clone()] != *text {
                rewriter.replace(span, &text);
            }
        }
        find(&self.markdown.compose(rewriter.finish()), self.links);
    }

    fn close_link(&mut self, span: Range<usize>) {
        let Some(link) = self.open_links.pop() else {
            return;
        };
        match link.kind {
            LinkType::Inline => {
                // The search starts after the link's text, which may itself hold `](`.
                let after_text = self.read_to.min(span.end)..span.end;
                self.destination(after_text, "](", &link.url);
            }
            LinkType::Autolink => {
                let inside = span.start + 1..span.end - 1;
                let url = decode(self.markdown.text(), inside, Semicolon::Required);
                self.links.extend(Link::to(self.markdown.compose(url)));
            }
            _ => {}
        }
    }

    /// Adds the link to `url`, which is written somewhere in `span` after `opener`.
    fn destination(&mut self, span: Range<usize>, opener: &str, url: &str) {
        let source = self.markdown.text();
        let reread = source[span.clone()]
            .find(opener)
            .map(|offset| read_destination(source, span.start + offset + opener.len()..span.end));
        // Where the two readings differ the parser's holds, and only the offsets are coarser.
        let written = match reread {
            Some(reread) if reread.text() == url => reread,
            _ => {
                let mut whole = Rewriter::new(source, span.clone());
                whole.replace(span, url);
                whole.finish()
            }
        };
        let visible = written.compose(without_invisibles(written.text(), 0..url.len()));
        self.links.extend(Link::to(self.markdown.compose(visible)));
    }
}

/// The destination that `source[range]` begins with, its escapes and references decoded.
fn read_destination(source: &str, range: Range<usize>) -> Mapped<'_> {
    let written = source[range.clone()].trim_ascii_start();
    let bracketed = written.starts_with('<');
    let start = range.end - written.len() + usize::from(bracketed);
    let mut rewriter = Rewriter::new(source, start..range.end);
    let mut at = start;
    let mut parentheses = 0usize;
    let mut len = 0;
    loop {
        match source.as_bytes()[at..range.end] {
            [] => break,
            [b'>', ..] if bracketed => break,
            [..=b' ', ..] if !bracketed => break,
            [b')', ..] if !bracketed && parentheses == 0 => break,
            [b'\\', escaped, ..] if escaped.is_ascii_punctuation() => {
                rewriter.replace(at..at + 2, &source[at + 1..at + 2]);
                at += 2;
                len += 1;
            }
            [b'&', ..]
                if let Some(found) =
                    reference::parse(&source[at..range.end], Semicolon::Required) =>
            {
                rewriter.replace(at..at + found.len, &found.meaning);
                at += found.len;
                len += found.meaning.len();
            }
            [byte, ..] => {
                match byte {
                    b'(' => parentheses += 1,
                    b')' => parentheses = parentheses.saturating_sub(1),
                    _ => {}
                }
                at += 1;
                len += 1;
            }
        }
    }
    rewriter.finish().slice(0..len)
}

#[cfg(test)]
mod tests {
    use crate::links::tests::{assert_urls, origins};
    use smokejumper_post::BodyFormat::Markdown;

    #[test]
    fn every_kind_of_link_is_found_in_order() {
        assert_urls(
            Markdown,
            &[
                (
                    "[![a](/b.png 'c')](//d.test/(e)) [](<f g>) [h]()",
                    &["/b.png", "//d.test/(e)", "f g"],
                ),
                (
                    "[a] <irc:b> [a]\n\n[a]: //c.test\n[unused]: <//d.test> 'e'",
                    &["irc:b", "//c.test", "//d.test"],
                ),
                (
                    "<http://a.test/?b&amp;c> <me@d.test>",
                    &["http://a.test/?b&c"],
                ),
                (
                    "x <a href='//a.test'>http://b.test</a> <!-- http://c.test -->",
                    &["//a.test", "http://b.test"],
                ),
                (
                    "> <div><img\n> src=//a.test>\n\n> x <img\n> src=//b.test>",
                    &["//a.test", "//b.test"],
                ),
                ("\\[a](//b.test) `[c](//d.test)`", &[]),
            ],
        );
    }

    #[test]
    fn bare_urls_survive_the_markup_in_and_around_them() {
        assert_urls(
            Markdown,
            &[
                (
                    "**http://a.test**b _http://c.test_\nd",
                    &["http://a.test", "http://c.test"],
                ),
                (
                    "http://a\\.test/__init__.py?b&amp;c*d",
                    &["http://a.test/__init__.py?b&c*d"],
                ),
                (
                    "`http://a.test`\n\n    http://b.test/&amp;c",
                    &["http://a.test", "http://b.test/&amp;c"],
                ),
            ],
        );
    }

    #[test]
    fn destinations_are_decoded_once_and_point_at_what_was_written() {
        let body = "[`](`]( //&#97;\\.te\u{ad}st/\\&amp;\\) \"t\")\n\n[b]:\n  <//b\\.test>";
        assert_urls(Markdown, &[(body, &["//a.test/&amp;)", "//b.test"])]);
        assert_eq!(
            origins(body, Markdown),
            ["//&#97;\\.te\u{ad}st/\\&amp;\\)", "//b\\.test"]
        );
    }

    #[test]
    fn a_destination_that_is_hard_to_place_is_still_found() {
        assert_urls(
            Markdown,
            &[
                ("> [a](\n> //b.test)", &["//b.test"]),
                ("[a\\]:b]: //c.test", &["//c.test"]),
            ],
        );
    }
}
