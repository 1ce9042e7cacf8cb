//! Whether the stored posts show that an entry belongs on a blacklist.

use std::collections::HashSet;
use std::fmt;

use serde::{Deserialize, Serialize};
use smokejumper_scan::lists::{Format, Topic};
use utoipa::ToSchema;

use super::Thresholds;
use crate::evidence::{Catch, Evidence};
use crate::{DAY, Time};

#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub now: Time,
    /// A true positive that weighed this much was caught well enough without the entry.
    pub threshold: i64,
    pub in_campaign: bool,
    pub in_wave: bool,
}

/// Met if every line is. A watchlist has no lines.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Criteria {
    pub met: bool,
    pub lines: Vec<Line>,
}

/// Met if all the checks of any one of its ways are.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Line {
    pub name: String,
    pub met: bool,
    pub ways: Vec<Vec<Check>>,
}

/// One number beside what it must be.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Check {
    pub what: String,
    pub met: bool,
    pub has: i64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_most: Option<i64>,
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bound, limit) = self
            .at_most
            .map_or(("needs", self.at_least.unwrap_or(0)), |most| {
                ("at most", most)
            });
        write!(f, "{}: {} ({bound} {limit})", self.what, self.has)
    }
}

fn at_least(needed: i64, what: &str, has: i64) -> Check {
    Check {
        what: what.into(),
        met: has >= needed,
        has,
        at_least: Some(needed),
        at_most: None,
    }
}

fn at_most(allowed: i64, what: &str, has: i64) -> Check {
    Check {
        what: what.into(),
        met: has <= allowed,
        has,
        at_least: None,
        at_most: Some(allowed),
    }
}

fn line(name: &str, ways: Vec<Vec<Check>>) -> Line {
    Line {
        name: name.into(),
        met: ways.iter().any(|way| way.iter().all(|check| check.met)),
        ways,
    }
}

pub fn judge(
    needs: &Thresholds,
    format: Format,
    evidence: &Evidence,
    context: Context,
) -> Criteria {
    if format.is_experimental() || format == Format::SpamWhitelist {
        return Criteria {
            met: true,
            lines: Vec::new(),
        };
    }
    let catches = &evidence.true_positives;
    let is_within =
        |days: i64, catch: &Catch| context.now.since(catch.at) <= days.saturating_mul(DAY);
    let within = |days| {
        catches
            .iter()
            .filter(|catch| is_within(days, catch))
            .count() as i64
    };
    let fresh = catches
        .iter()
        .filter(|catch| is_within(needs.recent_days, catch) && catch.weight < context.threshold)
        .count() as i64;
    let authors =
        HashSet::<_>::from_iter(catches.iter().filter_map(|catch| catch.author)).len() as i64;
    let sites = HashSet::<_>::from_iter(catches.iter().map(|catch| catch.site)).len() as i64;

    let tp = |needed| at_least(needed, "true positives", evidence.tp);
    let recent = |needed| {
        at_least(
            needed,
            &format!("true positives in {} days", needs.recent_days),
            within(needs.recent_days),
        )
    };
    let one_fresh = || at_least(1, "fresh true positives", fresh);
    let factor = if format.topic() == Topic::Usernames {
        needs.username_factor
    } else {
        1
    };
    // "More than 20", doubled, is "more than 40".
    let more_than = |least: i64| (least - 1) * factor + 1;
    let mut general = vec![
        vec![tp(needs.tp_with_fresh * factor), one_fresh()],
        vec![
            tp(needs.tp_in_campaign * factor),
            at_least(1, "campaigns", context.in_campaign.into()),
        ],
        vec![recent(more_than(needs.recent_tp))],
        vec![
            tp(more_than(needs.tp_in_all)),
            at_least(
                1,
                &format!("true positives in {} days", needs.latest_days),
                within(needs.latest_days),
            ),
        ],
    ];

    let only = |name, check| line(name, vec![vec![check]]);
    let own_lines = match format.topic() {
        Topic::Links | Topic::Senders => {
            vec![only(
                "several authors",
                at_least(needs.link_authors, "authors of true positives", authors),
            )]
        }
        Topic::Words => {
            // The small sum keeps a product that should be whole from falling just short.
            let allowed =
                (evidence.ordinary_posts as f64 * needs.keyword_most_ordinary + 1e-9) as i64;
            vec![
                only("still in use", recent(needs.keyword_recent_tp)),
                only(
                    "rare in ordinary posts",
                    at_most(allowed, "ordinary posts hit", evidence.ordinary),
                ),
            ]
        }
        Topic::Numbers => {
            let unseen = || at_most(0, "ordinary posts hit", evidence.ordinary);
            general.push(vec![unseen(), tp(needs.number_tp_with_fresh), one_fresh()]);
            general.push(vec![unseen(), recent(needs.number_recent_tp)]);
            general.push(vec![
                unseen(),
                tp(1),
                at_least(1, "running waves", context.in_wave.into()),
            ]);
            Vec::new()
        }
        Topic::Usernames => {
            let sources = [("accounts", authors), ("sites", sites)]
                .map(|(what, has)| vec![at_least(needs.username_sources, what, has)]);
            let namesakes = at_most(
                needs.username_most_ordinary_authors,
                "ordinary authors hit",
                evidence.ordinary_authors,
            );
            vec![
                line("several accounts or sites", sources.into()),
                only("rare among ordinary authors", namesakes),
            ]
        }
        Topic::Websites | Topic::Records | Topic::Rules => Vec::new(),
    };
    // A backtest that was cut short may have missed the false positive.
    let spotless = vec![
        at_most(0, "false positives", evidence.fp),
        at_least(1, "complete backtests", evidence.complete.into()),
    ];
    let lines: Vec<_> = [
        line("no false positive", vec![spotless]),
        line("enough spam", general),
    ]
    .into_iter()
    .chain(own_lines)
    .collect();
    Criteria {
        met: lines.iter().all(|line| line.met),
        lines,
    }
}
