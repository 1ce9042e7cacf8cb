//! `smokejumper suggest`: drafts entries for the spam that the lists miss.
//!
//! The output is itself a list of keywords. The evidence for each entry stands in the comments
//! above it, so that it can be read first and then used as it is.

mod folder;
mod listing;

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::bail;
use smokejumper_authoring::suggest::{Class, Options, USUAL_PRECISION};
use smokejumper_moderation::Actor;
use smokejumper_moderation::suggestions::{Classed, Mined};
use smokejumper_scan::lists::Source;
use smokejumper_scan::{Label, Post, Scanner};

use super::archive::backup;
use super::{Status, written};
use crate::config::Config;
use crate::inputs::{InputArgs, read_and_summarise};
use crate::rules;
use crate::store::StoreArgs;

#[derive(clap::Args)]
#[command(
    after_help = "Posts labelled spam are mined, and all others count as ordinary. Give the oldest first, since the estimate \
    holds out the latest. With no FILE, the store is mined; `-` is standard input."
)]
pub struct Args {
    #[command(flatten)]
    inputs: InputArgs,

    /// The precision to aim at, from 0.5 to 1; under 0.99, an entry may hit some ordinary posts
    #[arg(long, value_name = "SHARE", default_value_t = USUAL_PRECISION, value_parser = precision)]
    precision: f64,

    /// The most entries to print, with those for a watchlist
    #[arg(long, value_name = "N", default_value = "60")]
    max_entries: NonZeroUsize,

    /// With files: leave out the spam that these lists catch; may be repeated
    #[arg(short, long, value_name = "PATH")]
    rules: Vec<Source>,

    /// Write bad_keywords.txt and watched_keywords.txt into this folder, which must not have them yet
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    #[command(flatten)]
    store: StoreArgs,
}

fn precision(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.5..=1.0).contains(share))
        .ok_or("give a number from 0.5 to 1, such as 0.95")
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let options = Options {
        precision: args.precision,
        most_entries: args.max_entries.get(),
        ..Options::default()
    };
    if args.inputs.is_unnamed() && !args.rules.is_empty() {
        bail!("--rules goes with files of posts; a store is mined against its own lists");
    }
    if let Some(out) = &args.out {
        folder::ensure_free(out)?;
    }
    let mut status = Status::Done;
    let mined = if args.inputs.is_unnamed() {
        backup::ensure_exists(&args.store, &config)?;
        let service = args.store.open_service(&config)?;
        service.suggestions.mine(&Actor::system(), options)?
    } else {
        let live = (!args.rules.is_empty())
            .then(|| rules::load(&args.rules, config.scan_settings()))
            .transpose()?;
        let corpus = read(args.inputs, live.as_ref());
        status = corpus.status;
        Mined::from(&corpus.posts, &options)
    };
    match mined {
        Mined {
            missed: 0,
            caught: 0,
            ..
        } => {
            bail!(
                "no post is labelled spam\nIn JSON that is `\"label\": \"spam\"`; in a table, name the column with --column label=NAME; or give a whole file with --spam FILE"
            )
        }
        Mined {
            missed: 1..,
            ordinary: 0,
            ..
        } => {
            bail!("every post is spam; add ordinary posts to tell it from")
        }
        _ => {}
    }
    match &args.out {
        Some(out) => folder::save(out, &mined)?,
        None => written(listing::write_as_one(&mut io::stdout().lock(), &mined))?,
    }
    Ok(status)
}

struct Corpus {
    posts: Vec<Classed>,
    /// `Trouble` if some could not be read.
    status: Status,
}

fn read(inputs: InputArgs, live: Option<&Scanner>) -> Corpus {
    let is_caught = |post: &Post| {
        live.is_some_and(|live| live.scan(post).hits.iter().any(|hit| hit.origin.is_some()))
    };
    let mut posts = Vec::new();
    let all_were_read = read_and_summarise(inputs, |post| {
        let class = match post.label {
            Some(Label::Spam) if is_caught(&post) => Class::Caught,
            Some(Label::Spam) => Class::Missed,
            Some(_) => Class::Ordinary,
            None => Class::Unjudged,
        };
        posts.push(Classed { post, class });
    });
    let status = if all_were_read {
        Status::Done
    } else {
        Status::Trouble
    };
    Corpus { posts, status }
}
