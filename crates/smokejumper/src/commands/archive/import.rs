//! `smokejumper import`: fills a store with lists and past posts, or restores a backup.
//!
//! An archive can take hours, so it is stored a chunk at a time. The store knows a post that it has
//! already, so a run that was cut short is simply made again.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use smokejumper_moderation::archives::Imported;
use smokejumper_moderation::{Actor, Service, is_sqlite};
use smokejumper_scan::lists::Source;
use smokejumper_scan::read::Item;

use super::{WHOLE_STORE, backup};
use crate::commands::Status;
use crate::config::Config;
use crate::inputs::InputArgs;
use crate::messages;
use crate::progress::Progress;
use crate::store::StoreArgs;

#[derive(clap::Args)]
#[command(
    after_help = "Posts are scanned and kept for good, and their labels become feedback. An import can be\n\
    interrupted and run again: nothing is stored twice.\n\n\
    A backup, or a folder that `export` wrote, is restored whole, and needs a new store."
)]
pub struct Args {
    /// Import these lists first; may be repeated
    #[arg(short, long, value_name = "PATH")]
    rules: Vec<Source>,

    #[command(flatten)]
    inputs: InputArgs,

    /// The site of the posts that name none
    #[arg(long, value_name = "HOST")]
    site: Option<String>,

    /// Stop after this long; run again to go on
    #[arg(long, value_name = "SECONDS", default_value_t = 24 * 60 * 60)]
    time_limit: u64,

    #[command(flatten)]
    store: StoreArgs,
}

pub fn run(mut args: Args, config: Config) -> anyhow::Result<Status> {
    if let Some(empty) = args.inputs.paths().find(|file| is_empty_file(file)) {
        bail!(
            "{} is empty, so there is nothing to import; if it is a backup, it is damaged",
            empty.display()
        );
    }
    let whole_store = match Vec::from_iter(args.inputs.paths())[..] {
        [folder] if folder.join(WHOLE_STORE).exists() => Some(folder.join(WHOLE_STORE)),
        [file] if is_sqlite(file) => Some(file.clone()),
        _ => None,
    };
    if let Some(file) = &whole_store {
        let rows = backup::restore(&args.store, &config, file)
            .with_context(|| format!("cannot restore {}", file.display()))?;
        messages::plain(format_args!("Restored {rows} rows"));
    }
    let service = args.store.open_service(&config)?;
    if !args.rules.is_empty() {
        service
            .lists
            .import_lists(&Actor::system(), &args.rules)?
            .iter()
            .for_each(messages::warning);
        messages::plain(format_args!(
            "The store has {} entries",
            service.shelf.scanner().entry_count()
        ));
    }
    if whole_store.is_some() || (!args.rules.is_empty() && args.inputs.is_unnamed()) {
        return Ok(Status::Done);
    }
    let summary = args.inputs.summary();
    let time_limit = Duration::from_secs(args.time_limit);
    let Run { imported, status } = posts(&service, args.inputs, args.site.as_deref(), time_limit)?;
    summary.print();
    summarize(&imported);
    // So that a service which starts next has its models from the first post on.
    service.learning.catch_up()?;
    Ok(status)
}

fn is_empty_file(file: &Path) -> bool {
    file.metadata()
        .is_ok_and(|file| file.is_file() && file.len() == 0)
}

fn summarize(imported: &Imported) {
    let rows = |count| messages::counted(count, "row", "rows");
    if imported.renamed > 0 {
        messages::warning(format_args!(
            "{} had the id of another post; each is stored as a post of its own, with a suffix to its id",
            rows(imported.renamed)
        ));
    }
    if imported.edits > 0 {
        messages::warning(format_args!(
            "{} had the id, the author and the time of a stored post; each is stored as an edit of it",
            rows(imported.edits)
        ));
    }
    if imported.relabelled > 0 {
        messages::warning(format_args!(
            "{} repeated a stored post with the other label, which replaces the earlier one",
            rows(imported.relabelled)
        ));
    }
    let Imported {
        reported, known, ..
    } = imported;
    let new = messages::counted(imported.new, "post", "posts");
    messages::plain(format_args!(
        "Imported {new}, {reported} of them reported; {known} were there already"
    ));
}

/// A reader names a post without an id after its file and line, which would differ with the path's spelling.
fn is_named_by_reader(id: &str, files: &[PathBuf]) -> bool {
    let Some((file, line)) = id.rsplit_once(':') else {
        return false;
    };
    let is_an_input = matches!(file, "stdin" | "examples")
        || files
            .iter()
            .any(|input| file.starts_with(&input.display().to_string()));
    is_an_input && line.parse::<u64>().is_ok()
}

pub struct Run {
    pub imported: Imported,
    /// `Trouble` if a post could not be read or stored, or the time ran out.
    pub status: Status,
}

/// Names each post that cannot be read or stored, and goes on.
pub fn posts(
    service: &Service,
    inputs: InputArgs,
    site: Option<&str>,
    time_limit: Duration,
) -> anyhow::Result<Run> {
    let started = Instant::now();
    let mut progress = Progress::new(inputs.total_bytes());
    let mut total = Imported::default();
    let mut status = Status::Done;
    let files = Vec::from_iter(inputs.paths().cloned());
    for chunk in inputs.chunks() {
        if started.elapsed() >= time_limit {
            let limit = time_limit.as_secs();
            progress.around_stderr(|| {
                messages::error(format_args!("stopped at the time limit of {limit} s"))
            });
            status = Status::Trouble;
            break;
        }
        let bytes = chunk.as_ref().map_or(0, |chunk| chunk.input_bytes);
        let items = match chunk {
            Ok(chunk) => chunk.batch.collect(),
            Err(problem) => vec![Item::Error(problem)],
        };
        let mut posts = Vec::new();
        let mut errors = Vec::new();
        for item in items {
            match item {
                Item::Post(mut post) => {
                    post.site = post.site.or_else(|| site.map(String::from));
                    post.id.take_if(|id| is_named_by_reader(id, &files));
                    posts.push(post);
                }
                Item::Warning(problem) => progress.around_stderr(|| messages::warning(problem)),
                Item::Error(problem) => errors.push(problem.to_string()),
            }
        }
        total += service.archives.import_posts(&Actor::system(), posts)?;
        for error in errors.into_iter().chain(total.refused.drain(..)) {
            progress.around_stderr(|| messages::error(error));
            status = Status::Trouble;
        }
        progress.advance(bytes, total.new + total.known);
    }
    service.backtests.index_posts()?;
    Ok(Run {
        imported: total,
        status,
    })
}
