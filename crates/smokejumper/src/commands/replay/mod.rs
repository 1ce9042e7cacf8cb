//! `smokejumper replay`: what a new installation would have made of an archive.

mod chart;
mod score;

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, ensure};
use smokejumper_moderation::replay::{Replay, Step};
use smokejumper_moderation::sites::ModelMode;
use smokejumper_moderation::{Actor, Error, Service, Store};
use smokejumper_scan::lists::Source;
use smokejumper_scan::read::Item;

use super::{Status, written};
use crate::config::Config;
use crate::inputs::InputArgs;
use crate::messages;
use crate::progress::Progress;
use crate::report::write_json_line;
use score::Score;

const AFTER_HELP: &str = "\
Each post is judged, and only then is its label given as a verdict. So give the oldest posts first.
It works in a throwaway store, and leaves yours alone.

Example:
  smokejumper replay wordpress-export.xml";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A list, or a folder of lists, as `serve` would import it; may be repeated
    #[arg(short, long, value_name = "PATH")]
    rules: Vec<Source>,

    /// Learn no model, to see what the lists and detections do alone
    #[arg(long)]
    without_model: bool,

    /// How to write the result
    #[arg(short, long, default_value = "text", ignore_case = true)]
    format: Format,

    #[command(flatten)]
    inputs: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A table and a curve
    Text,
    /// The totals, the curve, and the ordinary posts that were blocked
    Json,
    /// A row for each point of the curve
    Csv,
}

pub fn run(mut args: Args, config: Config) -> anyhow::Result<Status> {
    let folder = tempfile::tempdir().context("cannot make a folder for a throwaway store")?;
    let mut settings = config.service_settings();
    if args.without_model {
        settings.policy.model = ModelMode::Off;
    }
    let service = Service::open(Store::open_throwaway(folder.path())?, settings)?;
    let rules = if args.rules.is_empty() {
        config.rules()
    } else {
        args.rules
    };
    service
        .lists
        .import_lists(&Actor::system(), &rules)?
        .iter()
        .for_each(messages::warning);

    let summary = args.inputs.summary();
    let (steps, status) = replay(&service, args.inputs)?;
    summary.print();
    ensure!(
        steps.iter().any(|step| step.label.is_some()),
        "no post is labelled spam or ham, so there is nothing to compare with"
    );
    let score = Score::of(&steps);
    if score.is_sorted_by_label {
        messages::warning(
            "all the spam comes before or after all the ordinary posts, so this is not how a site would have seen them",
        );
    }
    let mut out = io::stdout().lock();
    written(match args.format {
        Format::Text => chart::write(&mut out, &score),
        Format::Json => write_json_line(&mut out, &score),
        Format::Csv => write_csv(&mut out, &score),
    })?;
    Ok(status)
}

fn replay(service: &Service, inputs: InputArgs) -> anyhow::Result<(Vec<Step>, Status)> {
    let mut replay = Replay::new(service);
    let mut progress = Progress::new(inputs.total_bytes());
    let mut steps = Vec::new();
    let mut status = Status::Done;
    for chunk in inputs.chunks() {
        let input_bytes = chunk.as_ref().map_or(0, |chunk| chunk.input_bytes);
        let mut complain = |message: &dyn Display| {
            progress.around_stderr(|| messages::error(message));
            status = Status::Trouble;
        };
        let batch = chunk
            .map(|chunk| chunk.batch)
            .map_err(|problem| complain(&problem));
        for item in batch.into_iter().flatten() {
            match item {
                Item::Post(post) => {
                    let id = post.id.clone().unwrap_or_default();
                    match replay.step(post) {
                        Ok(step) => steps.push(step),
                        Err(error @ Error::Store(_)) => return Err(error.into()),
                        Err(error) => complain(&format_args!("post {id:.100}: {error}")),
                    }
                }
                Item::Warning(problem) => progress.around_stderr(|| messages::warning(problem)),
                Item::Error(problem) => complain(&problem),
            }
        }
        progress.advance(input_bytes, steps.len() as u64);
    }
    Ok((steps, status))
}

fn write_csv(out: &mut impl Write, score: &Score) -> io::Result<()> {
    writeln!(
        out,
        "first,last,spam_blocked,spam_held,spam_missed,ordinary_blocked,ordinary_held,ordinary_passed"
    )?;
    for stretch in &score.curve {
        write!(out, "{},{}", stretch.first, stretch.last)?;
        for fates in [stretch.spam, stretch.ordinary] {
            write!(out, ",{},{},{}", fates.blocked, fates.held, fates.passed)?;
        }
        writeln!(out)?;
    }
    Ok(())
}
