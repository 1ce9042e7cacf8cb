//! `smokejumper check`: finds mistakes in lists.
//!
//! Some show in an entry itself, such as a pattern that does not compile. Others show only when the
//! lists are tried on ordinary posts, which `--posts` does.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use smokejumper_authoring::lint::{self, Code, Diagnostic, Severity, Trial};
use smokejumper_scan::lists::{self, List, Source};
use smokejumper_scan::read::Options;

use super::{Status, written};
use crate::config::Config;
use crate::report::{diagnostic, write_json_line};
use crate::{inputs, messages};

#[derive(clap::Args)]
#[command(
    after_help = "Exits with status 1 if there is an error. Warnings and notes do not count."
)]
pub struct Args {
    /// A list, FORMAT=PATH, or a folder of lists [default: the configuration's rules]
    #[arg(value_name = "PATH")]
    lists: Vec<Source>,

    /// Also try the lists on these ordinary posts; may be repeated
    #[arg(long, value_name = "FILE")]
    posts: Vec<PathBuf>,

    /// Leave out the findings with this code; may be repeated
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = code_parser())]
    allow: Vec<Code>,

    /// How to write the findings
    #[arg(short, long, default_value = "text", ignore_case = true)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For people
    Text,
    /// One JSON array
    Json,
    /// One JSON object a line
    Jsonl,
}

fn code_parser() -> impl TypedValueParser<Value = Code> {
    PossibleValuesParser::new(Code::all().map(Code::name)).try_map(|name| {
        Code::all()
            .find(|code| code.name() == name)
            .ok_or("not a code")
    })
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let sources = if args.lists.is_empty() {
        config.rules()
    } else {
        args.lists
    };
    anyhow::ensure!(
        !sources.is_empty(),
        "name a list or a folder of lists to check"
    );
    let loaded = lists::load(&sources)?;
    let entries: usize = loaded.lists.iter().map(|list| list.entries().len()).sum();

    let mut found = Vec::new();
    for problem in &loaded.warnings {
        match Diagnostic::of_problem(problem) {
            Some(diagnostic) => found.push(diagnostic),
            None => messages::warning(problem),
        }
    }
    found.extend(lint::check(&loaded.lists));
    let all_were_read =
        args.posts.is_empty() || try_on_posts(loaded.lists, &args.posts, &mut found);
    found.retain(|diagnostic| !args.allow.contains(&diagnostic.code));

    written(write(&found, args.format))?;
    let count = |severity| {
        found
            .iter()
            .filter(|diagnostic| diagnostic.severity == severity)
            .count()
    };
    let errors = count(Severity::Error);
    let warnings = count(Severity::Warning);
    if args.format == Format::Text {
        messages::plain(format_args!(
            "Entries checked: {entries}. Errors: {errors}. Warnings: {warnings}."
        ));
    }
    Ok(match (all_were_read, errors) {
        (false, _) => Status::Trouble,
        (true, 0) => Status::Done,
        (true, _) => Status::Found,
    })
}

/// Says whether every post could be read.
fn try_on_posts(lists: Vec<List>, files: &[PathBuf], found: &mut Vec<Diagnostic>) -> bool {
    let mut trial = Trial::new(lists);
    let options = Options::default();
    let readers = files.iter().map(|file| inputs::open(file, &options));
    let all_were_read = inputs::read_all(readers, |post| trial.add(&post));
    found.extend(trial.diagnostics());
    all_were_read
}

fn write(found: &[Diagnostic], format: Format) -> io::Result<()> {
    let mut out = BufWriter::new(Box::new(anstream::stdout()) as Box<dyn Write>);
    match format {
        Format::Text => {
            for finding in found {
                diagnostic::write(&mut out, finding)?;
            }
        }
        Format::Json => write_json_line(&mut out, &found)?,
        Format::Jsonl => {
            for finding in found {
                write_json_line(&mut out, finding)?;
            }
        }
    }
    out.flush()
}
