//! `smokejumper suggest`: drafts entries for the spam that the lists miss.
//!
//! The output is itself a list of keywords. The evidence for each entry stands in the comments
//! above it, so that it can be read first and then used as it is.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::bail;
use smokejumper_authoring::suggest::{Class, Options, Suggestion, USUAL_PRECISION};
use smokejumper_moderation::Actor;
use smokejumper_moderation::suggestions::Mined;
use smokejumper_scan::lists::{Format, Source};
use smokejumper_scan::{Label, Post, Scanner};

use super::archive::backup;
use super::{Status, written};
use crate::config::Config;
use crate::escape::Visible;
use crate::inputs::{InputArgs, read_and_summarise};
use crate::rules;
use crate::store::StoreArgs;

#[derive(clap::Args)]
#[command(
    after_help = "Posts labelled spam are mined, and all others count as ordinary. With no FILE, the store is mined; \
    `-` is standard input."
)]
pub struct Args {
    #[command(flatten)]
    inputs: InputArgs,

    /// The precision to aim at, from 0.5 to 1; under 0.99, an entry may hit some ordinary posts
    #[arg(long, value_name = "SHARE", default_value_t = USUAL_PRECISION, value_parser = precision)]
    precision: f64,

    /// The most entries to print
    #[arg(long, value_name = "N", default_value = "60")]
    max_entries: NonZeroUsize,

    /// With files: leave out the spam that these lists catch; may be repeated
    #[arg(short, long, value_name = "PATH")]
    rules: Vec<Source>,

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
        _ => written(write(&mut io::stdout().lock(), &mined))?,
    }
    Ok(status)
}

struct Corpus {
    posts: Vec<(Post, Class)>,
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
            _ => Class::Ordinary,
        };
        posts.push((post, class));
    });
    let status = if all_were_read {
        Status::Done
    } else {
        Status::Trouble
    };
    Corpus { posts, status }
}

fn write(out: &mut impl Write, mined: &Mined) -> io::Result<()> {
    let Mined {
        suggestions,
        estimate,
        missed,
        caught,
        ordinary,
    } = mined;
    writeln!(
        out,
        "# Mined from {} spam and {ordinary} ordinary posts.",
        missed + caught
    )?;
    if *caught > 0 {
        writeln!(out, "# The lists catch {caught} of the spam posts already.")?;
    }
    let new: usize = suggestions
        .iter()
        .map(|suggestion| suggestion.new_spam)
        .sum();
    writeln!(
        out,
        "# Entries: {}. They catch {new} of the {missed} that are missed.",
        suggestions.len()
    )?;
    if *missed > 0 {
        let precision = estimate
            .precision()
            .map_or("unknown".into(), |precision| format!("{precision:.3}"));
        writeln!(
            out,
            "# Estimate, on posts held out from the mining, with near-copies counted once:"
        )?;
        // A sum of no floats is -0, which would be printed with its sign.
        writeln!(
            out,
            "#   precision {precision}, recall {:.3} ({:.0} of {:.0} spam, {:.0} of {:.0} ordinary)",
            estimate.recall().abs(),
            estimate.hit.spam.abs(),
            estimate.all.spam.abs(),
            estimate.hit.ordinary.abs(),
            estimate.all.ordinary.abs()
        )?;
    }
    suggestions
        .iter()
        .try_for_each(|suggestion| write_entry(out, suggestion))
}

fn write_entry(out: &mut impl Write, suggestion: &Suggestion) -> io::Result<()> {
    let Suggestion {
        keyword,
        draft,
        spam,
        new_spam,
        ordinary,
        held_out,
        ..
    } = suggestion;
    let held_spam = held_out.spam.abs();
    let held_ordinary = held_out.ordinary.abs();
    writeln!(
        out,
        "\n# {spam} spam ({new_spam} new), {ordinary} ordinary; held out: {held_spam:.0} spam, {held_ordinary:.0} ordinary"
    )?;
    match draft.format {
        Format::BadKeywords => writeln!(out, "# Belongs on {}", draft.format.file_name())?,
        format => writeln!(
            out,
            "# Belongs on {}, as {}",
            format.file_name(),
            Visible(&draft.entry)
        )?,
    }
    let others = if *ordinary > 0 {
        "ordinary"
    } else {
        "excepted"
    };
    for quote in &suggestion.examples {
        writeln!(out, "#   spam: {}", Visible(quote))?;
    }
    for quote in &suggestion.counterexamples {
        writeln!(out, "#   {others}: {}", Visible(quote))?;
    }
    writeln!(out, "{keyword}")
}
