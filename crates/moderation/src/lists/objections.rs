//! Why an entry that is added by hand is refused. These are pure functions.

use std::fmt::Display;

use serde::Serialize;
use smokejumper_authoring::lint::{self, Code, Diagnostic};
use smokejumper_scan::Origin;
use smokejumper_scan::lists::{Format, List};
use utoipa::ToSchema;

use super::{Backtest, Settings};
use crate::evidence::{Class, Evidence};
use crate::shelf::Shelf;
use crate::{Error, Result};

/// On a small site, fewer are as likely to be spam that nobody has marked.
const FEWEST_AUTHORS: i64 = 3;
pub(super) const HITS_ORDINARY: &str = "hits-ordinary";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct Objection {
    /// Stable, for programs.
    pub code: &'static str,
    pub message: String,
    /// Whether `force` overrules it.
    pub can_be_forced: bool,
}

/// Those that cannot be forced come first.
pub(super) fn against(
    list: &List,
    backtest: &Backtest,
    shelf: &Shelf,
    settings: &Settings,
) -> Vec<Objection> {
    let format = list.format();
    let text = &backtest.entry;
    let mut found = Vec::new();
    let mut object = |code, can_be_forced, message: &dyn Display| {
        found.push(Objection {
            code,
            message: message.to_string(),
            can_be_forced,
        });
    };
    let is_number = format.proven() == Format::BlacklistedNumbers;
    let is_watch = |origin: &Origin| {
        shelf
            .find(&origin.list)
            .and_then(|list| list.file.format)
            .is_some_and(Format::is_experimental)
    };
    let name = |Origin {
                    list, line, entry, ..
                }: &Origin| format!("`{entry}` ({list}, line {line})");

    for diagnostic in &backtest.diagnostics {
        let can_be_forced = match diagnostic.code {
            Code::BadLine | Code::Syntax | Code::MatchesAnything | Code::PatternedNumber => false,
            Code::Skipped | Code::UnknownFact => false,
            Code::NeverMatches => !is_number,
            Code::Scheme | Code::Invisible => true,
            _ => continue,
        };
        object(
            diagnostic.code.name(),
            can_be_forced,
            &format_args!("{}; {}", diagnostic.message, diagnostic.advice),
        );
    }
    if is_number {
        let lists = shelf.with_format(|other| other.proven() == format.proven());
        let same = lint::same_number(
            text,
            &Vec::from_iter(lists.filter_map(|stored| stored.list())),
        );
        let is_itself = |other: &Origin| {
            other.entry == *text && (is_watch(other) || other.list == backtest.list)
        };
        if let Some(other) = same.iter().find(|other| !is_itself(other)) {
            object(
                "same-number",
                false,
                &format_args!("this number is listed already, as {}", name(other)),
            );
        }
    }
    if settings.binding_criteria && !backtest.criteria.met {
        let missed = backtest
            .criteria
            .lines
            .iter()
            .filter(|line| !line.met)
            .map(|line| &*line.name);
        object(
            "criteria",
            false,
            &format_args!(
                "the entry misses the criteria ({}); watch it first",
                Vec::from_iter(missed).join(", ")
            ),
        );
    }
    if let Some(other) = backtest
        .covered_by
        .iter()
        .find(|other| format.is_experimental() || !is_watch(other))
    {
        object(
            "covered",
            true,
            &format_args!("this is caught already, by {}", name(other)),
        );
    }
    if text.starts_with(char::is_whitespace) {
        object("leading-space", true, &"the entry begins with white space");
    }
    for doubt in lint::doubts(list) {
        object(doubt.code, true, &doubt.message);
    }
    if let Some(message) = too_common(&backtest.evidence, settings.most_ordinary) {
        object(HITS_ORDINARY, true, &message);
    }
    found.sort_by_key(|objection| objection.can_be_forced);
    found
}

/// What is worth saying of an entry, and refuses nothing.
pub(super) fn warnings(diagnostics: &[Diagnostic]) -> Vec<String> {
    let is_warning = |it: &&Diagnostic| {
        matches!(
            it.code,
            Code::UnboundedHost | Code::NoLiteral | Code::Backtracking | Code::DoubtfulRule
        )
    };
    diagnostics
        .iter()
        .filter(is_warning)
        .map(|it| format!("{}; {}", it.message, it.advice))
        .collect()
}

pub(super) fn too_common(evidence: &Evidence, most: f64) -> Option<String> {
    let Evidence {
        ordinary,
        ordinary_posts,
        ..
    } = *evidence;
    // The small sum keeps a product that should be whole from falling just short.
    let is_too_many = ordinary as f64 > ordinary_posts as f64 * most + 1e-9;
    let voices = evidence.ordinary_authors + evidence.anonymous;
    (is_too_many && voices >= FEWEST_AUTHORS).then(|| {
        let samples = evidence
            .samples
            .iter()
            .filter(|sample| sample.class == Class::Ordinary)
            .take(3);
        let samples = samples
            .map(|sample| format!("{} on {}: \"{}\"", sample.id, sample.site, sample.context));
        format!(
            "it hits {ordinary} of {ordinary_posts} ordinary posts, such as {}",
            Vec::from_iter(samples).join(" and ")
        )
    })
}

/// Names every objection that stands, so that forcing never overrules one unseen.
pub(super) fn overcome(objections: &[Objection], force: bool) -> Result<()> {
    match objections {
        [first, ..] if !first.can_be_forced => Err(Error::refused(first.code, &first.message)),
        [first, ..] if !force => {
            let all = Vec::from_iter(objections.iter().map(|objection| &*objection.message))
                .join(". Also, ");
            Err(Error::refused(
                first.code,
                format_args!("{all}. Force it if you are sure"),
            ))
        }
        _ => Ok(()),
    }
}
