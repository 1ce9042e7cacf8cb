//! `smokejumper test`: says what catches a text or a URL, where and how.
//!
//! Someone who asks why a text is caught seldom says which part of a post it is. So it is tried as
//! each part that it could be, and the hits are grouped by entry, with those that the whitelist
//! excused.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use anyhow::Context;
use serde::Serialize;
use smokejumper_authoring::sample;
use smokejumper_learn::is_models_reason;
use smokejumper_moderation::judging::LookUp;
use smokejumper_scan::internal::Explanation;
use smokejumper_scan::rules::CheckState;
use smokejumper_scan::{Excusal, Field, Hit, Origin, Post};

use super::{Status, written};
use crate::config::Config;
use crate::escape::Visible;
use crate::report::{evidence, write_json_line};
use crate::rules::{Filter, Judged, ModelArgs, RuleArgs};

const PLACE: Style = AnsiColor::Cyan.on_default();
const BOLD: Style = Style::new().bold();
/// Of the rules that do not hold, those that come nearest are shown to people.
const MOST_MISSES: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    model: ModelArgs,

    /// The text or URL. Several words are joined by spaces
    #[arg(required = true)]
    text: Vec<String>,

    /// Try it only as this part of a post; may be repeated [default: every part that it could be]
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    field: Vec<Part>,

    /// Try it as a post on this site, for the detections that are set by site
    #[arg(long, value_name = "HOST")]
    site: Option<String>,

    /// Take the text for a whole post in JSON, so that rules can see its kind and its author
    #[arg(long, conflicts_with = "field")]
    post: bool,

    /// How to write the answer
    #[arg(short, long, default_value = "text", ignore_case = true)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Title,
    Body,
    Author,
    #[value(alias = "author_url")]
    AuthorUrl,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For people
    Text,
    /// A result as `scan` gives it, and what the whitelist excused
    #[value(alias = "jsonl")]
    Json,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    judged: Judged,
    excused: Vec<Excusal>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rules: Vec<Explanation>,
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let filter = Filter {
        model: args.model.load()?,
        scanner: args.rules.scanner(&config)?,
    };
    let text = args.text.join(" ");
    let mut post = match args.post {
        true => serde_json::from_str(&text).context("the text is not a post in JSON")?,
        false => post_of(&text, &args.field),
    };
    post.site = args.site.or(post.site);
    let look_ups = args.rules.look_ups(&config)?;
    let records =
        look_ups.map(|look_ups| look_ups.look_up(&filter.scanner.hosts_to_look_up(&post)));
    let judged = filter.judge(&post, records.as_ref());
    let answer = Answer {
        rules: filter.explain(&post, &judged),
        judged,
        excused: filter.scanner.excusals(&post),
    };
    let mut out = anstream::stdout();
    written(match args.format {
        Format::Text => write_text(&mut out, &answer),
        Format::Json => write_json_line(&mut out, &answer),
    })?;
    Ok(Status::Done)
}

fn post_of(text: &str, parts: &[Part]) -> Post {
    let mut post = sample::post_of(text);
    if !parts.is_empty() {
        let as_part = |part| parts.contains(&part).then(|| text.to_owned());
        post.body = as_part(Part::Body).unwrap_or_default();
        post.title = as_part(Part::Title);
        post.author.name = as_part(Part::Author);
        post.author.url = as_part(Part::AuthorUrl);
    }
    post
}

struct Row<'a> {
    hit: &'a Hit,
    excused_by: Option<&'a Origin>,
}

/// By list and line, and then the built-in detections.
fn rows_of(answer: &Answer) -> Vec<Row<'_>> {
    let hits = answer
        .judged
        .outcome
        .hits
        .iter()
        .filter(|hit| !is_models_reason(&hit.reason))
        .filter(|hit| {
            answer
                .rules
                .iter()
                .all(|rule| hit.origin.as_ref() != Some(&rule.origin))
        })
        .map(|hit| Row {
            hit,
            excused_by: None,
        });
    let excused = answer.excused.iter().map(|excusal| Row {
        hit: &excusal.hit,
        excused_by: Some(&excusal.by),
    });
    let mut rows: Vec<_> = hits.chain(excused).collect();
    rows.sort_by_key(|row| {
        let origin = row.hit.origin.as_ref();
        let place = origin.map(|origin| (&origin.list, origin.line, &origin.entry));
        (origin.is_none(), place)
    });
    rows
}

