//! The graphs.

use std::cmp::Reverse;

use maud::{Markup, html};
use smokejumper_moderation::tallies::{Group, Grouping};
use smokejumper_moderation::{DAY, Result, Time};

use crate::dashboard::charts::{Chart, REPORTS, Row, SPAM, Series};
use crate::dashboard::frame::Page;
use crate::dashboard::parts::{Tab, figures, tabs};
use crate::dashboard::text::{count, date, percent};
use crate::dashboard::visit::Visit;

const SPANS: [(i64, &str); 3] = [(30, "30 days"), (90, "90 days"), (365, "A year")];
const AUTOFLAGGED: Series = Series {
    name: "Autoflagged",
    class: "flagged",
};
const MEAN: Series = Series {
    name: "Mean",
    class: "tp",
};

fn chart<'a>(
    title: &'a str,
    across: &'a str,
    rows: impl Iterator<Item = (String, Group)>,
) -> Chart<'a> {
    let rows = rows.map(|(label, group)| {
        let counts = [group.reports, group.tp, group.autoflagged];
        let values = counts.map(|count| count as f64).into();
        Row { label, values }
    });
    Chart {
        title,
        across,
        series: &[REPORTS, SPAM, AUTOFLAGGED],
        unit: "",
        rows: rows.collect(),
    }
}

fn in_bucket(groups: &[Group], bucket: i64) -> Group {
    groups
        .binary_search_by_key(&bucket, |group| group.bucket)
        .map_or_else(|_| Group::default(), |at| groups[at])
}

pub(super) fn by_day(groups: &[Group], days: i64, now: Time) -> Markup {
    let rows = (0..days)
        .rev()
        .map(|ago| now.0 / DAY - ago)
        .map(|day| (date(Time(day * DAY)), in_bucket(groups, day)));
    chart("Reports by day", "Day", rows).columns()
}

/// The unreviewed count against, as they do for the floor of automatic flags.
fn accuracy(weights: &[Group]) -> Markup {
    let at_or_above = |least: i64| {
        let heavy = || weights.iter().filter(|group| group.bucket >= least);
        let reports: i64 = heavy().map(|group| group.reports).sum();
        let tp: i64 = heavy().map(|group| group.tp).sum();
        (reports > 0).then(|| Row {
            label: least.to_string(),
            values: vec![100.0 * tp as f64 / reports as f64],
        })
    };
    let rows = (0..=400).step_by(10).filter_map(at_or_above).collect();
    Chart {
        title: "Share confirmed as spam, at or above each weight",
        across: "Weight",
        series: &[SPAM],
        unit: "%",
        rows,
    }
    .columns()
}

pub(in crate::dashboard) fn page(visit: &Visit<'_>) -> Result<Page> {
    let service = visit.service;
    let (days, _) = SPANS
        .into_iter()
        .find(|(days, _)| visit.number("days") == Some(*days))
        .unwrap_or(SPANS[1]);
    let groups = |grouping| service.tallies.groups(visit.actor, grouping, days);
    let daily = groups(Grouping::Day)?;
    let hourly = groups(Grouping::Hour)?;
    let mut sites = groups(Grouping::Site)?;
    let mut reasons = service.weights.reasons(visit.actor)?;
    sites.sort_by_key(|site| Reverse(site.reports));
    reasons.sort_by_key(|reason| Reverse(reason.reports));
    let sum = |part: fn(&Group) -> i64| daily.iter().map(part).sum::<i64>();
    let tp = sum(|day| day.tp);
    let fp = sum(|day| day.fp);
    let sites = sites
        .into_iter()
        .map(|group| (service.sites.host_of_site(group.bucket), group));
    let reasons = reasons
        .into_iter()
        .map(|reason| Row {
            label: reason.name,
            values: vec![reason.reports as f64, reason.tp as f64],
        })
        .collect();
    let has_flags = !service.flags.flagging_turns(visit.actor)?.is_empty();
    let deletions = groups(Grouping::Deletion)?.into_iter().map(|group| Row {
        label: format!("{} flags, {} posts", group.bucket, count(group.reports)),
        values: vec![(group.seconds / group.reports) as f64],
    });
    let body = html! {
        (figures(&[("Reports", count(sum(|day| day.reports))), ("Spam", count(tp)), ("Right, of those with a verdict", percent(tp, tp + fp)), ("Autoflagged", count(sum(|day| day.autoflagged)))][..if has_flags { 4 } else { 3 }]))
        (by_day(&daily, days, service.clock.now()))
        h2.dim { "Over all time" }
        div.pair {
            (accuracy(&groups(Grouping::Weight)?))
            (chart("By hour (UTC)", "Hour", (0..24).map(|hour| (format!("{hour:02}:00"), in_bucket(&hourly, hour)))).columns())
            (Chart { title: "By reason", across: "Reason", series: &[REPORTS, SPAM], unit: "", rows: reasons }.bars())
            (chart("By site", "Site", sites).bars())
            @if has_flags {
                (Chart { title: "Time to deletion by number of flags", across: "Flags", series: &[MEAN], unit: " s", rows: deletions.collect() }.bars())
            }
        }
    };
    let spans = SPANS.map(|(span, label)| Tab {
        href: format!("/graphs?days={span}"),
        label,
        is_current: span == days,
    });
    Ok(Page::new("Graphs", body).with_tools(tabs(spans)))
}
