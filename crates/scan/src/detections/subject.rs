//! One field under examination, with all that is worked out once for every check.
//!
//! Checks read the *prose*, but a hit must point into the *field*. So ranges are of two kinds, and
//! [`Subject::source`] leads from the first to the second. What only some checks need is worked out
//! when the first of them asks.

use std::cell::OnceCell;
use std::ops::Range;

use smokejumper_text::View;

use super::cue::{Cue, Matches, Scope};
use super::detection::Found;
use super::domain::{self, Trust};
use super::page::{Census, Link, Page};
use crate::{Field, Post};

pub(super) struct Subject<'a, 'v> {
    pub(super) post: &'a Post,
    pub(super) field: Field,
    pub(super) page: Page<'a>,
    pub(super) view: &'a View<'v>,
    pub(super) trust: Trust<'a>,
    census: OnceCell<Census>,
    hosts: OnceCell<Vec<Host>>,
    in_prose: OnceCell<Matches>,
    in_code: OnceCell<Matches>,
    in_hosts: OnceCell<Matches>,
}

/// An untrusted host that the field links to or names.
pub(super) struct Host {
    pub(super) name: String,
    pub(super) is_linked: bool,
    /// Where it is in the prose.
    pub(super) text: Range<usize>,
    /// Where it is in the field.
    pub(super) source: Range<usize>,
}

impl<'a, 'v> Subject<'a, 'v> {
    pub(super) fn new(post: &'a Post, view: &'a View<'v>, trust: Trust<'a>) -> Self {
        Self {
            post,
            field: view.field(),
            page: Page::of(view.page(), trust),
            view,
            trust,
            census: OnceCell::new(),
            hosts: OnceCell::new(),
            in_prose: OnceCell::new(),
            in_code: OnceCell::new(),
            in_hosts: OnceCell::new(),
        }
    }

    pub(super) fn prose(&self) -> &str {
        self.page.prose.text()
    }

    pub(super) fn census(&self) -> &Census {
        self.census.get_or_init(|| Census::of(&self.page))
    }

    /// The place in the field of `range` of the prose.
    pub(super) fn source(&self, range: Range<usize>) -> Range<usize> {
        self.page.prose.source_range(range)
    }

    /// All of the prose, if `verdict` holds.
    pub(super) fn whole_if(&self, verdict: bool) -> Found {
        verdict.then(|| self.source(self.page.content.clone()))
    }

    /// Whether at most `distance` characters of prose follow `at`.
    pub(super) fn is_near_end(&self, at: usize, distance: usize) -> bool {
        let rest = self
            .prose()
            .get(at..self.page.content.end)
            .unwrap_or_default();
        // The first test spares counting the characters of a long text.
        rest.len() <= distance * char::MAX.len_utf8() && rest.chars().count() <= distance
    }

    pub(super) fn is_at_most(&self, chars: usize) -> bool {
        self.is_near_end(self.page.content.start, chars)
    }

    pub(super) fn untrusted_links(&self) -> impl DoubleEndedIterator<Item = &Link> {
        self.page.links.iter().filter(|link| !link.is_trusted)
    }

    /// The first untrusted link that passes `test`, which is also given the link's text.
    pub(super) fn link_where(&self, test: impl Fn(&Link, &str) -> bool) -> Found {
        let found = self
            .untrusted_links()
            .find(|link| test(link, self.text_of(link)));
        found.map(|link| link.source.clone())
    }

    pub(super) fn text_of(&self, link: &Link) -> &str {
        self.prose()[link.text.clone()].trim()
    }

    /// The untrusted hosts: those of links, and then those that the prose only names.
    pub(super) fn hosts(&self) -> &[Host] {
        self.hosts.get_or_init(|| {
            let prose = self.prose();
            let linked = self.untrusted_links().map(|link| Host {
                name: link.host.clone(),
                is_linked: true,
                text: link.text.clone(),
                source: link.source.clone(),
            });
            let named = domain::dotted_words(prose)
                .filter(|text| {
                    let name = &prose[text.clone()];
                    domain::is_evident_name(name) || domain::is_messenger(name)
                })
                // Not the end of an e-mail address, a path or an identifier.
                .filter(|text| !prose[..text.start].ends_with(['@', '/', '_']))
                .filter(|text| self.page.link_at(text.start).is_none())
                .map(|text| Host {
                    name: domain::normalized(&prose[text.clone()]),
                    is_linked: false,
                    source: self.source(text.clone()),
                    text,
                });
            linked
                .chain(named.filter(|host| !self.trust.covers(&host.name)))
                .collect()
        })
    }

    /// Where in the prose a shared cue matches.
    pub(super) fn matches(&self, cue: &'static Cue) -> impl Iterator<Item = Range<usize>> {
        let scopes: &[Scope] = match self.field {
            Field::Body => &[Scope::Prose, Scope::ProseAndCode],
            _ => &[Scope::Prose, Scope::ProseAndCode, Scope::Heading],
        };
        self.in_prose
            .get_or_init(|| Matches::of(self.prose(), scopes))
            .all(cue)
    }

    /// Where in the field a shared cue first matches.
    pub(super) fn find(&self, cue: &'static Cue) -> Found {
        if cue.scope() == Scope::Hosts {
            return self.find_in_hosts(cue);
        }
        let in_prose = self.matches(cue).next().map(|range| self.source(range));
        if in_prose.is_some() || cue.scope() != Scope::ProseAndCode || self.page.code_len == 0 {
            return in_prose;
        }
        self.find_in_code(cue)
    }

    /// Searches the page from its first piece of code to its last.
    fn find_in_code(&self, cue: &'static Cue) -> Found {
        let shown = self.view.page();
        let start = shown.code.first()?.start;
        let end = shown.code.last()?.end;
        let code = &shown.text.text()[start..end];
        let matches = self
            .in_code
            .get_or_init(|| Matches::of(code, &[Scope::ProseAndCode]));
        let found = matches.all(cue).next()?;
        Some(
            shown
                .text
                .source_range(start + found.start..start + found.end),
        )
    }

    /// Searches all hosts at once, one a line, and gives the place of the first that matches.
    fn find_in_hosts(&self, cue: &'static Cue) -> Found {
        let matches = self.in_hosts.get_or_init(|| {
            let lines: String = self
                .hosts()
                .iter()
                .flat_map(|host| [&host.name, "\n"])
                .collect();
            Matches::of(&lines, &[Scope::Hosts])
        });
        let at = matches.all(cue).next()?.start;
        let mut line_end = 0;
        for host in self.hosts() {
            line_end += host.name.len() + 1;
            if at < line_end {
                return Some(host.source.clone());
            }
        }
        None
    }
}
