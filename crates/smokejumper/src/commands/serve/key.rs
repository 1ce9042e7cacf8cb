//! The key that seals the secrets in the store.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, ensure};
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::{Location, Vault};

const VARIABLE: &str = "SMOKEJUMPER_SECRET_KEY";
const FILE_NAME: &str = "secret.key";
const SHORTEST: usize = 32;

/// From the environment, or else from a file beside an SQLite store, which is made if need be. With
/// PostgreSQL there is no folder that every process shares, so without the variable there is no key.
pub(super) fn vault(location: &Location) -> anyhow::Result<Vault> {
    let key = match (
        std::env::var(VARIABLE).ok().filter(|key| !key.is_empty()),
        location,
    ) {
        (Some(key), _) => key,
        (None, Location::Sqlite(store)) => {
            let file = store.with_file_name(FILE_NAME);
            read_or_make(&file).with_context(|| file.display().to_string())?
        }
        (None, Location::Postgres(_)) => return Ok(Vault::default()),
    };
    ensure!(
        key.trim().len() >= SHORTEST,
        "the key in {VARIABLE} or {FILE_NAME} needs {SHORTEST} random characters or more"
    );
    Ok(Vault::new(&Secret(key)))
}

fn read_or_make(path: &Path) -> anyhow::Result<String> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    match options.write(true).create_new(true).open(path) {
        Ok(mut file) => {
            file.write_all(Vault::new_key()?.0.as_bytes())?;
            file.sync_all()?;
        }
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
        Err(error) => return Err(error.into()),
    }
    Ok(fs::read_to_string(path)?)
}
