//! Tries the rules of a book on one post.

use std::collections::BTreeSet;
use std::sync::Arc;

use foldhash::HashMap;
use smokejumper_text::links::host_of;
use smokejumper_text::{Disguises, View, public_suffix};

use super::book::{Listed, Numbered, Rulebook};
use super::facts::{Circumstances, Facts};
use super::matches::{Matches, Place};
use super::rule::{Check, Flag, Quantity, RateKey, Rule, Subject, Test};
use crate::{Post, sender};

/// What came of one check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    Holds(Place),
    Fails,
    /// The post does not say.
    Unknown,
    /// A pattern ran out of steps.
    GivenUp,
}

impl Truth {
    fn of(holds: Option<bool>) -> Self {
        match holds {
            Some(true) => Self::Holds(Place::default()),
            Some(false) => Self::Fails,
            None => Self::Unknown,
        }
    }
}

/// A rule that holds, but for any rate, or that could not be finished.
pub(crate) struct Finding<'b> {
    pub(crate) key: u64,
    pub(crate) rule: &'b Arc<Rule>,
    /// `None` if it was given up.
    pub(crate) place: Option<Place>,
    /// For a rate by domain, the registered domains of the links that it holds for.
    pub(crate) domains: Vec<String>,
}

pub(crate) struct Trial<'b, 'f, 'a> {
    pub(super) book: &'b Rulebook,
    pub(super) facts: Facts<'f, 'a>,
    pub(super) matches: Matches<'b>,
}

