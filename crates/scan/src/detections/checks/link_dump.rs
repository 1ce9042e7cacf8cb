//! Links that a program poured into a form.

use crate::detections::detection::Found;
use crate::detections::page::Link;
use crate::detections::subject::Subject;

/// A program that does not know which markup a site takes tries them all.
pub fn in_several_markups(subject: &Subject) -> Found {
    let is_bbcode = |link: &&Link| {
        let before = subject.prose()[..link.text.start].trim_end_matches(['"', '\'']);
        let tag_ends_it = |tag: &&str| {
            let start = before.len().saturating_sub(tag.len());
            before.as_bytes()[start..].eq_ignore_ascii_case(tag.as_bytes())
        };
        link.is_bare && ["[url=", "[url]", "[link="].iter().any(tag_ends_it)
    };
    let bbcode = subject.untrusted_links().find(is_bbcode)?;
    // In plain text a tag is no link of the page, but it was still meant as one.
    let source = subject.view.source();
    let mut tags = source
        .match_indices("<a href")
        .chain(source.match_indices("<A HREF"));
    let is_own = |at: usize| at == bbcode.source.start;
    let has_html = tags.any(|(at, _)| !is_own(at) && !subject.view.page().is_code(at));
    has_html.then(|| bbcode.source.clone())
}

pub fn crowded(subject: &Subject) -> Found {
    const FEWEST_LINKS: usize = 4;
    const MOST_TEXT_FOR_EACH: usize = 100;
    let links = subject.untrusted_links().count();
    let is_crowded = links >= FEWEST_LINKS && subject.census().total < links * MOST_TEXT_FOR_EACH;
    subject.link_where(|_, _| is_crowded)
}
