//! Searches one field of one post: its text, its links and its numbers, as written and then undisguised.

use std::cell::{LazyCell, OnceCell};
use std::ops::Range;

use foldhash::HashSet;
use smokejumper_engine::Budget;

use super::byte_text::ByteText;
use super::catalog::{Catalog, Compiled};
use super::collector::Collector;
use super::findings::{Findings, Found};
use super::rules::{self, Target};
use super::texts::Texts;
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
        if self.is_searched(|list| {
            matches!(
                list.rule.target,
                Target::Link | Target::LinkBytes | Target::Host
            )
        }) {
            self.search_links(&|| &excused, sees_through_disguises, work);
        }
        if self.is_searched(|list| list.rule.target == Target::Number) {
            self.search_numbers(sees_through_disguises, work.findings);
        }
    }

    fn is_searched(&self, by: impl Fn(&Compiled) -> bool) -> bool {
        self.catalog
            .lists()
            .any(|list| by(list) && list.applies_to(self.post, self.field))
    }

    fn search_text<'e>(&self, excused: &dyn Fn() -> &'e Excused, work: &mut Work<'_>) {
        let mut search = |text: &Mapped<'_>, lists| {
            Collector::new(self, work, lists).search(
                Target::Text,
                text.text(),
                excused,
                &|range| {
                    let range = text.source_range(range);
                    Some((range.start, Found::plain(range)))
                },
            );
        };
        search(self.texts.written, |_| true);
        if self.texts.written.is_rewritten() && self.is_searched(rules::is_wordpress) {
            search(
                &Mapped::verbatim(self.texts.source, 0..self.texts.source.len()),
                rules::is_wordpress,
            );
        }
    }

    fn search_undone_text(&self, work: &mut Work<'_>) {
        if let Some(undone) = self.texts.undone() {
            let text = undone.text.text();
            let links = OnceCell::new();
            let links = || &links.get_or_init(|| links::extract(text, BodyFormat::Text))[..];
            let excused = LazyCell::new(|| Excused::find(self.catalog, links, text));
            Collector::new(self, work, |_| true).search(
                Target::Text,
                text,
                &|| &excused,
                &|found| {
                    let range = undone.text.source_range(found.clone());
                    let disguises = undone.around(&range);
                    (!disguises.is_empty()).then_some((found.start, Found { range, disguises }))
                },
            );
        }
        if self.is_searched(rules::is_wordpress)
            && let Some(text) = self.texts.without_tags()
        {
            let locate = |range| {
                Some((
                    0,
                    Found {
                        range: text.source_range(range),
                        disguises: Disguise::Markup.into(),
                    },
                ))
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
        let previous = self
            .post
            .previous_body
            .as_deref()
            .filter(|_| self.field == Field::Body);
        let old_links = previous
            .map(|body| links::extract(body, self.post.format))
            .unwrap_or_default();
        let old_urls: HashSet<_> = old_links.iter().map(|link| link.url.text()).collect();
        let is_new = |link: &&Link<'_>| !old_urls.contains(link.url.text());

        for Link { url } in self.texts.links().iter().filter(is_new) {
            self.search_url(url.text(), excused, work, &|target, range| {
                let range = url.source_range(range);
                // An entry for a whole site matches a piece of the link that says little by itself.
                (
                    range.start,
                    Found::plain(if target == Target::Link {
                        range
                    } else {
                        url.source_span()
                    }),
                )
            });
        }
        let disguised = if sees_through_disguises {
            self.texts.readings()
        } else {
            &[]
        };
        for (link, readings) in disguised
            .iter()
            .filter(|(link, _)| is_new(&&self.texts.links()[*link]))
        {
            for &Reading { ref url, disguises } in readings {
                let alone = [Link {
                    url: Mapped::verbatim(url, 0..url.len()),
                }];
                let excused = LazyCell::new(|| Excused::find(self.catalog, || &alone, url));
                let range = self.texts.links()[*link].url.source_span();
                self.search_url(url, &|| &excused, work, &|_, found| {
                    (
                        found.start,
                        Found {
                            range: range.clone(),
                            disguises,
                        },
                    )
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
        locate: &dyn Fn(Target, Range<usize>) -> (usize, Found),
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
        if !index
            .distinctive_digits
            .is_some_and(|digits| numbers::may_have_number(text, digits))
        {
            return;
        }
        for undoing in [false]
            .into_iter()
            .chain(sees_through_disguises.then_some(true))
        {
            numbers::for_each_stretch(text, undoing, |stretch| {
                let raw = stretch.raw_range(text);
                for key in index.find(stretch.digits, &text[raw.clone()]) {
                    let is_new = undoing == (stretch.disguises != Disguises::NONE)
                        && !findings.is_settled(self.field, key);
                    if is_new && self.catalog.list_of(key).applies_to(self.post, self.field) {
                        let range = self.texts.written.source_range(raw.clone());
                        findings.hit(
                            self.field,
                            key,
                            Found {
                                range,
                                disguises: stretch.disguises,
                            },
                        );
                    }
                }
            });
        }
    }
}
