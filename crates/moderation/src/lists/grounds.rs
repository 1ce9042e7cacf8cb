//! Why an entry is listed, for whoever it stops.

use smokejumper_scan::Origin;

use super::Lists;
use super::draft::note_of;
use crate::Result;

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
            .or_else(|| list.file.remark_on(list.find(&origin.entry)?));
        Ok(grounds.filter(|grounds| !grounds.is_empty()))
    }
}
