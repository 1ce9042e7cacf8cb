//! `smokejumper learn`: labelled posts in, a model's file out.

use std::collections::{HashMap, VecDeque};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use smokejumper_learn::{Aim, Class, Example, FileError, Lesson, Model, Rates, Syllabus};
use smokejumper_scan::Post;

use super::Status;
use crate::inputs::{InputArgs, read_and_summarise};
use crate::messages::{self, counted};

/// So many times a class's room is kept of the latest posts, since copies take none of it.
const DEEPEST: usize = 2;
const MOST_NAMED: usize = 10;

const AFTER_HELP: &str = "\
A post is spam or ordinary by its label. One without a label is taken for ordinary, with less weight.
Give the oldest posts first: of very many, the latest are learned.

Examples:
  smokejumper learn --out site.model comments.csv
  smokejumper scan --model site.model new-comments.csv";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// Where to write the model
    #[arg(short, long, value_name = "MODEL")]
    out: PathBuf,

    /// The percentage of ordinary posts that may resemble spam, from 0.01 to 20
    #[arg(long, value_name = "PERCENT", default_value = "1", value_parser = parse_aim)]
    aim: f32,

    #[command(flatten)]
    inputs: InputArgs,
}

fn parse_aim(text: &str) -> Result<f32, &'static str> {
    let percent = text.trim_end_matches('%').parse().ok();
    percent
        .filter(|percent| Aim::PERCENTAGES.contains(percent))
        .map(|percent| percent as f32 / 100.0)
        .ok_or("it is a percentage from 0.01 to 20")
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let is_replacing = holds_model(&args.out)?;
    let mut latest = Latest::default();
    let all_were_read = read_and_summarise(args.inputs, |post| latest.add(post));
    let (syllabus, ids) = latest.choose();
    let aim = Aim {
        ordinary_share: args.aim,
        ..Aim::default()
    };
    let lesson = smokejumper_learn::learn(syllabus.examples(), aim)?;
    save(&lesson.model, &args.out)
        .with_context(|| format!("cannot write {}", args.out.display()))?;

    if latest.total > ids.len() {
        messages::warning(format_args!(
            "{} left out: a model learns from the latest of each kind, and from only so many of one text or author",
            counted((latest.total - ids.len()) as u64, "post was", "posts were"),
        ));
    }
    summarise(&lesson, &ids);
    let replacing = if is_replacing {
        ", in place of the model that was there"
    } else {
        ""
    };
    messages::plain(format_args!("Wrote {}{replacing}", args.out.display()));
    Ok(if all_were_read {
        Status::Done
    } else {
        Status::Trouble
    })
}

/// The latest posts of each class, oldest first.
#[derive(Default)]
struct Latest {
    by_class: HashMap<Class, VecDeque<Post>>,
    total: usize,
}

impl Latest {
    fn add(&mut self, post: Post) {
        let class = Class::of_label(post.label);
        let posts = self.by_class.entry(class).or_default();
        if posts.len() == DEEPEST * Syllabus::room_for(class) {
            posts.pop_front();
        }
        posts.push_back(post);
        self.total += 1;
    }

    /// With the id of each example's post.
    fn choose(&self) -> (Syllabus, Vec<&str>) {
        let mut syllabus = Syllabus::default();
        let mut ids = Vec::new();
        for class in [Class::Spam, Class::Ordinary, Class::Unjudged] {
            for post in self.by_class.get(&class).into_iter().flatten().rev() {
                if syllabus.has_room_for(class) && syllabus.offer(Example::new(post, class)) {
                    ids.push(post.id.as_deref().unwrap_or_default());
                }
            }
        }
        (syllabus, ids)
    }
}

/// A slip of the hand must not put a model in place of the posts.
fn holds_model(path: &Path) -> anyhow::Result<bool> {
    let mut start = Vec::new();
    if path.is_file() {
        let read = File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
        read.with_context(|| format!("cannot read {}", path.display()))?;
    }
    ensure!(
        start.is_empty() || Model::from_bytes(&start) != Err(FileError::NotAModel),
        "{} is there already and is not a model, so it was left alone",
        path.display()
    );
    Ok(!start.is_empty())
}

/// A scan that starts meanwhile reads the old model or the new one.
fn save(model: &Model, path: &Path) -> anyhow::Result<()> {
    // Such as `/dev/stdout`, which must not be replaced.
    if path.exists() && !path.is_file() {
        return Ok(fs::write(path, model.to_bytes())?);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let mut unfinished = path.clone().into_os_string();
    unfinished.push(format!(".{}.part", std::process::id()));
    let mut file = File::create_new(&unfinished)?;
    let written = file
        .write_all(&model.to_bytes())
        .and_then(|()| fs::rename(&unfinished, &path));
    Ok(written.inspect_err(|_| _ = fs::remove_file(&unfinished))?)
}

fn summarise(lesson: &Lesson, ids: &[&str]) {
    let summary = lesson.model.summary();
    messages::plain(format_args!(
        "Learned from {} and {}. Tried on posts that were held out, with near-copies counted once:",
        counted(summary.spam as u64, "spam post", "spam posts"),
        counted(summary.ordinary as u64, "other", "others"),
    ));
    for (verdict, Rates { spam, ordinary }) in [
        ("suspect or spam", summary.resembling),
        ("spam", summary.closely_resembling),
    ] {
        messages::plain(format_args!(
            "  {verdict:15}  {:5.1}% of the spam  {:5.2}% of the others",
            100.0 * spam,
            100.0 * ordinary
        ));
    }
    let missed = lesson
        .held_out
        .iter()
        .zip(ids)
        .filter(|(held_out, _)| held_out.is_missed_spam);
    let named = Vec::from_iter(missed.map(|(_, id)| *id).take(MOST_NAMED));
    if !named.is_empty() {
        let more = if summary.missed_spam > named.len() {
            ", …"
        } else {
            ""
        };
        messages::warning(format_args!(
            "{} like spam that nobody marked, and taught nothing: {}{more}",
            counted(summary.missed_spam as u64, "post looks", "posts look"),
            named.join(", "),
        ));
    }
}
