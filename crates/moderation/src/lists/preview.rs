//! What a file or a source would do, before it is taken.

use serde::Serialize;
use smokejumper_scan::lists::{Entry, ListFile};
use utoipa::ToSchema;

use super::files::count_lost;
use super::naming::Arrival;
use super::{Followed, Lists};
use crate::evidence::Evidence;
use crate::{Actor, Result, Role};

#[derive(Clone, Debug, Serialize, ToSchema)]
#[schema(as = ListPreview)]
pub struct Preview {
    pub entries: usize,
    /// How many entries the stored list of that name has, and how many of them would go.
    pub stored: usize,
    pub lost: usize,
    /// What a source would have caught among the stored posts.
    pub evidence: Option<Evidence>,
    /// What a person should know before they go on. Null if there is nothing.
    pub caution: Option<String>,
}

impl Lists {
    /// Changes nothing.
    pub fn preview_upload(
        &self,
        actor: &Actor,
        name: &str,
        format: Option<&str>,
        bytes: Vec<u8>,
    ) -> Result<Preview> {
        actor.require(Role::Manager)?;
        let file = self
            .file_named(Arrival {
                name,
                format,
                source: None,
                bytes,
            })?
            .file;
        Ok(self.preview(&file, &self.read_list(&file)?.entries, None))
    }

    /// Fetches the source and tries it on the stored posts. Changes nothing.
    pub fn preview_source(
        &self,
        actor: &Actor,
        name: &str,
        followed: &Followed,
    ) -> Result<Preview> {
        actor.require(Role::Admin)?;
        let file = self
            .fetch_file(name, followed.format.as_deref(), followed.source.trim())?
            .file;
        let entries = self.read_copy(&file)?.entries;
        let list = self.list_of(&file, entries.clone());
        let evidence = list
            .map(|list| self.backtests.evidence_of_list(&list))
            .transpose()?;
        Ok(self.preview(&file, &entries, evidence))
    }

    fn preview(&self, file: &ListFile, entries: &[Entry], evidence: Option<Evidence>) -> Preview {
        let live = self.shelf.live();
        let old = live
            .shelf
            .find(&file.name)
            .map_or(&[][..], |old| &old.entries);
        let (name, stored, lost) = (&file.name, old.len(), count_lost(old, entries));
        let mut cautions = Vec::new();
        if lost > 0 {
            cautions.push(format!(
                "This replaces your list {name}, and lacks {lost} of its {stored} entries."
            ));
        }
        if let Some(Evidence {
            tp,
            fp,
            unreviewed,
            ordinary,
            ordinary_posts,
            complete,
            ..
        }) = &evidence
        {
            let at_least = if *complete { "" } else { "at least " };
            cautions.push(format!(
                "Its {} entries hit {at_least}{tp} of your spam posts, {unreviewed} that await a verdict, {fp} that were \
                 called not spam, and {ordinary} of your {ordinary_posts} other posts.",
                entries.len()
            ));
        }
        let caution = (!cautions.is_empty()).then(|| cautions.join(" "));
        Preview {
            entries: entries.len(),
            stored,
            lost,
            evidence,
            caution,
        }
    }
}
