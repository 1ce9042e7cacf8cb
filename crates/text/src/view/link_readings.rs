//! The links that a field has for its reader, beyond those that it has as written.

use std::cell::LazyCell;
use std::collections::HashSet;
use std::ops::Range;

use smokejumper_post::BodyFormat;

use super::View;
use crate::disguise::{Disguise, Disguises};
use crate::links::readings::readings;
use crate::links::text::{address_lens, each_url};
use crate::links::{bare, host_range};
use crate::mapped::Mapped;
use crate::undo::hosts;

/// A link with its disguises undone.
#[derive(Debug)]
pub struct LinkReading<'r> {
    /// Where it leads.
    pub url: &'r str,
    /// What was undone to get there. It is never nothing.
    pub disguises: Disguises,
    /// The link that this is a reading of, by which an edit's new links are told from the old.
    pub found_as: &'r str,
    /// Where that link is in the field.
    pub source: Range<usize>,
    /// Where `url` begins in the field, if it is written out inside that link.
    pub carried_at: Option<usize>,
}

type Visit<'v> = &'v mut dyn FnMut(&LinkReading<'_>);

impl View<'_> {
    /// Visits the readings of its written links, and then the links that only its reader sees, the weak ones last.
    pub fn each_link_reading(&self, visit: Visit<'_>) {
        for link in self.links() {
            let url = link.url.text();
            for reading in readings(url) {
                visit(&LinkReading {
                    url: &reading.url,
                    disguises: reading.disguises,
                    found_as: url,
                    source: link.url.source_span(),
                    carried_at: reading
                        .carried_at
                        .map(|at| link.url.source_range(at..at).start),
                });
            }
        }
        if self.is_prose() {
            let shown = self.shown();
            let mended = hosts::mend(shown.text());
            let is_whole = |range: &Range<usize>| {
                let in_mended = mended.text.text_range(range.clone());
                !mended.text.disguises_around(in_mended).has(Disguises::WEAK)
            };
            self.each_shown_link(&is_whole, visit);
            if !mended.starts.is_empty() {
                self.each_mended_link(&shown.compose(mended.text), &mended.starts, visit);
            }
        }
    }

    /// `is_whole` is false of a piece of a spelled-out address, as the end of `a[.]b.com/c` is.
    fn each_shown_link(&self, is_whole: &dyn Fn(&Range<usize>) -> bool, visit: Visit<'_>) {
        let shown = self.shown();
        let text = shown.text();
        let written = LazyCell::new(|| {
            HashSet::<_>::from_iter(self.links().iter().map(|link| link.url.text()))
        });
        each_url(text, |range| {
            // Without a place in it, the search as written has found it, or the markup makes it no link.
            let disguises = shown.disguises_inside(range.clone());
            if !disguises.is_empty() && is_whole(&range) && !written.contains(&text[range.clone()])
            {
                self.offer(shown, range, disguises, visit);
            }
        });
        // A wiki links no bare name, and its editors write one to discuss a listed site.
        if self.format != BodyFormat::Wikitext {
            bare::each(text, self.linked_endings, &mut |range| {
                if is_whole(&range) {
                    let disguises = shown.disguises_inside(range.clone()) | Disguise::BareLink;
                    self.offer(shown, range, disguises, visit);
                }
            });
        }
    }

    fn each_mended_link(&self, mended: &Mapped<'_>, starts: &[usize], visit: Visit<'_>) {
        let text = mended.text();
        let next_starts = starts.iter().skip(1).copied().chain([text.len()]);
        for (&start, next) in starts.iter().zip(next_starts) {
            let scheme_len = ["http://", "https://"]
                .iter()
                .find(|it| text[start..].starts_with(*it))
                .map_or(0, |it| it.len());
            for len in address_lens(&text[start + scheme_len..next]) {
                let range = start..start + scheme_len + len;
                self.offer(mended, range.clone(), mended.disguises_inside(range), visit);
            }
        }
    }

    /// Visits the link at `range` of `text`, and its readings. Sites make no links in code.
    fn offer(
        &self,
        text: &Mapped<'_>,
        range: Range<usize>,
        disguises: Disguises,
        visit: Visit<'_>,
    ) {
        let source = text.source_range(range.clone());
        if disguises.is_empty() || self.page().is_code(source.start) {
            return;
        }
        let address = &text.text()[range];
        let scheme = if host_range(address).is_some() {
            ""
        } else {
            "http://"
        };
        let found_as = &format!("{scheme}{address}");
        let mut add = |url: &str, disguises| {
            visit(&LinkReading {
                url,
                disguises,
                found_as,
                source: source.clone(),
                carried_at: None,
            });
        };
        add(found_as, disguises);
        for reading in readings(found_as) {
            add(&reading.url, disguises | reading.disguises);
        }
    }
}
