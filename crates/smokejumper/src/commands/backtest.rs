//! `smokejumper backtest`: says what an entry would have caught, and whether a list would take it.

use std::io::{self, Write};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use smokejumper_moderation::criteria::Criteria;
use smokejumper_moderation::lists::{Backtest, Trial};
use smokejumper_moderation::{Actor, Location, Service, Store};
use smokejumper_scan::lists::Source;

use super::archive::{backup, import};
use super::{Status, written};
use crate::config::Config;
use crate::escape::Visible;
use crate::inputs::InputArgs;
use crate::messages;
use crate::store::StoreArgs;

#[derive(clap::Args)]
#[command(
    after_help = "With no FILE, the entry is tried on the store. In files, the label `spam` counts as a true positive."
)]
pub struct Args {
    /// The entry, as it would be written in its list
    entry: String,

    #[command(flatten)]
    inputs: InputArgs,

    /// The list that it is meant for, or that list's format
    #[arg(short, long, value_name = "LIST", default_value = "bad_keywords.txt")]
    list: String,

    /// With files: the lists that are live already; may be repeated [default: the starter rules]
    #[arg(short, long, value_name = "PATH", requires = "files")]
    rules: Vec<Source>,

    /// How to write the result
    #[arg(short, long, default_value = "text")]
    format: Format,

    #[command(flatten)]
    store: StoreArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let actor = Actor::system();
    let trial = Trial {
        list: args.list,
        entry: args.entry,
        campaign: None,
    };
    let mut status = Status::Done;
    let backtest = if args.inputs.is_unnamed() {
        backup::ensure_exists(&args.store, &config)?;
        let service = args.store.open_service(&config)?;
        service.lists.backtest(&actor, &trial)?
    } else {
        // Through a throwaway store, so that files are judged by the very rules that stored posts are.
        let folder = tempfile::tempdir()?;
        let store = Store::open(Location::in_folder(folder.path()))?;
        let service = Service::open(store, config.service_settings())?;
        let rules = if args.rules.is_empty() {
            config.rules()
        } else {
            args.rules
        };
        let warnings = service.lists.import_lists(&actor, &rules)?;
        warnings.iter().for_each(messages::warning);
        // An entry that cannot be run fails here, before the files are read.
        service.lists.backtest(&actor, &trial)?;
        status = import::posts(&service, args.inputs, None, Duration::MAX)?.status;
        service.lists.backtest(&actor, &trial)?
    };
    let mut out = anstream::stdout().lock();
    written(match args.format {
        Format::Text => write_text(&mut out, &backtest),
        Format::Json => writeln!(out, "{}", serde_json::to_string(&backtest)?),
    })?;
    Ok(status)
}

fn write_text(out: &mut impl Write, backtest: &Backtest) -> io::Result<()> {
    let bold = Style::new().bold();
    let evidence = &backtest.evidence;
    writeln!(
        out,
        "{bold}{}{bold:#} on {} hits {}",
        Visible(&backtest.entry),
        Visible(&backtest.list),
        backtest.summary()
    )?;
    if !evidence.complete {
        writeln!(
            out,
            "Not every post was searched in full; the time limit is {} ms",
            evidence.time_limit_ms
        )?;
    }
    for sample in &evidence.samples {
        let context = Vec::from_iter(sample.context.split_whitespace()).join(" ");
        writeln!(
            out,
            "  {:10}  {}: {}",
            sample.class.name(),
            Visible(&sample.id),
            Visible(&context)
        )?;
    }
    write_criteria(
        out,
        backtest.promotion.as_ref().unwrap_or(&backtest.criteria),
    )?;
    for other in &backtest.covered_by {
        writeln!(
            out,
            "Covered by {}:{}: {}",
            Visible(&other.list),
            other.line,
            Visible(&other.entry)
        )?;
    }
    backtest.objections.iter().try_for_each(|objection| {
        let until = if objection.can_be_forced {
            " until forced"
        } else {
            ""
        };
        writeln!(out, "Refused{until}: {}", Visible(&objection.message))
    })
}

fn write_criteria(out: &mut impl Write, criteria: &Criteria) -> io::Result<()> {
    let verdict = if criteria.met { "met" } else { "not met" };
    writeln!(out, "\nThe criteria of a blacklist are {verdict}")?;
    for line in &criteria.lines {
        let word = if line.met { "met" } else { "not met" };
        let colour = if line.met {
            AnsiColor::Green
        } else {
            AnsiColor::Red
        };
        let style = colour.on_default();
        writeln!(out, "  {style}{word:7}{style:#}  {}", line.name)?;
        for (index, way) in line.ways.iter().enumerate() {
            let checks = Vec::from_iter(way.iter().map(ToString::to_string)).join(" and ");
            writeln!(out, "{:>13} {checks}", if index == 0 { "" } else { "or" })?;
        }
    }
    Ok(())
}
