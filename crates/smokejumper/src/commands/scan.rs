//! `smokejumper scan`: posts in, results out, in the same order.
//!
//! The input may be larger than memory, or a feed that never ends. So it is taken a chunk at a
//! time: any thread parses, scans and formats a chunk, and only the writing waits for its turn.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::time::Instant;

use clap::builder::RangedU64ValueParser;
use smokejumper_scan::read::{Item, Problem};
use smokejumper_scan::{Post, Verdict};

use super::{Status, written};
use crate::config::Config;
use crate::inputs::{Chunk, InputArgs};
use crate::progress::Progress;
use crate::report::{Format, Report, Tally};
use crate::rules::{Filter, Judged, LookUps, ModelArgs, RuleArgs};
use crate::{messages, parallel};

const AFTER_HELP: &str = "\
Examples:
  smokejumper scan --examples
  smokejumper scan --rules lists/ --format jsonl posts.jsonl
  smokejumper scan --model site.model posts.jsonl
  echo '{\"body\": \"Buy viagra online\"}' | smokejumper scan --fail-on spam

Exit status:
  0  done
  1  --fail-on was met
  2  wrong use, or some input could not be read (all the rest was scanned)";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    inputs: InputArgs,

    /// How to write the results
    #[arg(short, long, default_value = "text", ignore_case = true)]
    format: Format,

    /// Exit with status 1 if any post gets this verdict or a worse one
    #[arg(long, value_name = "VERDICT", ignore_case = true)]
    fail_on: Option<FailOn>,

    /// How many threads to use [default: one for each core]
    #[arg(short = 'j', long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=1024))]
    threads: Option<usize>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FailOn {
    Spam,
    Suspect,
}

impl From<FailOn> for Verdict {
    fn from(fail_on: FailOn) -> Self {
        match fail_on {
            FailOn::Spam => Self::Spam,
            FailOn::Suspect => Self::Suspect,
        }
    }
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let started = Instant::now();
    let filter = Filter {
        model: args.model.load()?,
        scanner: args.rules.scanner(&config)?,
    };
    let look_ups = args.rules.look_ups(&config)?;
    let threads = args
        .threads
        .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get));
    let report = Report::for_stdout(args.format);
    let mut progress = Progress::new(args.inputs.total_bytes());
    let mut tally = Tally::default();

    let result = write_stdout(report.header(filter.model.is_some()).as_bytes()).and_then(|()| {
        let chunks = args.inputs.chunks();
        let scan = |chunk| Scanned::new(chunk, &filter, look_ups.as_ref(), report);
        let deliver = |scanned: Scanned| {
            tally += scanned.tally;
            progress.advance(scanned.input_bytes, tally.posts());
            scanned.write(&progress)
        };
        parallel::map_in_order(threads, chunks, scan, deliver)
    });
    drop(progress);
    if result.is_ok() && args.format == Format::Text {
        messages::plain(tally.summary(filter.scanner.entry_count(), started.elapsed()));
    }
    written(result)?;

    let has_failed = args
        .fail_on
        .is_some_and(|fail_on| tally.worst() >= fail_on.into());
    Ok(if tally.unreadable > 0 {
        Status::Trouble
    } else if has_failed {
        Status::Found
    } else {
        Status::Done
    })
}

/// The results of one chunk, ready to be written when its turn comes.
#[derive(Default)]
struct Scanned {
    results: Vec<u8>,
    warnings: Vec<Problem>,
    errors: Vec<Problem>,
    tally: Tally,
    input_bytes: u64,
}

impl Scanned {
    fn new(
        chunk: Result<Chunk, Problem>,
        filter: &Filter,
        look_ups: Option<&LookUps>,
        report: Report,
    ) -> Self {
        let mut scanned = Self::default();
        let mut awaiting_dns = Vec::new();
        let mut take = |scanned: &mut Self, item| match item {
            Item::Post(post) if look_ups.is_some() => awaiting_dns.push(post),
            Item::Post(post) => scanned.add(&post, &filter.judge(&post, None), report),
            Item::Warning(problem) => scanned.warnings.push(problem),
            Item::Error(problem) => {
                scanned.tally.unreadable += 1;
                scanned.errors.push(problem);
            }
        };
        match chunk {
            Ok(Chunk { batch, input_bytes }) => {
                scanned.input_bytes = input_bytes;
                batch.for_each(|item| take(&mut scanned, item));
            }
            Err(problem) => take(&mut scanned, Item::Error(problem)),
        }
        if let Some(look_ups) = look_ups {
            let records = look_ups.records_for(&filter.scanner, &awaiting_dns);
            for (post, records) in awaiting_dns.iter().zip(&records) {
                scanned.add(post, &filter.judge(post, Some(records)), report);
            }
        }
        scanned
    }

    fn add(&mut self, post: &Post, judged: &Judged, report: Report) {
        self.tally.count(judged.outcome.verdict);
        report.append(&mut self.results, post, judged);
    }

    fn write(&self, progress: &Progress) -> io::Result<()> {
        if !self.results.is_empty() {
            progress.around_stdout(|| write_stdout(&self.results))?;
        }
        if !(self.warnings.is_empty() && self.errors.is_empty()) {
            progress.around_stderr(|| {
                self.warnings.iter().for_each(messages::warning);
                self.errors.iter().for_each(messages::error);
            });
        }
        Ok(())
    }
}

/// Flushes each time, since the next post may be long in coming.
fn write_stdout(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}
