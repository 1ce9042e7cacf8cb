//! `smokejumper export`.

use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use smokejumper_moderation::Actor;

use super::{WHOLE_STORE, backup};
use crate::commands::Status;
use crate::config::Config;
use crate::messages;
use crate::store::StoreArgs;

#[derive(clap::Args)]
#[command(
    after_help = "Writes lists/ with each list in its own format, entries.jsonl with the reasons and end dates of\n\
    entries, posts.jsonl with each post's feedback, and store.sqlite with everything.\n\
    `smokejumper import DIR` reads it into a new store of either kind."
)]
pub struct Args {
    /// A new or empty folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    #[command(flatten)]
    store: StoreArgs,
}

pub fn run(Args { folder, store }: Args, config: Config) -> anyhow::Result<Status> {
    backup::ensure_exists(&store, &config)?;
    let name = folder.display();
    let lists = folder.join("lists");
    ensure!(
        fs::read_dir(&folder).map_or(true, |mut items| items.next().is_none()),
        "{name} is not empty"
    );
    fs::create_dir_all(&lists).with_context(|| name.to_string())?;

    let service = store.open_service(&config)?;
    service.lists.export_lists(&Actor::system(), &lists)?;
    let mut notes = Vec::new();
    for entry in service.lists.annotated_entries(&Actor::system())? {
        serde_json::to_writer(&mut notes, &entry)?;
        notes.push(b'\n');
    }
    fs::write(folder.join("entries.jsonl"), notes).with_context(|| name.to_string())?;
    let mut out = BufWriter::new(create_private(&folder.join("posts.jsonl"))?);
    let posts = service.archives.export_posts(&Actor::system(), &mut out)?;
    out.into_inner()?.sync_all()?;
    backup::write(&store, &config, &folder.join(WHOLE_STORE))?;
    let posts = messages::counted(posts, "post", "posts");
    messages::plain(format_args!("Exported the lists and {posts} to {name}"));
    Ok(Status::Done)
}

/// Posts have their authors' e-mail and IP addresses, so the file is as private as the store.
fn create_private(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}
