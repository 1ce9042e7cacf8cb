//! Makes a [`Rule`] of its text, or says why it does not run.

mod checks;
mod key;
mod numbers;
mod patterns;
mod standard;
mod values;
mod vocabulary;

use super::rule::{Check, Rule, Test};
use crate::Verdict;
use crate::yaml::{self, Fault, Node};
use checks::Reader;
pub(super) use key::shortened;
use key::{Pair, pairs_of};

/// In characters.
const LONGEST_REASON: usize = 100;

/// What came of reading a rule. Lines are those of its text.
#[derive(Debug)]
pub struct Reading {
    /// The rule, or why it does not run.
    pub rule: Result<Rule, Idle>,
    /// What may not do what its author meant.
    pub warnings: Vec<Fault>,
}

/// Why a rule does not run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Idle {
    /// It is written wrongly.
    Mistake(Fault),
    /// It needs a fact that posts lack.
    Lacking(Fault),
    /// It only approves, replies or sets flair.
    Harmless,
}

/// Reads the text of one rule.
pub fn read(text: &str) -> Reading {
    let mut reader = Reader::default();
    let rule = mapping_of(text)
        .map_err(Idle::Mistake)
        .and_then(|mapping| rule_of(&mapping, &mut reader));
    let mut warnings = reader.warnings;
    if rule.is_err() {
        warnings.clear();
    }
    Reading { rule, warnings }
}

fn mapping_of(text: &str) -> Result<Node, Fault> {
    let mut documents = yaml::documents(text)
        .map_err(|fault| Fault::new(fault.line, format!("invalid YAML: {}", fault.cause)))?;
    if let Some(second) = documents.get(1) {
        let cause = "a second rule begins here; give one at a time";
        return Err(Fault::new(second.line, cause));
    }
    let cause = "a rule is lines of `key: value`, such as `body: [coupon]` and `action: filter`";
    let mapping = documents.pop().filter(Node::is_mapping);
    mapping.ok_or_else(|| Fault::new(1, cause))
}

fn rule_of(mapping: &Node, reader: &mut Reader) -> Result<Rule, Idle> {
    let pairs = pairs_of(mapping, &mut reader.warnings).map_err(Idle::Mistake)?;
    let verdict = verdict_of(&pairs).map_err(Idle::Mistake)?;
    if verdict.is_none() && vocabulary::has_an_effect(mapping) {
        return Err(Idle::Harmless);
    }
    let rule = acting_rule(pairs, verdict, reader).map_err(Idle::Mistake)?;
    match rule.checks.iter().find_map(Check::lacking) {
        Some(check) => {
            let cause = format!("`{}` asks for a fact that posts lack", check.shown);
            Err(Idle::Lacking(Fault::new(check.line, cause)))
        }
        None => Ok(rule),
    }
}

fn acting_rule(
    mut pairs: Vec<Pair>,
    verdict: Option<Verdict>,
    reader: &mut Reader,
) -> Result<Rule, Fault> {
    standard::fill_in(&mut pairs, &mut reader.warnings)?;
    reader.ignores_quotes = switch(&pairs, "ignore_blockquotes")?.unwrap_or(false);
    let checks = reader.checks_of_rule(&pairs)?;
    let no_action = "the rule has no `action`; write `action: filter` or `action: remove`";
    let verdict = verdict.ok_or_else(|| Fault::new(1, no_action))?;
    if checks.is_empty() {
        return Err(Fault::new(1, "the rule has no check, so it would hit all"));
    }
    let rule = Rule {
        reason: reason_of(&pairs, &checks),
        verdict,
        spares_moderators: switch(&pairs, "moderators_exempt")?.unwrap_or(true),
        checks,
        searches: std::mem::take(&mut reader.searches),
        rate: reader.rate,
    };
    let only_reports = text_under(&pairs, "action") == Some("report");
    if let Some(check) = lone_negated_link(&rule).filter(|_| !only_reports) {
        let cause = "this takes every post with any other link, also in its text; add a check, such as the author's age";
        reader.warnings.push(Fault::new(check.line, cause));
    }
    Ok(rule)
}

/// `None` if it approves, or has no action.
fn verdict_of(pairs: &[Pair]) -> Result<Option<Verdict>, Fault> {
    let Some(pair) = find(pairs, "action") else {
        return Ok(None);
    };
    match &*pair.value.scalar().unwrap_or_default().to_lowercase() {
        "remove" | "spam" => Ok(Some(Verdict::Spam)),
        "filter" | "report" => Ok(Some(Verdict::Suspect)),
        "approve" => Ok(None),
        _ => Err(pair.fault("is remove, spam, filter, report or approve")),
    }
}

/// On Reddit, such a check sees only the one link that was submitted.
fn lone_negated_link(rule: &Rule) -> Option<&Check> {
    let is_type = |check: &&Check| matches!(check.test, Test::Type(_));
    let others = Vec::from_iter(rule.checks.iter().filter(|check| !is_type(check)));
    let ([check], [search]) = (&others[..], &rule.searches[..]) else {
        return None;
    };
    let is_on_links = search.subjects.iter().all(|subject| subject.is_of_link());
    (matches!(check.test, Test::Search(_)) && search.is_negated && is_on_links).then_some(check)
}

/// A rule without a name is called by its checks, so that its weight is its own and outlasts a move in the file.
fn reason_of(pairs: &[Pair], checks: &[Check]) -> String {
    let names = ["name", "action_reason", "report_reason"].into_iter();
    let mut given = names.filter_map(|key| text_under(pairs, key).map(without_placeholders));
    let reason = given.find(|name| !name.is_empty()).unwrap_or_else(|| {
        let shown = Vec::from_iter(checks.iter().map(|check| &*check.shown));
        format!("rule on {}", shown.join(" and "))
    });
    shortened(&reason, LONGEST_REASON)
}

/// A reason has a weight, so it must be the same for every post: `Insult [{{match}}]` is `Insult`.
fn without_placeholders(text: &str) -> String {
    let mut pieces = text.split("{{");
    let mut kept = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        kept += piece.split_once("}}").map_or(piece, |(_, after)| after);
    }
    let had_placeholder = kept.len() != text.len();
    if had_placeholder {
        kept = kept.replace("()", "").replace("[]", "").replace("\"\"", "");
        kept.truncate(kept.trim_end_matches([' ', '\n', '-', ':', ',']).len());
    }
    Vec::from_iter(kept.split_whitespace()).join(" ")
}

fn find<'p>(pairs: &'p [Pair], key: &str) -> Option<&'p Pair> {
    pairs.iter().find(|pair| pair.key == key)
}

fn text_under<'p>(pairs: &'p [Pair], key: &str) -> Option<&'p str> {
    let value = &find(pairs, key)?.value;
    value.scalar().filter(|_| !value.is_null())
}

fn switch(pairs: &[Pair], key: &str) -> Result<Option<bool>, Fault> {
    find(pairs, key).map(Pair::truth).transpose()
}