impl<'b, 'f, 'a> Trial<'b, 'f, 'a> {
    /// Nothing is searched yet. `views` are those of `post`.
    pub(crate) fn new(
        book: &'b Rulebook,
        post: &'a Post,
        views: &'f [View<'a>],
        circumstances: Circumstances,
        sees_through_disguises: bool,
    ) -> Self {
        let facts = Facts::new(post, views, circumstances, sees_through_disguises);
        Self {
            book,
            matches: Matches::new(book, &facts),
            facts,
        }
    }

    /// Searches for the patterns of the rules that nothing quicker rules out.
    pub(crate) fn search(&mut self) {
        let Self {
            book,
            facts,
            matches,
        } = self;
        let wanted = |search: Numbered| may_hold(&book.rules[search.rule].rule, facts);
        matches.search_post(facts, &wanted);
    }

    /// Searches for all patterns, so that every check can be explained.
    pub(crate) fn search_all(&mut self) {
        self.matches.search_post(&self.facts, &|_| true);
    }

    /// A disguise changes the name of a reason, but not what a rule means by it.
    pub(crate) fn note_reasons(&mut self, reasons: &[String]) {
        for reason in reasons {
            let undisguised = reason.strip_prefix("disguised ");
            for name in [reason.as_str()].into_iter().chain(undisguised) {
                self.matches.search_name(Subject::Reason, name, &|_| true);
            }
        }
    }

    /// Has the searches to come count their steps.
    pub(crate) fn count_steps(&mut self) {
        self.matches.steps = Some(HashMap::default());
    }

    /// By the key of each rule that took any.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (u64, u64)> {
        let by_rule = self.matches.steps.iter().flatten();
        by_rule.map(|(&rule, &steps)| (self.book.rules[rule].key, steps))
    }

    pub(crate) fn has_too_many_links(&self) -> bool {
        self.facts.has_too_many_links()
    }

    /// Those of the rules that ask for other reasons, or of those that do not.
    pub(crate) fn findings(&self, with_reasons: bool) -> Vec<Finding<'b>> {
        let is_open = |listed: &&Listed| {
            listed.needs_reasons == with_reasons
                && listed.gate.is_none_or(|gate| self.matches.may_have(gate))
                && may_hold(&listed.rule, &self.facts)
        };
        let open = self.book.rules.iter().filter(is_open);
        open.filter_map(|listed| self.finding(listed)).collect()
    }

    fn finding(&self, listed: &'b Listed) -> Option<Finding<'b>> {
        let rule = &listed.rule;
        let is_by_domain = rule.rate.is_some_and(|rate| rate.by == RateKey::Domain);
        let mut best: Option<Place> = None;
        let mut domains = BTreeSet::new();
        let mut has_given_up = false;
        for link in self.tries(listed) {
            match self.all(listed, &rule.checks, link) {
                Truth::Holds(place) => {
                    domains.extend(link.filter(|_| is_by_domain).and_then(|it| self.domain(it)));
                    best = best.into_iter().chain([place]).min_by_key(Place::rank);
                }
                Truth::GivenUp => has_given_up = true,
                Truth::Fails | Truth::Unknown => {}
            }
        }
        (best.is_some() || has_given_up).then(|| Finding {
            key: listed.key,
            rule,
            place: best,
            domains: domains.into_iter().collect(),
        })
    }

    /// The links that the rule is tried for. Without a sure one, it is tried for none as well.
    pub(super) fn tries(&self, listed: &Listed) -> impl Iterator<Item = Option<usize>> + use<> {
        let links = listed.is_by_link.then(|| self.facts.links());
        let without_link = links.is_none_or(|links| links.count == 0).then_some(None);
        let count = links.map_or(0, |links| links.tried.len());
        without_link.into_iter().chain((0..count).map(Some))
    }

    /// The place is that of the check which shows best, with the disguises of them all.
    pub(super) fn all(&self, listed: &Listed, checks: &[Check], link: Option<usize>) -> Truth {
        let mut best = Place::default();
        let mut disguises = Disguises::NONE;
        let mut has_given_up = false;
        for check in checks {
            match self.truth(listed, check, link) {
                Truth::Holds(mut place) => {
                    disguises |= std::mem::take(&mut place.disguises);
                    if place.rank() < best.rank() {
                        best = place;
                    }
                }
                Truth::GivenUp => has_given_up = true,
                other => return other,
            }
        }
        match has_given_up {
            true => Truth::GivenUp,
            false => Truth::Holds(Place { disguises, ..best }),
        }
    }

    pub(super) fn truth(&self, listed: &Listed, check: &Check, link: Option<usize>) -> Truth {
        let facts = &self.facts;
        match &check.test {
            Test::Search(search) => self.search_truth(listed, *search, link),
            Test::Type(wanted) => Truth::of(Some(facts.is_of_type(*wanted))),
            Test::Is(flag, wanted) => Truth::of(facts.flag(*flag).map(|is| is == *wanted)),
            Test::Compare(Quantity::Links, comparison) => {
                let links = facts.links();
                if !comparison.holds_for(links.count as f64) {
                    return Truth::Fails;
                }
                let mut sure = links.tried.iter().filter(|link| link.is_sure);
                let first = sure
                    .next()
                    .map(|link| Place::of_link(link, Disguises::NONE));
                let written = links.count - links.disguised;
                Truth::Holds(Place {
                    disguises: match comparison.holds_for(written as f64) {
                        true => Disguises::NONE,
                        false => links.disguises,
                    },
                    ..first.unwrap_or_default()
                })
            }
            Test::Compare(quantity, comparison) => {
                Truth::of(facts.quantity(*quantity).map(|it| comparison.holds_for(it)))
            }
            Test::Script {
                scripts,
                is_negated,
            } => Truth::of(
                facts
                    .script()
                    .map(|it| scripts.contains(&it) != *is_negated),
            ),
            Test::Address { ranges, is_negated } => {
                let address = sender::address_of(&facts.post.author);
                let is_in = |address| ranges.iter().any(|range| range.contains(&address));
                Truth::of(address.map(|address: std::net::IpAddr| is_in(address) != *is_negated))
            }
            Test::Any(groups) => self.any(listed, groups, link),
            Test::Rate => Truth::of(Some(true)),
            Test::Lacking => Truth::Unknown,
        }
    }

    fn any(&self, listed: &Listed, groups: &[Vec<Check>], link: Option<usize>) -> Truth {
        let truths = groups.iter().map(|group| self.all(listed, group, link));
        let best = truths.min_by_key(|truth| match truth {
            Truth::Holds(place) => place.doubt(),
            Truth::GivenUp => 3,
            Truth::Fails => 4,
            Truth::Unknown => 5,
        });
        best.unwrap_or(Truth::Fails)
    }

    fn search_truth(&self, listed: &Listed, own: usize, link: Option<usize>) -> Truth {
        let search = &listed.rule.searches[own];
        let number = listed.first_search + own;
        let is_on_links = search.subjects.iter().any(|subject| subject.is_of_link());
        let link = link.filter(|_| is_on_links);
        match self.matches.best(number, link) {
            Some(_) if search.is_negated => return Truth::Fails,
            Some(place) => return Truth::Holds(place.clone()),
            None if self.matches.has_given_up(number) => return Truth::GivenUp,
            None => {}
        }
        let link = link.map(|link| &self.facts.links().tried[link]);
        let is_known = |&subject: &Subject| match subject.field() {
            Some(field) => self.facts.view(field).is_some(),
            None if subject.is_of_link() => link.is_some(),
            None => subject == Subject::Reason || self.facts.name(subject).is_some(),
        };
        match link {
            _ if !search.subjects.iter().any(is_known) => Truth::Unknown,
            _ if !search.is_negated => Truth::Fails,
            Some(link) if !link.is_sure => Truth::Unknown,
            Some(link) => Truth::Holds(Place::of_link(link, Disguises::NONE)),
            None => Truth::Holds(Place::default()),
        }
    }

    fn domain(&self, link: usize) -> Option<String> {
        let link = &self.facts.links().tried[link];
        let host = host_of(&link.url).filter(|_| link.is_sure)?;
        let is_address = host.parse::<std::net::IpAddr>().is_ok();
        let registered = public_suffix::domain(&host).filter(|_| !is_address);
        Some(registered.unwrap_or(&host).to_owned())
    }
}

pub(super) fn is_spared(rule: &Rule, facts: &Facts<'_, '_>) -> bool {
    rule.spares_moderators && facts.flag(Flag::Moderator) == Some(true)
}

/// By what is known without reading the post's text.
fn may_hold(rule: &Rule, facts: &Facts<'_, '_>) -> bool {
    use Quantity::{AccountAge, GoodPosts, Learned, Reputation, SeenFor};
    let may_hold = |check: &Check| match check.test {
        Test::Type(wanted) => facts.is_of_type(wanted),
        Test::Is(flag, wanted) => facts.flag(flag) == Some(wanted),
        Test::Compare(it @ (AccountAge | GoodPosts | Learned | Reputation | SeenFor), bound) => {
            facts.quantity(it).is_some_and(|it| bound.holds_for(it))
        }
        _ => true,
    };
    !is_spared(rule, facts) && rule.checks.iter().all(may_hold)
}
