//! `smokejumper backup`, and the way back.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use smokejumper_moderation::{Backup, Location};

use crate::commands::Status;
use crate::config::Config;
use crate::messages;
use crate::store::StoreArgs;

#[derive(clap::Args)]
#[command(
    after_help = "Restore it into a new store of either kind with `smokejumper import FILE`."
)]
pub struct Args {
    /// Where to write the copy, which is an SQLite file whatever the store is
    file: PathBuf,

    #[command(flatten)]
    store: StoreArgs,
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let replacing = if args.file.exists() {
        ", in place of the backup that was there"
    } else {
        ""
    };
    let rows = write(&args.store, &config, &args.file)?;
    messages::plain(format_args!(
        "Copied {rows} rows to {}{replacing}",
        args.file.display()
    ));
    Ok(Status::Done)
}

/// A mistyped folder must not give a backup of a new, empty store.
pub fn ensure_exists(store: &StoreArgs, config: &Config) -> anyhow::Result<()> {
    let location = store.location(config)?;
    ensure!(
        !matches!(&location, Location::Sqlite(file) if !file.exists()),
        "there is no store at {location}"
    );
    Ok(())
}

pub(super) fn write(store: &StoreArgs, config: &Config, file: &Path) -> anyhow::Result<u64> {
    ensure_exists(store, config)?;
    store
        .open_store(config)?
        .back_up(file)
        .with_context(|| format!("cannot write a backup to {}", file.display()))
}

pub(super) fn restore(store: &StoreArgs, config: &Config, file: &Path) -> anyhow::Result<u64> {
    // First, so that a damaged backup leaves no new store behind.
    let backup = Backup::open(file)?;
    Ok(backup.restore_into(&store.open_store(config)?)?)
}
