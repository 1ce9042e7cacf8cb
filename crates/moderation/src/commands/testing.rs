//! Commands that try a text.

use serde::Deserialize;
use smokejumper_authoring::{lint, sample};
use smokejumper_learn::{EvidenceKind, Learned, is_models_reason};
use smokejumper_scan::dns::Query;
use smokejumper_scan::{Kind, Post};

use super::{Call, Command};
use crate::reports::ReportedHit;
use crate::{Actor, Error, Result, Role};

const MOST_HITS: usize = 12;
/// In characters.
const LONGEST_QUOTE: usize = 120;

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command] = &[
    Command { names: &["test", "test-q", "test-a", "test-t", "test-u"], role: None, usage: "TEXT", run: test,
        help: "says what would catch it; -q, -a, -t and -u try a question, an answer, a title or a name, and site=HOST may come first" },
    Command { names: &["test-json"], role: None, usage: "JSON", run: test_json,
        help: "the same for title, body, username, type, reputation and score" },
    Command { names: &["bisect", "what", "bisect-number"], role: Some(Role::Reviewer), usage: "TEXT", run: bisect,
        help: "lists the entries that match, with file and line" },
    Command { names: &["normalize-number", "deobfuscate-number"], role: None, usage: "TEXT", run: normalize_number,
        help: "gives the digits that a number is matched by" },
    Command { names: &["dig", "ns"], role: Some(Role::Reviewer), usage: "DOMAIN", run: dig,
        help: "gives its addresses or, as ns, its name servers" },
];

fn quote(text: &str) -> String {
    let more = if text.chars().nth(LONGEST_QUOTE).is_some() {
        "…"
    } else {
        ""
    };
    text.chars()
        .take(LONGEST_QUOTE)
        .chain(more.chars())
        .collect()
}

fn listed(mut lines: Vec<String>) -> String {
    let more = lines.len().saturating_sub(MOST_HITS);
    lines.truncate(MOST_HITS);
    lines.extend((more > 0).then(|| format!("and {more} more")));
    lines.join("; ")
}

fn entry_of(hit: &ReportedHit) -> Option<String> {
    Some(format!(
        "`{}` ({}, line {})",
        quote(hit.entry.as_ref()?),
        hit.list.as_ref()?,
        hit.line?
    ))
}

fn evidence_of(learned: &Learned) -> String {
    let pieces = learned.evidence.iter().map(|piece| match piece.kind {
        EvidenceKind::Word => format!("\"{}\"", quote(&piece.text).replace('.', "[.]")),
        EvidenceKind::Host => quote(&piece.text).replace('.', "[.]"),
        EvidenceKind::Trait => piece.text.clone(),
    });
    Vec::from_iter(pieces).join(", ")
}

pub(super) fn explain(hits: &[ReportedHit], learned: Option<&Learned>) -> String {
    let lines = hits.iter().map(|hit| {
        if let Some(learned) = learned.filter(|_| is_models_reason(&hit.reason)) {
            return format!(
                "{} (score {:.2}): {}",
                hit.reason,
                learned.score,
                evidence_of(learned)
            );
        }
        let text = hit
            .text
            .as_deref()
            .filter(|text| !text.is_empty())
            .map(|text| format!(": \"{}\"", quote(text)));
        let by = entry_of(hit).map(|entry| format!(" by {entry}"));
        format!(
            "{}{}{}",
            hit.reason,
            text.unwrap_or_default(),
            by.unwrap_or_default()
        )
    });
    listed(lines.collect())
}

fn hits_of(call: &Call<'_>, post: &Post) -> Result<Vec<ReportedHit>> {
    ReportedHit::all(
        &call
            .service
            .judge
            .scan(&Actor::reader(), post)?
            .outcome
            .hits,
    )
}

fn verdict_on(call: &Call<'_>, post: &Post) -> Result<String> {
    let judged = call.service.judge.scan(&Actor::reader(), post)?;
    let hits = ReportedHit::all(&judged.outcome.hits)?;
    Ok(if hits.is_empty() {
        "That would not be caught.".into()
    } else {
        format!("Caught for {}", explain(&hits, judged.learned.as_ref()))
    })
}

fn test(call: &Call<'_>) -> Result<String> {
    let sited = call
        .argument
        .strip_prefix("site=")
        .and_then(|rest| rest.split_once(' '));
    let text = sited.map_or(call.argument, |(_, text)| text);
    let mut post = sample::post_of(text);
    let only = call.name.strip_prefix("test-");
    if only.is_some() {
        post.title = (only == Some("t")).then(|| text.into());
        post.author.name = (only == Some("u")).then(|| text.into());
        post.author.url = None;
    }
    match only {
        Some("q") => post.kind = Kind::Question,
        Some("a") => post.kind = Kind::Answer,
        Some(_) => post.body.clear(),
        None => {}
    }
    post.site = sited.map(|(site, _)| site.into());
    post.author.reputation = Some(1);
    verdict_on(call, &post)
}

fn test_json(call: &Call<'_>) -> Result<String> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Given {
        title: Option<String>,
        body: Option<String>,
        username: Option<String>,
        r#type: Option<String>,
        reputation: Option<i64>,
        score: Option<i64>,
    }

    let given: Given = serde_json::from_str(call.argument).map_err(Error::invalid)?;
    let mut post = Post::new(given.body.unwrap_or_default());
    post.kind = if given.r#type.as_deref() == Some("answer") {
        Kind::Answer
    } else {
        Kind::Question
    };
    post.title = given.title;
    post.score = given.score;
    post.author.name = given.username;
    post.author.reputation = given.reputation;
    verdict_on(call, &post)
}

fn bisect(call: &Call<'_>) -> Result<String> {
    let mut entries = Vec::new();
    for entry in hits_of(call, &sample::post_of(call.argument))?
        .iter()
        .filter_map(entry_of)
    {
        if !entries.contains(&entry) {
            entries.push(entry);
        }
    }
    Ok(if entries.is_empty() {
        "No entry matches that.".into()
    } else {
        format!("Matched by {}", listed(entries))
    })
}

fn dig(call: &Call<'_>) -> Result<String> {
    let resolver = call
        .service
        .judge
        .look_up
        .as_ref()
        .ok_or_else(|| Error::refused("no_resolver", "no DNS resolver is configured"))?;
    let query = Query::about(call.argument.trim());
    let found = resolver
        .look_up(std::slice::from_ref(&query))
        .get(&query.host)
        .cloned()
        .unwrap_or_default();
    let records = if call.name == "ns" {
        found.name_servers
    } else {
        found.addresses.iter().map(ToString::to_string).collect()
    };
    let records = if records.is_empty() {
        found.failures
    } else {
        records
    };
    Ok(format!(
        "{}: {}",
        quote(&query.host),
        if records.is_empty() {
            "no records".into()
        } else {
            listed(records)
        }
    ))
}

fn normalize_number(call: &Call<'_>) -> Result<String> {
    let forms = lint::number_forms(call.argument);
    Ok(if forms.is_empty() {
        "That is no number of 7 to 20 digits.".into()
    } else {
        format!("That is matched as {}.", forms.join(" and as "))
    })
}
