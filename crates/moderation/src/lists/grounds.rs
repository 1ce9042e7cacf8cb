//! Why an entry is listed, for whoever it stops.

use serde::Deserialize;
use smokejumper_scan::Origin;
use smokejumper_scan::lists::{Entry, Format};

use super::Lists;
use super::draft::note_of;
use crate::Result;
use crate::shelf::Stored;
use crate::sites::host_of;

#[derive(Deserialize)]
struct BlockedDomain {
    domain: String,
    notes: Option<String>,
}

impl Lists {
    /// The reason that was logged with the entry, or else what its own file says of it.
    pub(crate) fn grounds_of(&self, origin: &Origin) -> Result<Option<String>> {
        let live = self.shelf.live();
        let Some(list) = live.shelf.find(&origin.list) else {
            return Ok(None);
        };
        let note = self
            .store
            .read(|db| note_of(db, &list.row.key, &origin.entry))?;
        let grounds = note
            .and_then(|note| note.reason)
            .or_else(|| remark(list, list.find(&origin.entry)?));
        Ok(grounds.filter(|grounds| !grounds.is_empty()))
    }
}

fn remark(list: &Stored, entry: &Entry) -> Option<String> {
    let (text, ..) = encoding_rs::UTF_8.decode(&list.file.bytes);
    if list.file.format == Some(Format::BlockedDomains) {
        let domains: Vec<BlockedDomain> = serde_json::from_str(&text).ok()?;
        return domains
            .into_iter()
            .find(|blocked| host_of(&blocked.domain) == entry.text)?
            .notes;
    }
    let line = text.lines().nth(entry.line.checked_sub(1)? as usize)?;
    let comment = line
        .trim_start()
        .strip_prefix(&entry.text)?
        .trim_start()
        .strip_prefix('#')?;
    Some(comment.trim_start_matches('#').trim().into())
}
