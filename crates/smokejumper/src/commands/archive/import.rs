//! `smokejumper import`.

use std::time::{Duration, Instant};

use anyhow::Context;
use smokejumper_moderation::reports::Imported;
use smokejumper_moderation::{Actor, Service};
use smokejumper_scan::lists::Source;
use smokejumper_scan::read::Item;

use super::{WHOLE_STORE, backup};
use crate::commands::Status;
use crate::config::Config;
use crate::inputs::{Chunk, InputArgs};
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
    let whole_store = match args.inputs.files() {
        [only] => [only.join(WHOLE_STORE), only.clone()].into_iter().find(|file| backup::is_backup(file)),
        _ => None,
    };
    if let Some(file) = &whole_store {
        let rows = backup::restore(&args.store, &config, file)
            .with_context(|| format!("cannot restore {}", file.display()))?;
        messages::plain(format_args!("Restored {rows} rows"));
    }
    let service = args.store.open_service(&config)?;
    if !args.rules.is_empty() {
        service.import_lists(&Actor::system(), &args.rules)?.iter().for_each(messages::warning);
        messages::plain(format_args!("The store has {} entries", service.scanner().entry_count()));
    }
    if whole_store.is_some() || (!args.rules.is_empty() && args.inputs.is_unnamed()) {
        return Ok(Status::Done);
    }
    let summary = args.inputs.summary();
    let (imported, status) =
        posts(&service, args.inputs, args.site.as_deref(), Duration::from_secs(args.time_limit))?;
    summary.print();
    let Imported { new, reported, known, .. } = imported;
    let new = messages::counted(new, "post", "posts");
    messages::plain(format_args!("Imported {new}, {reported} of them reported; {known} were there already"));
    Ok(status)
}

/// Names each post that cannot be read or stored, and goes on.
pub fn posts(
    service: &Service,
    inputs: InputArgs,
    site: Option<&str>,
    time_limit: Duration,
) -> anyhow::Result<(Imported, Status)> {
    let (started, mut progress) = (Instant::now(), Progress::new(inputs.total_bytes()));
    let (mut total, mut status) = (Imported::default(), Status::Done);
    for chunk in inputs.chunks() {
        if started.elapsed() >= time_limit {
            let limit = time_limit.as_secs();
            progress
                .around_stderr(|| messages::error(format_args!("stopped at the time limit of {limit} s")));
            status = Status::Trouble;
            break;
        }
        let (items, bytes): (Vec<_>, _) = match chunk {
            Ok(Chunk { batch, input_bytes }) => (batch.collect(), input_bytes),
            Err(problem) => (vec![Item::Error(problem)], 0),
        };
        let (mut posts, mut errors) = (Vec::new(), Vec::new());
        for item in items {
            match item {
                Item::Post(mut post) => {
                    post.site = post.site.or_else(|| site.map(String::from));
                    posts.push(post);
                }
                Item::Warning(problem) => progress.around_stderr(|| messages::warning(problem)),
                Item::Error(problem) => errors.push(problem.to_string()),
            }
        }
        total += service.import_posts(&Actor::system(), posts)?;
        for error in errors.into_iter().chain(total.refused.drain(..)) {
            progress.around_stderr(|| messages::error(error));
            status = Status::Trouble;
        }
        progress.advance(bytes, total.new + total.known);
    }
    service.index_posts()?;
    Ok((total, status))
}
