//! Says of each check of a rule whether it held, and what it saw.

use serde::Serialize;

use super::book::Listed;
use super::read::shortened;
use super::rule::{Check, Quantity, Test};
use super::trial::{Trial, Truth, is_spared};
use crate::Field;

/// In characters.
const LONGEST_QUOTE: usize = 80;

/// What came of one check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct CheckResult {
    /// Its key and its value, shortened.
    pub check: String,
    /// Whether it held.
    pub state: CheckState,
    /// What it saw, such as `found “coupon”` or `it is 3 hours`. It never quotes an e-mail or IP address.
    pub seen: Option<String>,
    /// How many `any` it stands in.
    pub depth: usize,
}

/// Whether a check held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum CheckState {
    /// It did.
    Held,
    /// It did not.
    Failed,
    /// It could not be told, so it did not hold.
    Unknown,
}

impl CheckState {
    /// In a few words.
    pub fn label(self) -> &'static str {
        ["held", "did not hold", "unknown"][self as usize]
    }
}

impl Trial<'_, '_, '_> {
    /// For each rule, its key and its checks. Of the tries for several links, that in which most held is shown.
    pub(crate) fn explanations(&self) -> impl Iterator<Item = (u64, Vec<CheckResult>)> {
        self.book.rules.iter().map(|listed| {
            let failures = |link: &Option<usize>| {
                let truths = listed
                    .rule
                    .checks
                    .iter()
                    .map(|it| self.truth(listed, it, *link));
                truths.filter(|it| !matches!(it, Truth::Holds(_))).count()
            };
            let link = self.tries(listed).min_by_key(failures).flatten();
            let mut results = Vec::new();
            self.explain(listed, &listed.rule.checks, link, 0, &mut results);
            if is_spared(&listed.rule, &self.facts) {
                results.push(CheckResult {
                    check: "the author is no moderator".into(),
                    state: CheckState::Failed,
                    seen: None,
                    depth: 0,
                });
            }
            (listed.key, results)
        })
    }

    fn explain(
        &self,
        listed: &Listed,
        checks: &[Check],
        link: Option<usize>,
        depth: usize,
        results: &mut Vec<CheckResult>,
    ) {
        for check in checks {
            let (state, seen) = match self.truth(listed, check, link) {
                _ if matches!(check.test, Test::Rate) => (
                    CheckState::Unknown,
                    Some("it depends on other posts".into()),
                ),
                Truth::Holds(_) => (CheckState::Held, self.seen(listed, check, link)),
                Truth::Fails => (CheckState::Failed, self.seen(listed, check, link)),
                Truth::Unknown => (CheckState::Unknown, Some("the post does not say".into())),
                Truth::GivenUp => (CheckState::Unknown, Some("it took too many steps".into())),
            };
            results.push(CheckResult {
                check: check.shown.clone(),
                state,
                seen,
                depth,
            });
            if let Test::Any(groups) = &check.test {
                for group in groups {
                    self.explain(listed, group, link, depth + 1, results);
                }
            }
        }
    }

    fn seen(&self, listed: &Listed, check: &Check, link: Option<usize>) -> Option<String> {
        match check.test {
            Test::Search(search) => {
                let place = self.matches.best(listed.first_search + search, link)?;
                let is_private =
                    |field: &Field| matches!(field, Field::AuthorEmail | Field::AuthorIp);
                let field = place.field.filter(|field| !is_private(field))?;
                let text = self.facts.post.field(field)?.get(place.range.clone())?;
                Some(format!("found “{}”", shortened(text, LONGEST_QUOTE)))
            }
            Test::Compare(quantity, _) => {
                let value = self.facts.quantity(quantity)?;
                Some(match quantity {
                    Quantity::AccountAge | Quantity::SeenFor => {
                        format!("it is {}", time(value as u64))
                    }
                    Quantity::Learned => format!("it is {value:.2}"),
                    _ => format!("it is {value}"),
                })
            }
            Test::Script { .. } => Some(format!("it is {}", self.facts.script()?.full_name())),
            _ => None,
        }
    }
}

fn time(seconds: u64) -> String {
    let (count, unit) = match seconds {
        ..120 => (seconds, "second"),
        120..7_200 => (seconds / 60, "minute"),
        7_200..172_800 => (seconds / 3_600, "hour"),
        _ => (seconds / 86_400, "day"),
    };
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {unit}{plural}")
}
