//! `smokejumper compact`: prints a shorter list that catches the same.
//!
//! The list goes to standard output, so that it can be piped into a file. What became of each line
//! goes to standard error, so that a person can check it.

use std::io::{self, IsTerminal, Write};

use smokejumper_authoring::compact::{self, Compacted, Fate};
use smokejumper_scan::lists::{self, List, ListFile, Source};

use super::{Status, written};
use crate::escape::Visible;
use crate::messages;

#[derive(clap::Args)]
#[command(
    after_help = "What became of each changed line goes to standard error. Other lines stay as they are.\n\n\
    Example:\n  smokejumper compact lists/bad_keywords.txt > shorter/bad_keywords.txt"
)]
pub struct Args {
    /// A list, or FORMAT=PATH
    #[arg(value_name = "PATH")]
    list: Source,

    /// Only drop entries; rewrite none
    #[arg(long)]
    no_merge: bool,

    /// Say only the totals, not what became of each line
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let OnlyList { list, file } = only_list(args.list)?;
    let compacted = compact::compact(&list, &file, !args.no_merge);
    let Compacted { bytes, fates } = compacted.unwrap_or_else(|cause| {
        messages::warning(format_args!("{}: left as it is: {cause}", list.location()));
        Compacted {
            bytes: file.bytes.clone(),
            fates: vec![Fate::Kept; list.entries().len()],
        }
    });
    written(write(&bytes))?;
    if !args.quiet {
        tell_each(&list, &fates);
    }
    let count = |is_it: fn(&Fate) -> bool| fates.iter().filter(|fate| is_it(fate)).count();
    let duplicates = count(|fate| matches!(fate, Fate::Duplicate(_)));
    let covered = count(|fate| matches!(fate, Fate::Covered(_)));
    let merged = count(|fate| matches!(fate, Fate::Merged(_)));
    let unchanged = count(|fate| matches!(fate, Fate::Kept | Fate::Broken));
    let before = fates.len();
    let after = before - duplicates - covered - merged;
    messages::plain(format_args!(
        "Entries: {before} to {after}. Bytes: {} to {}. Duplicates: {duplicates}. Covered: {covered}. \
         Merged into others: {merged}. Unchanged: {unchanged}.",
        file.bytes.len(),
        bytes.len(),
    ));
    Ok(Status::Done)
}

pub(super) struct OnlyList {
    pub(super) list: List,
    pub(super) file: ListFile,
}

/// Fails unless `source` holds exactly one list.
pub(super) fn only_list(source: Source) -> anyhow::Result<OnlyList> {
    let mut loaded = lists::load(&[source])?;
    let count = loaded.lists.len();
    anyhow::ensure!(
        count < 2,
        "this folder has {count} lists; name one, such as {}",
        loaded.lists[0].location()
    );
    loaded.warnings.iter().for_each(messages::warning);
    let file = loaded.files.into_iter().find(|file| file.format.is_some());
    let (Some(list), Some(file)) = (loaded.lists.pop(), file) else {
        anyhow::bail!("a NAME.list only holds words for other lists; name one of those");
    };
    Ok(OnlyList { list, file })
}

/// A file or a pipe gets the exact bytes, since an escaped entry would be another entry.
fn write(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    if !out.is_terminal() {
        return out.write_all(bytes).and_then(|()| out.flush());
    }
    String::from_utf8_lossy(bytes).lines().try_for_each(|line| {
        let columns = Vec::from_iter(line.split('\t').map(|column| Visible(column).to_string()));
        writeln!(out, "{}", columns.join("\t"))
    })
}

fn tell_each(list: &List, fates: &[Fate]) {
    let entries = list.entries();
    let named = |&index: &usize| format!("line {} `{}`", entries[index].line, entries[index].text);
    for (entry, fate) in entries.iter().zip(fates) {
        let what = match fate {
            Fate::Kept => continue,
            Fate::Broken => "kept, but it does not compile; `smokejumper check` says why".into(),
            Fate::Duplicate(first) => format!("dropped, the same as {}", named(first)),
            Fate::Covered(by) => {
                let covering: Vec<_> = by.iter().map(named).collect();
                format!("dropped, covered by {}", covering.join(" and "))
            }
            Fate::Widened(text) => format!("merged, now `{text}`"),
            Fate::Merged(into) => format!("merged into line {}", entries[*into].line),
        };
        messages::plain(format_args!(
            "{}:{}: `{}` {what}",
            list.name(),
            entry.line,
            entry.text
        ));
    }
}
