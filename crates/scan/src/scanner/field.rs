//! Searches one field of one post: its text, its links and its numbers, as written and then undisguised.
//!
//! The order matters. An entry that has hit is settled for the field and does not run again, so a
//! hit is called disguised only if the search as written did not find it. All the searches for
//! hits share one budget, and a form of the field is made only if some list applies to it.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::ops::Range;

use foldhash::HashSet;
use smokejumper_engine::Budget;
use smokejumper_text::links::{self, Link};
use smokejumper_text::mapped::Mapped;
use smokejumper_text::numbers::{self, Numerals};
use smokejumper_text::{Disguise, Excerpt, LinkReading, Reading, View};

use super::byte_text::ByteText;
use super::catalog::{Catalog, Compiled};
use super::collector::{Collector, Located};
use super::findings::{Findings, Found};
use super::lookups;
use super::usage::{self, Target};
use super::whitelist::{Excused, NOTHING_EXCUSED};
use crate::{BodyFormat, Field, Post};

/// A field that is being searched.
pub(super) struct Subject<'s, 'a> {
    pub(super) catalog: &'s Catalog,
    pub(super) post: &'s Post,
    pub(super) field: Field,
    pub(super) view: &'s View<'a>,
}

/// What a search of a field writes to.
pub(super) struct Work<'a> {
    pub(super) findings: &'a mut Findings,
    pub(super) budget: Budget,
}

impl Subject<'_, '_> {
    pub(super) fn search(&self, sees_through_disguises: bool, findings: &mut Findings) {
        let work = &mut Work {
            findings,
            budget: Budget::for_text(self.view.source()),
        };
        let source = self.view.source();
        let links = || {
            let bare = if sees_through_disguises {
                self.bare_links(source)
            } else {
                Vec::new()
            };
            self.view
                .links()
                .iter()
                .map(Cow::Borrowed)
                .chain(bare.into_iter().map(Cow::Owned))
        };
        let excused = LazyCell::new(|| Excused::find(self.catalog, links, source));
        if self.is_searched(|list| list.usage.target == Target::Text) {
            self.search_text(&|| &excused, work);
            if sees_through_disguises {
                self.search_undone_text(work);
            }
        }
        let is_for_links = |list: &Compiled| {
            matches!(
                list.usage.target,
                Target::Link | Target::LinkBytes | Target::Host
            )
        };
        if self.is_searched(is_for_links) {
            self.search_links(&|| &excused, sees_through_disguises, work);
        }
        if self.is_searched(|list| list.usage.target == Target::Number) {
            self.search_numbers(sees_through_disguises, work.findings);
        }
        lookups::judge_sender(self.catalog, self.post, self.field, work.findings);
    }

