//! Searches one field of one post: its text, its links and its numbers, as written and then undisguised.
//!
//! The order matters. An entry that has hit is settled for the field and does not run again, so a
//! hit is called disguised only if the search as written did not find it. All the searches for
//! hits share one budget, and a form of the field is made only if some list applies to it.

use std::cell::{LazyCell, OnceCell};
use std::ops::Range;

use foldhash::HashSet;
use smokejumper_engine::Budget;

use super::byte_text::ByteText;
use super::catalog::{Catalog, Compiled};
use super::collector::{Collector, Located};
use super::findings::{Findings, Found};
use super::lookups;
use super::rules::{self, Target};
use super::texts::{LinkReadings, Texts};
use super::whitelist::{Excused, NOTHING_EXCUSED};
use crate::disguises::link::Reading;
use crate::disguises::{Disguise, Disguises};
use crate::links::{self, Link};
use crate::mapped::Mapped;
use crate::{BodyFormat, Field, Post, numbers};

/// A field that is being searched.
pub(super) struct Subject<'a> {
    pub(super) catalog: &'a Catalog,
    pub(super) post: &'a Post,
    pub(super) field: Field,
    pub(super) texts: Texts<'a>,
}

/// What a search of a field writes to.
pub(super) struct Work<'a> {
    pub(super) findings: &'a mut Findings,
    pub(super) budget: Budget,
}

impl Subject<'_> {
    pub(super) fn search(&self, sees_through_disguises: bool, findings: &mut Findings) {
        let work = &mut Work {
            findings,
            budget: Budget::for_text(self.texts.source),
        };
        let excused =
            LazyCell::new(|| Excused::find(self.catalog, || self.texts.links(), self.texts.source));
        if self.is_searched(|list| list.rule.target == Target::Text) {
            self.search_text(&|| &excused, work);
            if sees_through_disguises {
                self.search_undone_text(work);
            }
        }
        let is_for_links = |list: &Compiled| {
            matches!(
                list.rule.target,
                Target::Link | Target::LinkBytes | Target::Host
            )
        };
        if self.is_searched(is_for_links) {
            self.search_links(&|| &excused, sees_through_disguises, work);
        }
        if self.is_searched(|list| list.rule.target == Target::Number) {
            self.search_numbers(sees_through_disguises, work.findings);
        }
        lookups::judge_sender(self.catalog, self.post, self.field, work.findings);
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
        search(self.texts.written, |_| true);
        if self.texts.written.is_rewritten() && self.is_searched(rules::is_wordpress) {
            let undecoded = Mapped::verbatim(self.texts.source, 0..self.texts.source.len());
            search(&undecoded, rules::is_wordpress);
        }
    }

    fn search_undone_text(&self, work: &mut Work<'_>) {
        if let Some(undone) = self.texts.undone() {
            let text = undone.text.text();
            let links = OnceCell::new();
            let links = || &links.get_or_init(|| links::extract(text, BodyFormat::Text))[..];
            let excused = LazyCell::new(|| Excused::find(self.catalog, links, text));
            let locate = |matched: Range<usize>| {
                let range = undone.text.source_range(matched.clone());
                let disguises = undone.around(&range);
                // A match that touches no disguise was already judged as written.
                if disguises.is_empty() {
                    return None;
                }
                Some(Located {
                    start: matched.start,
                    found: Found { range, disguises },
                })
            };
            let collector = Collector::new(self, work, |_| true);
            collector.search(Target::Text, text, &|| &excused, &locate);
        }
        if self.is_searched(rules::is_wordpress)
            && let Some(text) = self.texts.without_tags()
        {
            let locate = |range| {
                let found = Found {
                    range: text.source_range(range),
                    disguises: Disguise::Markup.into(),
                };
                // Nothing is excused here, so the start does not matter.
                Some(Located { start: 0, found })
            };
            let collector = Collector::new(self, work, rules::is_wordpress);
            collector.search(Target::Text, text.text(), &|| &NOTHING_EXCUSED, &locate);
        }
    }

    fn search_links<'e>(
        &self,
        excused: &dyn Fn() -> &'e Excused,
        sees_through_disguises: bool,
        work: &mut Work<'_>,
    ) {
        // An edit answers only for the links that it adds.
        let previous = match self.field {
            Field::Body => self.post.previous_body.as_deref(),
            _ => None,
        };
        let old_links = previous
            .map(|body| links::extract(body, self.post.format))
            .unwrap_or_default();
        let old_urls: HashSet<_> = old_links.iter().map(|link| link.url.text()).collect();
        let is_new = |link: &&Link<'_>| !old_urls.contains(link.url.text());

        for Link { url } in self.texts.links().iter().filter(is_new) {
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
        for LinkReadings { link, readings } in self.texts.readings() {
            let link = &self.texts.links()[*link];
            if !is_new(&link) {
                continue;
            }
            for &Reading { ref url, disguises } in readings {
                // Each reading is put to the whitelist by itself, since it may lead somewhere else.
                let alone = [Link {
                    url: Mapped::verbatim(url, 0..url.len()),
                }];
                let excused = LazyCell::new(|| Excused::find(self.catalog, || &alone, url));
                let range = link.url.source_span();
                self.search_url(url, &|| &excused, work, &|_, matched| Located {
                    start: matched.start,
                    found: Found {
                        range: range.clone(),
                        disguises,
                    },
                });
            }
        }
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
        let index = self.catalog.numbers();
        let text = self.texts.written.text();
        let may_have_number = index
            .distinctive_digits
            .is_some_and(|digits| numbers::may_have_number(text, digits));
        if !may_have_number {
            return;
        }
        let passes: &[bool] = if sees_through_disguises {
            &[false, true]
        } else {
            &[false]
        };
        for &undoing in passes {
            numbers::for_each_stretch(text, undoing, |stretch| {
                let raw = stretch.raw_range(text);
                for key in index.find(stretch.digits, &text[raw.clone()]) {
                    // The pass that undoes disguises takes only the stretches that had one.
                    let is_disguised = stretch.disguises != Disguises::NONE;
                    let is_new = undoing == is_disguised && !findings.is_settled(self.field, key);
                    if is_new && self.catalog.list_of(key).applies_to(self.post, self.field) {
                        let range = self.texts.written.source_range(raw.clone());
                        let found = Found {
                            range,
                            disguises: stretch.disguises,
                        };
                        findings.hit(self.field, key, found);
                    }
                }
            });
        }
    }
}
