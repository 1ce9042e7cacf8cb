//! Lists that follow a URL or a file.

use std::collections::HashSet;
use std::fmt::Debug;
use std::fs::{self, File};
use std::io::Read;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use smokejumper_authoring::lint;
use smokejumper_scan::Scanner;
use smokejumper_scan::lists::{Entry, ListFile, MAX_LIST_BYTES};
use smokejumper_store::lists::SharingRow;
use utoipa::ToSchema;

use super::draft::Cause;
use super::files::{ReadList, write_list};
use super::naming::{Arrival, NamedFile};
use super::{ListInfo, Lists};
use crate::shelf::{Stored, key_of};
use crate::{Actor, Error, Result, Role, Time};

const USUAL_MINUTES: i64 = 15;
const MOST_BYTES: u64 = MAX_LIST_BYTES as u64;

/// Gets what is at a URL. It blocks, and keeps its own time limit.
pub trait Fetch: Debug + Send + Sync {
    /// The error must not quote the URL, which may hold a secret.
    fn fetch(&self, url: &str, most_bytes: u64) -> Result<Vec<u8>, String>;
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Following {
    /// Only an admin sees it, since a URL may hold a secret.
    pub source: Option<String>,
    pub every_minutes: i64,
    pub checked_at: Option<Time>,
    /// When a good copy last came.
    pub fetched_at: Option<Time>,
    /// Why the last fetch was not taken.
    pub error: Option<String>,
}

#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Followed {
    /// A URL, or the path of a file on the service's machine.
    pub source: String,
    /// Such as `spam-blacklist`, for a new list whose name and content do not tell it.
    pub format: Option<String>,
    /// 15 unless told.
    pub every_minutes: Option<i64>,
    /// Whether its hits only make a post suspect, until somebody ends its trial.
    #[serde(default)]
    pub on_trial: bool,
}

impl Following {
    pub(super) fn of(row: SharingRow, actor: &Actor) -> Option<Self> {
        Some(Self {
            source: Some(row.source?).filter(|_| actor.role == Role::Admin),
            every_minutes: row.every_minutes.unwrap_or(USUAL_MINUTES),
            checked_at: row.checked_at.map(Time),
            fetched_at: row.fetched_at.map(Time),
            error: row.fetch_error,
        })
    }
}

/// Compares the entries and not their number, since an error page has lines too.
fn check_copy(old: &[Entry], new: &[Entry], least_kept: f64) -> Result<()> {
    let new = HashSet::<_>::from_iter(new.iter().map(|entry| &entry.text));
    let kept = old.iter().filter(|entry| new.contains(&entry.text)).count();
    if new.is_empty() {
        Err(Error::refused("bad-list", "the copy has no entries"))
    } else if (kept as f64) < old.len() as f64 * least_kept {
        Err(Error::refused(
            "bad-list",
            format_args!(
                "the copy keeps only {kept} of {} entries; follow the source again to take it",
                old.len()
            ),
        ))
    } else {
        Ok(())
    }
}

impl Lists {
    /// [`follow`](Self::follow) for a source that is trusted.
    pub fn follow_list(
        &self,
        actor: &Actor,
        name: &str,
        format: Option<&str>,
        source: &str,
        every_minutes: Option<i64>,
    ) -> Result<ListInfo> {
        let followed = Followed {
            source: source.into(),
            format: format.map(String::from),
            every_minutes,
            on_trial: false,
        };
        self.follow(actor, name, &followed)
    }

    /// Fetches the list at once, and follows the source only if that works.
    pub fn follow(&self, actor: &Actor, name: &str, followed: &Followed) -> Result<ListInfo> {
        let (source, format, every_minutes) = (
            followed.source.trim(),
            followed.format.as_deref(),
            followed.every_minutes,
        );
        actor.require(Role::Admin)?;
        if every_minutes.is_some_and(|minutes| !(1..=366 * 24 * 60).contains(&minutes)) {
            return Err(Error::invalid("`every_minutes` is from a minute to a year"));
        }
        let NamedFile { file, note } = self.fetch_file(name, format, source)?;
        let ReadList {
            entries,
            mut warnings,
        } = self.read_copy(&file)?;
        warnings.splice(0..0, note);
        check_copy(&[], &entries, 0.0)?;
        self.edit_lists(
            Cause::new(actor, Some("began to follow its source".into())),
            |draft| {
                let now = Some(draft.now.0);
                draft.db.update_list_sharing(&key_of(&file.name), |row| {
                    row.source = Some(source.into());
                    row.every_minutes = every_minutes;
                    row.checked_at = now;
                    row.fetched_at = now;
                    row.fetch_error = None;
                })?;
                let name = file.name.clone();
                write_list(draft, file, entries)?;
                match followed.on_trial {
                    true => draft.set_trial(&name, true),
                    false => Ok(()),
                }
            },
        )?;
        Ok(ListInfo {
            warnings,
            ..self.list(actor, name)?
        })
    }