    /// The whitelist excuses a website's entry in these too.
    fn bare_links<'t>(&self, text: &'t str) -> Vec<Link<'t>> {
        links::extract_bare(
            text,
            self.post.linked_endings.as_deref().unwrap_or_default(),
        )
    }

    /// Whether any list that passes `by` applies to this field of this post.
    fn is_searched(&self, by: impl Fn(&Compiled) -> bool) -> bool {
        self.catalog
            .lists()
            .any(|list| by(list) && list.applies_to(self.post, self.field))
    }

    fn search_text<'e>(&self, excused: &dyn Fn() -> &'e Excused, work: &mut Work<'_>) {
        let mut search = |text: &Mapped<'_>, lists| {
            let locate = |range| {
                let range = text.source_range(range);
                Some(Located {
                    start: range.start,
                    found: Found::plain(range),
                })
            };
            let collector = Collector::new(self, work, lists);
            collector.search(Target::Text, text.text(), excused, &locate);
        };
        search(self.view.written(), |_| true);
        if self.view.written().is_rewritten() && self.is_searched(usage::is_wordpress) {
            let undecoded = Mapped::whole(self.view.source());
            search(&undecoded, usage::is_wordpress);
        }
    }

    fn search_undone_text(&self, work: &mut Work<'_>) {
        // First, since a hit here is worth more than one through a weak disguise.
        if self.is_searched(usage::is_wordpress)
            && let Some(text) = self.view.without_tags()
        {
            let locate = |range: Range<usize>| {
                let found = Found {
                    disguises: text.disguises_around(range.clone()) | Disguise::Markup,
                    range: text.source_range(range),
                };
                // Nothing is excused here, so the start does not matter.
                Some(Located { start: 0, found })
            };
            let collector = Collector::new(self, work, usage::is_wordpress);
            collector.search(Target::Text, text.text(), &|| &NOTHING_EXCUSED, &locate);
        }
        self.view
            .each_reading(&mut |reading| self.search_reading(reading, work));
    }

    fn search_reading(&self, reading: &Reading<'_, '_>, work: &mut Work<'_>) {
        let mut collector = Collector::new(self, work, |_| true);
        if let Excerpt::Part(excerpt) = reading.excerpt()
            && !collector.narrow_to_matches_in(&excerpt)
        {
            return;
        }
        let text = reading.text.text();
        let links = || {
            [
                links::extract(text, BodyFormat::Text),
                self.bare_links(text),
            ]
            .into_iter()
            .flatten()
        };
        let excused = LazyCell::new(|| Excused::find(self.catalog, links, text));
        let locate = |matched: Range<usize>| {
            let disguises = reading.disguises_of(matched.clone());
            (!disguises.is_empty()).then(|| Located {
                start: matched.start,
                found: Found {
                    range: reading.text.source_range(matched),
                    disguises,
                },
            })
        };
        collector.search(Target::Text, text, &|| &excused, &locate);
    }

    /// An edit answers only for the links that it adds.
    fn before_edit(&self) -> Option<View<'_>> {
        let is_body = self.field == Field::Body;
        is_body.then(|| View::before_edit(self.post))?
    }

    fn search_links<'e>(
        &self,
        excused: &dyn Fn() -> &'e Excused,
        sees_through_disguises: bool,
        work: &mut Work<'_>,
    ) {
        let before = self.before_edit();
        let old_links = before.iter().flat_map(View::links);
        let mut old_urls = HashSet::from_iter(old_links.map(|link| Cow::from(link.url.text())));
        let is_new = |link: &&Link<'_>| !old_urls.contains(link.url.text());
        for Link { url } in self.view.links().iter().filter(is_new) {
            self.search_url(url.text(), excused, work, &|target, range| {
                let range = url.source_range(range);
                let start = range.start;
                // An entry for a whole site matches a piece of the link that says little by itself.
                let shown = if target == Target::Link {
                    range
                } else {
                    url.source_span()
                };
                Located {
                    start,
                    found: Found::plain(shown),
                }
            });
        }
        if !sees_through_disguises {
            return;
        }
        if let Some(before) = &before {
            before.each_link_reading(&mut |reading| {
                _ = old_urls.insert(reading.found_as.to_owned().into())
            });
        }
        self.view.each_link_reading(&mut |reading| {
            let is_excused = reading
                .carried_at
                .is_some_and(|at| excused().by(at).is_some());
            if !is_excused && !old_urls.contains(reading.found_as) {
                self.search_link_reading(reading, work);
            }
        });
    }

    /// Each reading is put to the whitelist by itself, since it may lead somewhere else.
    fn search_link_reading(&self, reading: &LinkReading<'_>, work: &mut Work<'_>) {
        let alone = [Link {
            url: Mapped::whole(reading.url),
        }];
        let excused = LazyCell::new(|| Excused::find(self.catalog, || &alone, reading.url));
        self.search_url(reading.url, &|| &excused, work, &|_, matched| Located {
            start: matched.start,
            found: Found {
                range: reading.source.clone(),
                disguises: reading.disguises,
            },
        });
    }

    /// `locate` takes a range of `url`.
    fn search_url<'e>(
        &self,
        url: &str,
        excused: &dyn Fn() -> &'e Excused,
        work: &mut Work<'_>,
        locate: &dyn Fn(Target, Range<usize>) -> Located,
    ) {
        let mut search = |target, text: &str, in_url: &dyn Fn(Range<usize>) -> Range<usize>| {
            Collector::new(self, work, |_| true).search(target, text, excused, &|range| {
                Some(locate(target, in_url(range)))
            });
        };
        let bytes = ByteText::new(url);
        search(Target::LinkBytes, bytes.text(), &|range| {
            bytes.original_range(range)
        });
        search(Target::Link, url, &|range| range);
        if let Some(host) = links::host_range(url) {
            search(Target::Host, &url[host.clone()], &|_| host.clone());
        }
    }

    fn search_numbers(&self, sees_through_disguises: bool, findings: &mut Findings) {
        let Some(digits) = self.catalog.numbers().distinctive_digits else {
            return;
        };
        let written = self.view.written();
        if numbers::may_have_number(written.text(), digits) {
            self.search_stretches(written, Numerals::AsWritten, findings);
            if sees_through_disguises {
                self.search_stretches(written, Numerals::ByLook, findings);
            }
        }
        if sees_through_disguises {
            let shown = self.view.shown();
            // The search by look has seen through the tags of HTML already.
            let has_marks = matches!(
                self.view.format(),
                BodyFormat::Markdown | BodyFormat::Wikitext
            );
            if (has_marks || numbers::has_native_digits(shown.text()))
                && numbers::may_have_number(shown.text(), digits)
            {
                self.search_stretches(shown, Numerals::ByValue, findings);
            }
        }
    }

    fn search_stretches(&self, text: &Mapped<'_>, numerals: Numerals, findings: &mut Findings) {
        let index = self.catalog.numbers();
        numbers::for_each_stretch(text.text(), numerals, |stretch| {
            let raw = stretch.raw_range(text.text());
            for key in index.find(stretch.digits, &text.text()[raw.clone()]) {
                let disguises = stretch.disguises | text.disguises_around(raw.clone());
                // The passes that undo disguises take only the stretches that had one.
                let is_new = disguises.is_empty() == (numerals == Numerals::AsWritten)
                    && !findings.is_settled(self.field, key);
                if is_new && self.catalog.list_of(key).applies_to(self.post, self.field) {
                    let range = text.source_range(raw.clone());
                    findings.hit(self.field, key, Found { range, disguises });
                }
            }
        });
    }
}
