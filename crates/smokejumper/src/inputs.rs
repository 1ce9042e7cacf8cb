//! The options that say where posts come from.
//!
//! Several commands take the same ones. An argument becomes a source, which is a file or a labelled
//! folder; a source's files are opened one by one; and each is read in chunks. A file that cannot
//! be read is a problem in that stream, not the end of it, so the rest is still done.

mod sources;
mod summary;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use smokejumper_scan::read::{Column, DateOrder, InputFormat, Item, Options, Problem, Reader};
use smokejumper_scan::{Label, Post};

use self::sources::Source;
use self::summary::Summary;
use crate::messages;

const EXAMPLES: &[u8] = include_bytes!("../examples.jsonl");
const STDIN: &str = "-";

#[derive(clap::Args)]
pub struct InputArgs {
    /// Posts as JSON, CSV, a spreadsheet, text or a site's export, gzipped or not; `-` is standard input [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Use the built-in example posts
    #[arg(long, conflicts_with = "files")]
    examples: bool,

    /// The format of the posts [default: told from content and name]
    #[arg(long, value_name = "FORMAT", value_parser = input_format_parser(), conflicts_with = "examples")]
    input_format: Option<InputFormat>,

    /// The column of a table that holds a field, by name or number, as in `body=Message`; may be repeated
    #[arg(
        long = "column",
        value_name = "FIELD=COLUMN",
        conflicts_with = "examples"
    )]
    columns: Vec<Column>,

    /// A file or folder of posts that are spam, unless they have a label of their own; may be repeated
    #[arg(long, value_name = "PATH", conflicts_with = "examples")]
    spam: Vec<PathBuf>,

    /// The same for posts that are not spam
    #[arg(long, value_name = "PATH", conflicts_with = "examples")]
    ham: Vec<PathBuf>,

    /// How to read a date such as 03/04/2024 [default: as the other dates of its file prove]
    #[arg(long, value_name = "ORDER", conflicts_with = "examples")]
    date_order: Option<Order>,

    #[arg(skip)]
    summary: Option<Summary>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    DayFirst,
    MonthFirst,
}

pub fn input_format_parser() -> impl TypedValueParser<Value = InputFormat> {
    let values = InputFormat::all()
        .map(|format| PossibleValue::new(format.name()).help(format.description()));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<InputFormat>())
}

/// A batch of posts, and how much of the input it used up.
pub struct Chunk {
    pub batch: Box<dyn Iterator<Item = Item> + Send>,
    pub input_bytes: u64,
}

impl InputArgs {
    /// Every file and folder that was named.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(&self.spam).chain(&self.ham)
    }

    /// Whether the user named no input, so that standard input would be read.
    pub fn is_unnamed(&self) -> bool {
        self.paths().next().is_none() && !self.examples
    }

    /// The size of all the inputs, if they are all ordinary files.
    pub fn total_bytes(&self) -> Option<u64> {
        let size = |path: &PathBuf| {
            path.metadata()
                .ok()
                .filter(|file| file.is_file())
                .map(|file| file.len())
        };
        self.paths()
            .map(size)
            .sum::<Option<u64>>()
            .filter(|&total| total > 0)
    }

    /// Has [`Self::chunks`] count columns and labels, which parses every post on the reading thread.
    pub fn summary(&mut self) -> Summary {
        self.summary.get_or_insert_default().clone()
    }

    /// A file is opened only when it is reached.
    fn opened(mut self) -> impl Iterator<Item = Result<Opened, Problem>> + Send {
        if self.is_unnamed() {
            self.files.push(STDIN.into());
        }
        let mut options = Options::default();
        options.format = self.input_format;
        options.columns = self.columns;
        options.date_order = self.date_order.map(|order| match order {
            Order::DayFirst => DateOrder::DayFirst,
            Order::MonthFirst => DateOrder::MonthFirst,
        });
        let mut sources = sources::labelled_by_folder(self.files);
        sources.extend(self.spam.into_iter().map(|path| Source {
            path,
            label: Some(Label::Spam),
        }));
        sources.extend(self.ham.into_iter().map(|path| Source {
            path,
            label: Some(Label::Ham),
        }));
        let examples = self.examples.then(|| Opened {
            source: "examples".into(),
            reader: Reader::new("examples", EXAMPLES),
        });
        let files = sources
            .into_iter()
            .flat_map(move |source| open_all(source, options.clone()));
        examples.map(Ok).into_iter().chain(files)
    }

    /// The posts of each input in turn.
    pub fn chunks(mut self) -> impl Iterator<Item = Result<Chunk, Problem>> + Send {
        let summary = self.summary.take();
        self.opened().flat_map(move |opened| {
            let problem = opened.as_ref().err().cloned();
            let chunks = opened.ok().map(|opened| opened.chunks(summary.clone()));
            chunks.into_iter().flatten().map(Ok).chain(problem.map(Err))
        })
    }
}