    /// The last copy stays.
    pub fn unfollow_list(&self, actor: &Actor, name: &str) -> Result<ListInfo> {
        actor.require(Role::Admin)?;
        let key = self.shelf.live().shelf.get(name)?.row.key.clone();
        self.store
            .write(|db| db.update_list_sharing(&key, |row| row.source = None))?;
        self.list(actor, name)
    }

    /// Fetches now, and not when it is due.
    pub fn fetch_list(&self, actor: &Actor, name: &str) -> Result<ListInfo> {
        actor.require(Role::Manager)?;
        let key = self.shelf.live().shelf.get(name)?.row.key.clone();
        let source = self.store.read(|db| db.list_sharing(&key))?.source;
        self.check_source(
            &key,
            &source.ok_or_else(|| Error::invalid("this list follows nothing"))?,
        )?;
        self.list(actor, name)
    }

    /// Call it every minute or so. It can take as long as the sources do.
    pub fn fetch_due_lists(&self) -> Result<()> {
        for row in self.store.read(|db| db.followed_lists())? {
            let due_at =
                row.checked_at.unwrap_or(0) + row.every_minutes.unwrap_or(USUAL_MINUTES) * 60;
            if let Some(source) = row.source.filter(|_| due_at <= self.clock.now().0) {
                self.check_source(&row.key, &source)?;
            }
        }
        Ok(())
    }

    /// A fetch that fails is noted on the list, and is no error here.
    fn check_source(&self, key: &str, source: &str) -> Result<()> {
        let error = self
            .take_copy(key, source)
            .err()
            .map(|error| error.to_string());
        if let Some(cause) = &error {
            tracing::warn!(list = key, ?cause, "kept the last good copy of a list");
        }
        let now = Some(self.clock.now().0);
        Ok(self.store.write(|db| {
            db.update_list_sharing(key, |row| {
                row.fetched_at = if error.is_none() { now } else { row.fetched_at };
                row.checked_at = now;
                row.fetch_error = error;
            })
        })?)
    }

    fn take_copy(&self, key: &str, source: &str) -> Result<()> {
        let file = self.fetch_file(key, None, source)?.file;
        let is_unchanged = |old: &Arc<Stored>| old.file == file;
        if self.shelf.live().shelf.find(key).is_some_and(is_unchanged) {
            return Ok(());
        }
        let ReadList { entries, warnings } = self.read_copy(&file)?;
        for warning in warnings {
            tracing::info!(list = key, ?warning, "a new copy of a list came");
        }
        self.edit_lists(
            Cause::new(&Actor::system(), Some("its source changed".into())),
            |draft| {
                if draft.db.list_sharing(key)?.source.as_deref() == Some(source) {
                    check_copy(
                        &draft.shelf.get(key)?.entries,
                        &entries,
                        self.settings.least_kept,
                    )?;
                    write_list(draft, file, entries)?;
                }
                Ok(())
            },
        )
    }

    /// Nobody waits for the warnings of a later fetch, so a copy with a harmful new entry is not taken at all.
    pub(super) fn read_copy(&self, file: &ListFile) -> Result<ReadList> {
        let mut problems = Vec::new();
        let entries = file
            .entries_on_arrival(&mut problems)
            .map_err(|problem| Error::refused("fetch-failed", problem))?;
        let live = self.shelf.live();
        let old = live
            .shelf
            .find(&file.name)
            .map_or(&[][..], |old| &old.entries);
        let known = HashSet::<_>::from_iter(old.iter().map(|entry| &entry.text));
        let added = entries
            .iter()
            .filter(|entry| !known.contains(&entry.text))
            .cloned()
            .collect();
        let (scanner, _) = Scanner::new(
            self.list_of(file, added).into_iter().collect(),
            (*self.scan).clone(),
        );
        match lint::harmful(&scanner).first() {
            Some(harm) => Err(Error::refused("bad-list", harm.to_problem())),
            None => Ok(ReadList {
                entries,
                warnings: problems.iter().map(ToString::to_string).collect(),
            }),
        }
    }

    pub(super) fn fetch_file(
        &self,
        name: &str,
        format: Option<&str>,
        source: &str,
    ) -> Result<NamedFile> {
        self.file_named(Arrival {
            name,
            format,
            source: Some(source),
            bytes: self.fetch(source)?,
        })
    }

    fn fetch(&self, source: &str) -> Result<Vec<u8>> {
        let read_file = || {
            // Opening a pipe would wait for good.
            if !fs::metadata(source)?.is_file() {
                return Err(std::io::Error::other("it is not a file"));
            }
            let mut bytes = Vec::new();
            File::open(source)?
                .take(MOST_BYTES + 1)
                .read_to_end(&mut bytes)
                .map(|_| bytes)
        };
        match (source.contains("://"), &self.fetch) {
            (false, _) => read_file().map_err(|error| error.to_string()),
            (true, Some(client)) => client.fetch(source, MOST_BYTES),
            (true, None) => Err("only a running service fetches URLs".into()),
        }
        .map_err(|cause| {
            Error::refused(
                "fetch-failed",
                format_args!("cannot read the source: {cause}"),
            )
        })
    }
}
