//! Saves the blacklist and the watchlist in a folder that `--rules` can load.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::UNIX_EPOCH;

use anyhow::{Context, bail};
use smokejumper_moderation::suggestions::Mined;
use smokejumper_scan::lists::Format;

use super::listing;

/// The folder may well be that of somebody's real lists, which must not be replaced.
pub fn ensure_free(folder: &Path) -> anyhow::Result<()> {
    for format in [Format::BadKeywords, Format::WatchedKeywords] {
        let path = folder.join(format.file_name());
        if path.exists() {
            bail!(
                "{} exists already; remove it, or give --out another folder",
                path.display()
            );
        }
    }
    Ok(())
}

pub fn save(folder: &Path, mined: &Mined) -> anyhow::Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    create(folder, Format::BadKeywords, |out| {
        listing::write_blacklist(out, mined)
    })?;
    create(folder, Format::WatchedKeywords, |out| {
        listing::write_watchlist(out, mined, now)
    })
}

fn create(
    folder: &Path,
    format: Format,
    write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> anyhow::Result<()> {
    let path = folder.join(format.file_name());
    let written = File::create_new(&path).and_then(|file| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    });
    written.with_context(|| format!("cannot write {}", path.display()))?;
    eprintln!("Wrote {}", path.display());
    Ok(())
}
