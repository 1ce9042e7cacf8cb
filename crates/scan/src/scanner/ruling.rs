//! Turns what the rules find into hits.
//!
//! Rules run last, since they may ask for the post's other reasons and for the model's score. One with a rate is
//! only half decided here: it comes back as [`Rated`], for whoever has the history to count.

use std::ops::Range;

use foldhash::HashMap;
use serde::Serialize;
use smokejumper_text::View;

use super::catalog::Key;
use super::findings::{Found, OUT_OF_STEPS};
use super::{Scanner, views};
use crate::rules::{CheckResult, CheckState, Circumstances, Finding, Rate, Rule, Trial};
use crate::{Field, Hit, Incomplete, Origin, Outcome, Post, Verdict};

/// A post meets all the checks of a rule but its rate.
#[derive(Clone, Debug)]
pub struct Rated {
    /// What must be counted.
    pub rate: Rate,
    /// For a rate by domain, those that the post counts towards.
    pub domains: Vec<String>,
    /// What the post gets if the rate holds.
    pub hit: Hit,
    /// What that makes of the post.
    pub verdict: Verdict,
}

/// How one rule fared on a post.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = RuleExplanation))]
pub struct Explanation {
    /// The rule.
    #[serde(flatten)]
    pub origin: Origin,
    /// That of its hits.
    pub reason: String,
    /// Whether all its checks held.
    pub holds: bool,
    /// In the order of the rule. Those under an `any` follow it.
    pub checks: Vec<CheckResult>,
}

impl Explanation {
    /// How many of the checks that must all hold did not.
    pub fn failures(&self) -> usize {
        let is_failure = |it: &&CheckResult| it.depth == 0 && it.state != CheckState::Held;
        self.checks.iter().filter(is_failure).count()
    }

    /// For a rule with a rate, once the post is known to have been hit.
    pub fn settle_as_hit(&mut self) {
        self.holds = true;
        let rates = self
            .checks
            .iter_mut()
            .filter(|it| it.check.starts_with("rate:"));
        for rate in rates {
            rate.state = CheckState::Held;
            rate.seen = None;
        }
    }
}

impl Scanner {
    /// The second half of a scan, after [`scan_views`](Self::scan_views) and whatever else adds reasons.
    #[doc(hidden)]
    pub fn apply_rules<'a>(
        &self,
        post: &'a Post,
        views: &[View<'a>],
        circumstances: Circumstances,
        outcome: &mut Outcome,
    ) -> Vec<Rated> {
        let mut rated = Vec::new();
        let Some(mut trial) = self.trial(post, views, circumstances) else {
            return rated;
        };
        trial.search();
        for finding in trial.findings(false) {
            self.take(finding, post, outcome, &mut rated);
        }
        trial.note_reasons(&outcome.reasons);
        for finding in trial.findings(true) {
            self.take(finding, post, outcome, &mut rated);
        }
        if trial.has_too_many_links() {
            outcome.add_incomplete(Incomplete {
                origin: None,
                field: Field::Body,
                cause: "it has too many links to try the rules on each".into(),
            });
        }
        rated
    }

    /// Says of each rule that runs which of its checks hold, the nearest to holding first. `reasons` are the post's.
    #[doc(hidden)]
    pub fn explain_rules(
        &self,
        post: &Post,
        circumstances: Circumstances,
        reasons: &[String],
    ) -> Vec<Explanation> {
        let views = views(post);
        let Some(mut trial) = self.trial(post, &views, circumstances) else {
            return Vec::new();
        };
        trial.search_all();
        trial.note_reasons(reasons);
        let mut explanations = Vec::new();
        for ((key, checks), rule) in trial.explanations().zip(self.rules()) {
            let mut explanation = Explanation {
                origin: self.catalog.origin(Key(key)),
                reason: rule.reason().into(),
                holds: false,
                checks,
            };
            explanation.holds = explanation.failures() == 0;
            explanations.push(explanation);
        }
        explanations.sort_by_key(|it| (it.failures(), std::cmp::Reverse(it.checks.len())));
        explanations
    }

    /// Those that run.
    #[doc(hidden)]
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.catalog.rules().rules().map(|(_, rule)| &**rule)
    }

    /// Where the rules without a rate hit `post`. Adds the work of each to `steps`.
    pub(super) fn measure_rules(
        &self,
        post: &Post,
        steps: &mut HashMap<Key, u64>,
    ) -> Vec<(Key, Field, Range<usize>)> {
        let views = views(post);
        let Some(mut trial) = self.trial(post, &views, Circumstances::default()) else {
            return Vec::new();
        };
        trial.count_steps();
        trial.search();
        for (key, spent) in trial.steps() {
            *steps.entry(Key(key)).or_default() += spent;
        }
        let findings = trial.findings(false).into_iter();
        let hits = findings.filter_map(|finding| {
            let place = finding.place.filter(|_| finding.rule.rate.is_none())?;
            Some((
                Key(finding.key),
                place.field.unwrap_or(Field::Body),
                place.range,
            ))
        });
        hits.collect()
    }

    /// `None` if there are no rules.
    fn trial<'f, 'a>(
        &self,
        post: &'a Post,
        views: &'f [View<'a>],
        circumstances: Circumstances,
    ) -> Option<Trial<'_, 'f, 'a>> {
        let book = self.catalog.rules();
        let undoes = self.sees_through_disguises;
        (book.len() > 0).then(|| Trial::new(book, post, views, circumstances, undoes))
    }

    fn take(
        &self,
        finding: Finding<'_>,
        post: &Post,
        outcome: &mut Outcome,
        rated: &mut Vec<Rated>,
    ) {
        let Finding { rule, domains, .. } = finding;
        let list = self.catalog.list_of(Key(finding.key));
        if !list.usage.limits.cover(post) {
            return;
        }
        let origin = Some(self.catalog.origin(Key(finding.key)));
        let Some(place) = finding.place else {
            return outcome.add_incomplete(Incomplete {
                origin,
                field: Field::Body,
                cause: OUT_OF_STEPS.into(),
            });
        };
        let found = Found {
            range: place.range,
            disguises: place.disguises,
        };
        let reason = match &*list.reason {
            "" => &rule.reason,
            configured => configured,
        };
        let is_on_trial = list.is_experimental || found.is_weak();
        let mut hit = found.to_hit(post, place.field.unwrap_or(Field::Body), reason, origin);
        hit.experimental = is_on_trial || hit.reason.starts_with("potentially ");
        let verdict = match is_on_trial {
            true => Verdict::Suspect,
            false => rule.verdict,
        };
        match rule.rate {
            Some(rate) => rated.push(Rated {
                rate,
                domains,
                hit,
                verdict,
            }),
            None => outcome.insert_hit(hit, verdict),
        }
    }
}
