//! A post as its reader sees it, with its source a key away.
//!
//! Only its text is shown, and its links are listed apart, so none of its markup ever runs or loads anything.

use std::collections::BTreeSet;
use std::ops::Range;

use maud::{Markup, html};
use smokejumper_learn::{Learned, is_models_reason};
use smokejumper_moderation::reports::ReportedHit;
use smokejumper_scan::{Field, Post};
use smokejumper_text::links;
use smokejumper_text::page::Page;

use crate::dashboard::text::{count, marked, shown, url};

/// In bytes. More would stall the browser, and the hits are listed below it anyway.
const LONGEST_SHOWN: usize = 60_000;
const MOST_LINKS: usize = 12;

/// A post with the places that are to be marked in it.
pub(super) struct Reading<'a> {
    pub(super) post: &'a Post,
    pub(super) hits: &'a [ReportedHit],
    pub(super) learned: Option<&'a Learned>,
}

impl Reading<'_> {
    /// Those of the hits and, if the model is among the reasons, all its evidence.
    fn places(&self, field: Field) -> impl Iterator<Item = Range<usize>> {
        let own = self
            .hits
            .iter()
            .filter(move |hit| hit.field == field.name());
        let is_models = self.hits.iter().any(|hit| is_models_reason(&hit.reason));
        let learned = self.learned.into_iter().filter(move |_| is_models);
        let evidence = learned
            .flat_map(|learned| &learned.evidence)
            .filter_map(|piece| piece.place);
        let evidence = evidence.filter(move |place| place.field == field);
        own.map(|hit| hit.start..hit.end)
            .chain(evidence.map(|place| place.start..place.end))
    }

    /// As it was sent.
    pub(super) fn field(&self, field: Field) -> Markup {
        let text = self.post.field(field).unwrap_or_default();
        html! { (marked(start_of(text), self.places(field))) (rest_of(text)) }
    }

    pub(super) fn whole(&self) -> Markup {
        let post = self.post;
        let page = Page::read(start_of(&post.body), post.format);
        let places = self
            .places(Field::Body)
            .map(|place| page.text.text_range(place));
        let has_title = post
            .title
            .as_deref()
            .is_some_and(|title| !title.trim().is_empty());
        html! {
            div.post {
                @if has_title { h2 { (self.field(Field::Title)) } }
                pre.page { (marked_without_gaps(page.text.text(), places)) (rest_of(&post.body)) }
                pre.source hidden { (self.field(Field::Body)) }
            }
            p.meta {
                @if !page.images.is_empty() { span { "Images, not shown: " (page.images.len()) } }
                (self.links())
            }
        }
    }

    /// A host is never shown so that it could be copied as a link.
    fn links(&self) -> Markup {
        let hosts =
            BTreeSet::from_iter(links::added_by(self.post).into_iter().map(|link| link.host));
        let is_hit = |host: &str| {
            let texts = self.hits.iter().filter_map(|hit| hit.text.as_deref());
            texts
                .map(str::to_lowercase)
                .any(|text| text.contains(host) || (text.contains('.') && host.contains(&text)))
        };
        html! {
            @if !hosts.is_empty() { span { "Links to" } }
            @for host in hosts.iter().take(MOST_LINKS) {
                @let name = shown(&host.replace('.', "[.]"));
                a href=(url("/domain", &[("name", host)])) title="Other posts that link there" {
                    @if is_hit(host) { mark { (name) } } @else { (name) }
                }
            }
            @if hosts.len() > MOST_LINKS { span { "and " (hosts.len() - MOST_LINKS) " more" } }
        }
    }
}

/// A page's text has a line break for each block that begins or ends.
fn marked_without_gaps(text: &str, places: impl Iterator<Item = Range<usize>>) -> Markup {
    let gap = text.len() - text.trim_start().len();
    let text = text.trim();
    let inside = |at: usize| at.saturating_sub(gap).min(text.len());
    marked(
        text,
        places.map(|place| inside(place.start)..inside(place.end)),
    )
}

fn start_of(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_SHOWN)]
}

fn rest_of(text: &str) -> Markup {
    html! { @if text.len() > LONGEST_SHOWN { span.control { (count(text.len() - LONGEST_SHOWN)) " more bytes" } } }
}

pub(super) fn source_button() -> Markup {
    html! { button #source .quiet type="button" data-key="v" aria-pressed="false" { "Source" kbd aria-hidden="true" {} } }
}
