//! Each line of the criteria, on both sides of its boundary.

use smokejumper_scan::lists::Format::{self, *};

use super::*;
use crate::evidence::{Catch, Evidence, Record};
use crate::{DAY, Time};

const NOW: Time = Time(1000 * DAY);
const SIX_MONTHS: i64 = 183 * DAY;

#[derive(Clone)]
struct Case(Format, Evidence, Context);

/// True positives of one age and weight, each by another author.
fn case(format: Format, tp: u8, age: i64, weight: i64) -> Case {
    let context = Context {
        now: NOW,
        threshold: 280,
        in_campaign: false,
        in_wave: false,
    };
    Case(
        format,
        Evidence {
            complete: true,
            ordinary_posts: 30_000,
            ..Evidence::default()
        },
        context,
    )
    .plus(tp, age, weight)
}

impl Case {
    fn plus(mut self, tp: u8, age: i64, weight: i64) -> Self {
        for _ in 0..tp {
            self.1.tp += 1;
            let report = self.1.tp;
            let author = Some([self.1.tp as u8; 16]);
            self.1.true_positives.push(Catch {
                report,
                at: Time(NOW.0 - age),
                weight,
                site: 1,
                author,
            });
        }
        self
    }

    fn with(mut self, change: impl FnOnce(&mut Evidence, &mut Context)) -> Self {
        change(&mut self.1, &mut self.2);
        self
    }

    fn by_one_author(self) -> Self {
        self.with(|evidence, _| {
            evidence
                .true_positives
                .iter_mut()
                .for_each(|catch| catch.author = Some([0; 16]))
        })
    }

    fn is_met(&self) -> bool {
        judge(&Thresholds::default(), self.0, &self.1, self.2).met
    }
}

#[track_caller]
fn boundary<T>(case: impl Fn(T) -> Case, met: T, unmet: T) {
    assert_eq!((case(met).is_met(), case(unmet).is_met()), (true, false));
}

#[test]
fn the_general_criteria() {
    let site = |tp, age, weight| case(BlacklistedWebsites, tp, age, weight);
    boundary(|tp| site(tp, 0, 0), 5, 4);
    boundary(|age| site(5, age, 0), SIX_MONTHS, SIX_MONTHS + 1);
    boundary(|weight| site(5, 0, weight), 279, 280);
    boundary(
        |tp| site(tp, 900 * DAY, 280).with(|_, context| context.in_campaign = true),
        3,
        2,
    );
    boundary(
        |is_in| site(3, 0, 0).with(|_, context| context.in_campaign = is_in),
        true,
        false,
    );
    boundary(|tp| site(tp, SIX_MONTHS, 280), 21, 20);
    boundary(|age| site(21, age, 280), SIX_MONTHS, SIX_MONTHS + 1);
    boundary(|tp| site(tp, 900 * DAY, 280).plus(1, 0, 280), 30, 29);
    boundary(
        |age| site(30, 900 * DAY, 280).plus(1, age, 280),
        30 * DAY,
        30 * DAY + 1,
    );
}

#[test]
fn every_blacklist_needs_a_whole_backtest_without_a_false_positive() {
    for format in
        Format::all().filter(|&format| !format.is_experimental() && format != SpamWhitelist)
    {
        boundary(
            |fp| case(format, 50, 0, 0).with(|evidence, _| evidence.fp = fp),
            0,
            1,
        );
        boundary(
            |complete| case(format, 50, 0, 0).with(|evidence, _| evidence.complete = complete),
            true,
            false,
        );
    }
    assert!(
        case(WatchedKeywords, 0, 0, 0)
            .with(|evidence, _| evidence.fp = 9)
            .is_met()
    );
}

#[test]
fn link_lists_need_two_authors() {
    boundary(
        |others| {
            case(SpamBlacklist, 5, 0, 0)
                .by_one_author()
                .plus(others, 0, 0)
        },
        1,
        0,
    );
}

#[test]
fn keywords_must_be_in_use_and_rare_in_ordinary_posts() {
    boundary(
        |recent| case(BadKeywords, 5, 900 * DAY, 0).plus(recent, 0, 0),
        2,
        1,
    );
    boundary(
        |ordinary| case(BadKeywords, 5, 0, 0).with(|evidence, _| evidence.ordinary = ordinary),
        3,
        4,
    );
}

#[test]
fn a_number_that_no_ordinary_post_has_needs_less() {
    let number = |tp, weight| case(BlacklistedNumbers, tp, 0, weight);
    boundary(|tp| number(tp, 0), 2, 1);
    boundary(|weight| number(2, weight), 279, 280);
    boundary(|tp| number(tp, 280), 6, 5);
    boundary(
        |tp| number(tp, 280).with(|_, context| context.in_wave = true),
        1,
        0,
    );
    boundary(
        |ordinary| number(4, 0).with(|evidence, _| evidence.ordinary = ordinary),
        0,
        1,
    );
    assert!(
        number(5, 0)
            .with(|evidence, _| evidence.ordinary = 1)
            .is_met()
    );
}

#[test]
fn usernames_need_twice_as_much_from_several_sources() {
    let name = |tp, weight| case(BlacklistedUsernames, tp, 0, weight);
    boundary(|tp| name(tp, 0), 10, 9);
    boundary(
        |tp| name(tp, 280).with(|_, context| context.in_campaign = true),
        6,
        5,
    );
    boundary(|tp| name(tp, 280), 41, 40);
    boundary(|old| name(1, 280).plus(old, 900 * DAY, 280), 60, 59);
    boundary(
        |others| name(10, 0).by_one_author().plus(others, 0, 0),
        1,
        0,
    );
    boundary(
        |site| {
            name(10, 0)
                .by_one_author()
                .with(|evidence, _| evidence.true_positives[0].site = site)
        },
        2,
        1,
    );
    boundary(
        |namesakes| name(10, 0).with(|evidence, _| evidence.ordinary_authors = namesakes),
        2,
        3,
    );
}

#[test]
fn upkeep_runs_both_ways() {
    use Upkeep::*;
    let year = 365 * DAY;
    let cases = [
        (BadKeywords, 19, 1, None, 0, None),
        (BadKeywords, 18, 1, None, 0, Some(Demote)),
        (BadKeywords, 19, 1, Some(0.999), 0, None),
        (BadKeywords, 19, 1, Some(1.0), 0, Some(Demote)),
        (BlacklistedUsernames, 99, 0, None, 0, None),
        (BlacklistedUsernames, 99, 1, None, 0, Some(Demote)),
        (WatchedKeywords, 1, 0, None, year - 1, Some(Promote)),
        (WatchedKeywords, 1, 1, None, year - 1, None),
        (WatchedKeywords, 1, 0, None, year, Some(Remove)),
        (WatchedKeywords, 0, 0, None, 0, Some(Remove)),
    ];
    for (format, tp, fp, rate, age, want) in cases {
        let record = Record {
            tp,
            fp,
            last_tp_at: (tp > 0).then_some(Time(NOW.0 - age)),
            ..Record::default()
        };
        assert_eq!(
            upkeep(
                &Thresholds::default(),
                format,
                &record,
                rate,
                Some(Time(0)),
                NOW
            ),
            want,
            "{format} {tp} {fp}"
        );
    }
}
