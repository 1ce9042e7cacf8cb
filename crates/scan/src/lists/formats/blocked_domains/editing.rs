//! Edits a list of domains in the style that it has, so that its own tool can still read it.

use std::ops::Range;

use super::items::{Item, Style, items};
use super::{mastodon, name};
use crate::lists::edit::{Addition, Change, Lines, Parted, Planned, Sheet, remark_after_hash};
use crate::lists::spec::Pasted;

pub(in crate::lists::formats) const LINES: Lines = Lines {
    new_line,
    further_lines,
    without_entry,
    with_changes,
    with_remark: |line, remark| remark_after_hash(line, remark).filter(|_| takes_comment(line)),
    ..Lines::PLAIN
};

/// A line of any style means its domain.
pub(in crate::lists::formats) fn pasted(line: &str) -> Pasted<'_> {
    let domains = Vec::from_iter(items(line).flat_map(|item| Vec::from_iter(item.domains())));
    let [Ok(domain)] = &domains[..] else {
        return Pasted {
            entry: line.trim().to_lowercase().into(),
            comment: None,
        };
    };
    Pasted {
        entry: domain.clone(),
        comment: Pasted::cut_at("#", line)
            .comment
            .filter(|_| takes_comment(line)),
    }
}

fn takes_comment(line: &str) -> bool {
    items(line).all(|item| matches!(item.style, Style::Bare | Style::Hosts(_)))
}

/// Like the last line that lists a domain.
fn new_line(addition: &Addition<'_>) -> String {
    let domain = addition.text;
    let text = addition.sheet.text();
    let lists_a_domain = |item: &Item<'_>| item.domains().any(|domain| domain.is_ok());
    let Some(model) = items(&text).filter(lists_a_domain).last() else {
        let is_adblock = items(&format!("{text}\n{domain}")).any(|it| it.style == Style::OtherRule);
        return if is_adblock {
            host_rule(domain)
        } else {
            domain.into()
        };
    };
    match model.style {
        Style::Bare => domain.into(),
        Style::Hosts(address) => format!("{address} {domain}"),
        Style::HostRule | Style::OtherRule => host_rule(domain),
        Style::Row(columns) => columns.row_like(model.line, domain),
    }
}

fn host_rule(domain: &str) -> String {
    format!("||{domain}^")
}

fn further_lines(sheet: &Sheet, at: usize) -> usize {
    let line = sheet.line(at);
    if !items(&line).any(|item| matches!(item.style, Style::Row(_))) {
        return 0;
    }
    let later = (at + 1..sheet.line_count()).map(|at| sheet.line(at));
    mastodon::further_lines(&line, later)
}

fn without_entry(line: &str, domain: &str) -> Option<Parted> {
    let shared = SharedLine::of(line)?;
    let is_it = |name: &&str| name::domain(name).is_ok_and(|it| it == domain);
    let at = shared.names.iter().rposition(is_it)?;
    let mut others = shared.names.clone();
    let name = others.remove(at);
    Some(Parted {
        rest: shared.with_names(&others),
        alone: format!("{}{name}", &line[..shared.place.start]),
    })
}

fn with_changes(line: &str, on_line: &[Planned<'_>]) -> Option<String> {
    let shared = SharedLine::of(line)?;
    let mut changes = on_line.iter().map(|planned| planned.change);
    let mut kept = shared.names.clone();
    kept.retain(|name| name::domain(name).is_err() || changes.next() == Some(Change::Keep));
    Some(if kept.is_empty() {
        String::new()
    } else {
        shared.with_names(&kept)
    })
}

/// A line of a hosts file that has several names.
struct SharedLine<'a> {
    line: &'a str,
    names: Vec<&'a str>,
    /// From the first name to the last.
    place: Range<usize>,
}

impl<'a> SharedLine<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let item = items(line).find(|item| matches!(item.style, Style::Hosts(_)))?;
        let all = item.names.ok()?;
        let start = all.as_ptr().addr() - line.as_ptr().addr();
        let names = Vec::from_iter(all.split_whitespace());
        (names.len() > 1).then_some(Self {
            line,
            names,
            place: start..start + all.len(),
        })
    }

    fn with_names(&self, names: &[&str]) -> String {
        let mut line = self.line.to_owned();
        line.replace_range(self.place.clone(), &names.join(" "));
        line
    }
}