fn write_text(out: &mut impl Write, answer: &Answer) -> io::Result<()> {
    let outcome = &answer.judged.outcome;
    let remark = if outcome.hits.is_empty() {
        ": nothing catches this"
    } else {
        ""
    };
    writeln!(out, "{BOLD}{}{BOLD:#}{remark}", outcome.verdict)?;
    for same_entry in rows_of(answer).chunk_by(|a, b| a.hit.origin == b.hit.origin) {
        match &same_entry[0].hit.origin {
            Some(origin) => writeln!(out, "\n{}", describe(origin))?,
            None => writeln!(out, "\n{PLACE}built-in detections{PLACE:#}")?,
        }
        for row in same_entry {
            write_hit(out, row.hit, row.excused_by)?;
        }
    }
    write_rules(out, &answer.rules)?;
    if let Some(learned) = &answer.judged.learned {
        let reason = outcome
            .reasons
            .iter()
            .find(|reason| is_models_reason(reason));
        let reason = reason.map_or("is not like known spam", String::as_str);
        writeln!(
            out,
            "\n{PLACE}the model{PLACE:#}  score {:.2}  ({reason})",
            learned.score
        )?;
        for piece in &learned.evidence {
            writeln!(out, "  {}", Visible(&evidence::describe(piece)))?;
        }
    }
    for check in &outcome.incomplete {
        let what = check.origin.as_ref().map(describe).unwrap_or_default();
        writeln!(
            out,
            "\nincomplete in {}: {}  {what}",
            check.field,
            Visible(&check.cause)
        )?;
    }
    Ok(())
}

fn write_rules(out: &mut impl Write, rules: &[Explanation]) -> io::Result<()> {
    let shown = rules.partition_point(|rule| rule.holds) + MOST_MISSES;
    for rule in rules.iter().take(shown) {
        let Origin { list, line, .. } = &rule.origin;
        let fate = if rule.holds { "holds" } else { "does not hold" };
        writeln!(
            out,
            "\n{PLACE}{}:{line}{PLACE:#}  {}  {BOLD}{fate}{BOLD:#}",
            Visible(list),
            Visible(&rule.reason)
        )?;
        let width = CheckState::Failed.label().len();
        for check in &rule.checks {
            let indent = "  ".repeat(check.depth);
            let seen = check.seen.as_ref().map(|seen| format!("  ({seen})"));
            let state = check.state.label();
            writeln!(
                out,
                "  {state:width$}  {indent}{}{}",
                Visible(&check.check),
                Visible(&seen.unwrap_or_default())
            )?;
        }
    }
    if let Some(more @ 1..) = rules.len().checked_sub(shown) {
        writeln!(
            out,
            "\nFurther rules that do not hold: {more}. `--format json` has them all."
        )?;
    }
    Ok(())
}

fn write_hit(out: &mut impl Write, hit: &Hit, excused_by: Option<&Origin>) -> io::Result<()> {
    let how = match &hit.disguises[..] {
        [] => "as written".into(),
        disguises => {
            let names: Vec<_> = disguises.iter().map(ToString::to_string).collect();
            format!("disguised by {}", names.join(", "))
        }
    };
    let width = Field::AuthorUrl.name().len();
    writeln!(
        out,
        "  {:width$}  {BOLD}«{}»{BOLD:#}  {how}  ({})",
        hit.field,
        Visible(&hit.text),
        Visible(&hit.reason)
    )?;
    if let Some(origin) = excused_by {
        writeln!(out, "  {:width$}  but excused by {}", "", describe(origin))?;
    }
    Ok(())
}

fn describe(origin: &Origin) -> String {
    let list = Visible(&origin.list);
    let entry = Visible(&origin.entry);
    format!("{PLACE}{list}:{}{PLACE:#}  {entry}", origin.line)
}
