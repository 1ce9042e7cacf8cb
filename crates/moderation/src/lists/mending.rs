//! Keeps the meaning of entries that the first release wrote otherwise than they are read now.
//!
//! It put a watched word with a comma in quotes, even in a download of Discourse's, where quotes are
//! part of the word. Only the entry's note, which is filed under the word itself, tells such a line.

use std::sync::Arc;

use smokejumper_scan::lists::Format;

use super::draft::Cause;
use super::{Action, Lists};
use crate::{Actor, Result};

const REASON: &str = "a download of Discourse's has its words without quotes";

impl Lists {
    /// Writes nothing unless there is such a line.
    pub(super) fn unquote_watched_words(&self) -> Result<()> {
        let live = self.shelf.live();
        for list in live.shelf.with_format(|it| it == Format::WatchedWords) {
            for word in self.notes_of(list)?.into_keys() {
                let quoted = format!("\"{}\"", word.replace('"', "\"\""));
                if list.find(&word).is_none() && list.find(&quoted).is_some() {
                    self.respell(&list.row.key, &quoted, &word)?;
                }
            }
        }
        Ok(())
    }

    fn respell(&self, key: &str, old: &str, new: &str) -> Result<()> {
        self.edit_lists(Cause::new(&Actor::system(), Some(REASON.into())), |draft| {
            let list = Arc::clone(draft.shelf.get(key)?);
            // Another replica may have been quicker.
            if list.find(old).is_none() {
                return Ok(());
            }
            draft.remove(Action::Remove, &list, old)?;
            let list = Arc::clone(draft.shelf.get(key)?);
            draft.add(&list, new, &[], None)
        })
    }
}