/// One file of what the user named.
struct Opened {
    source: PathBuf,
    reader: Reader,
}

impl Opened {
    fn chunks(mut self, summary: Option<Summary>) -> impl Iterator<Item = Chunk> {
        std::iter::from_fn(move || {
            let before = self.reader.bytes_read();
            let batch = self.reader.next()?;
            let input_bytes = self.reader.bytes_read() - before;
            let Some(summary) = &summary else {
                return Some(Chunk {
                    batch: Box::new(batch),
                    input_bytes,
                });
            };
            let items = Vec::from_iter(batch);
            summary.count(&self.source, self.reader.columns(), &items);
            Some(Chunk {
                batch: Box::new(items.into_iter()),
                input_bytes,
            })
        })
    }
}

fn open_all(source: Source, mut options: Options) -> impl Iterator<Item = Result<Opened, Problem>> {
    let listed = source
        .members()
        .map_err(|error| Problem::in_file(&source.path.display().to_string(), error));
    let problem = listed.as_ref().err().cloned();
    options.label = source.label;
    let opened = listed.into_iter().flatten().map(move |member| {
        options.is_one_of_many = member.is_one_of_many;
        let reader = open(&member.path, &options)?;
        Ok(Opened {
            source: source.path.clone(),
            reader,
        })
    });
    opened.chain(problem.map(Err))
}

/// Hands each post to `take`, and prints each problem. Says whether every post could be read.
pub fn read_all(
    readers: impl Iterator<Item = Result<Reader, Problem>>,
    take: impl FnMut(Post),
) -> bool {
    take_all(readers.map(|opened| opened.map(Iterator::flatten)), take)
}

/// The same, and then says which columns and labels each input had.
pub fn read_and_summarise(mut inputs: InputArgs, take: impl FnMut(Post)) -> bool {
    let summary = inputs.summary();
    let batches = inputs.chunks().map(|chunk| chunk.map(|chunk| chunk.batch));
    let all_were_read = take_all(batches, take);
    summary.print();
    all_were_read
}

fn take_all(
    runs: impl Iterator<Item = Result<impl Iterator<Item = Item>, Problem>>,
    mut take: impl FnMut(Post),
) -> bool {
    let mut all_were_read = true;
    let mut handle = |item| match item {
        Item::Post(post) => take(post),
        Item::Warning(problem) => messages::warning(problem),
        Item::Error(problem) => {
            messages::error(problem);
            all_were_read = false;
        }
    };
    for run in runs {
        match run {
            Ok(items) => items.for_each(&mut handle),
            Err(problem) => handle(Item::Error(problem)),
        }
    }
    all_were_read
}

pub fn open(path: &Path, options: &Options) -> Result<Reader, Problem> {
    if path != Path::new(STDIN) {
        return Reader::open_with(path, options);
    }
    if io::stdin().is_terminal() {
        let end_key = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
        messages::hint(format_args!(
            r#"type posts such as {{"body": "Hello"}} and end with {end_key}, or name a file, or try --examples"#
        ));
    }
    Ok(Reader::new_with("stdin", io::stdin(), options))
}
