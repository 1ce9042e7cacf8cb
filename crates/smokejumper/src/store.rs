//! The options that say where the store is.
//!
//! A folder names SQLite, and a URL PostgreSQL. The flags, the environment and the configuration
//! can each name either. The first of them that names anything decides alone, so `--data` wins over
//! a database in the file.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, bail};
use smokejumper_moderation::{Location, Service, Store};

use crate::config::Config;
use crate::messages;

#[derive(clap::Args)]
pub struct StoreArgs {
    /// The folder of the SQLite store [default: the user's data folder] [env: SMOKEJUMPER_DATA_DIR]
    #[arg(
        long,
        global = true,
        value_name = "DIR",
        conflicts_with = "database",
        display_order = 90
    )]
    data: Option<PathBuf>,

    /// Use PostgreSQL, at a URL such as postgres://user@host/name [env: SMOKEJUMPER_DATABASE]
    #[arg(long, global = true, value_name = "URL", display_order = 91)]
    database: Option<String>,
}

/// What one source of settings says.
#[derive(Default)]
struct Choice {
    folder: Option<PathBuf>,
    database: Option<String>,
}

impl StoreArgs {
    /// The flags win over the environment, and that over the file. Clap does not read the variables,
    /// since it would set one of them against the other's flag.
    pub fn location(&self, config: &Config) -> anyhow::Result<Location> {
        let flags = Choice {
            folder: self.data.clone(),
            database: self.database.clone(),
        };
        let environment = Choice {
            folder: variable("SMOKEJUMPER_DATA_DIR").map(PathBuf::from),
            database: variable("SMOKEJUMPER_DATABASE")
                .map(|url| url.to_string_lossy().into_owned()),
        };
        let file = Choice {
            folder: config.data(),
            database: config.database.clone(),
        };
        let is_made = |choice: &Choice| choice.folder.is_some() || choice.database.is_some();
        let choice = [flags, environment, file].into_iter().find(is_made);
        let choice = choice.unwrap_or_default();
        match (choice.folder, choice.database) {
            (Some(_), Some(_)) => bail!("both a data folder and a database are named; choose one"),
            (Some(folder), None) => Ok(Location::in_folder(&folder)),
            (None, Some(url)) => Ok(Location::Postgres(url)),
            (None, None) => {
                let folder =
                    user_data_folder().context("this user has no data folder; give --data DIR")?;
                Ok(Location::in_folder(&folder.join("smokejumper")))
            }
        }
    }

    pub fn open_store(&self, config: &Config) -> anyhow::Result<Store> {
        let location = self.location(config)?;
        let store =
            Store::open(location.clone()).with_context(|| format!("cannot open {location}"))?;
        store.warning.iter().for_each(messages::warning);
        Ok(store)
    }

    pub fn open_service(&self, config: &Config) -> anyhow::Result<Service> {
        let service = Service::open(self.open_store(config)?, config.service_settings())?;
        service
            .archives
            .mend_old_imports()?
            .iter()
            .for_each(messages::warning);
        Ok(service)
    }
}

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

fn user_data_folder() -> Option<PathBuf> {
    if cfg!(windows) {
        variable("LOCALAPPDATA").map(PathBuf::from)
    } else if cfg!(target_os = "macos") {
        Some(env::home_dir()?.join("Library/Application Support"))
    } else {
        // The XDG specification has a relative path ignored.
        let named = variable("XDG_DATA_HOME")
            .map(PathBuf::from)
            .filter(|folder| folder.is_absolute());
        named.or_else(|| Some(env::home_dir()?.join(".local/share")))
    }
}
