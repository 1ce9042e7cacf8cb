//! The log of changes, and undoing one.

use serde::{Deserialize, Serialize};
use smokejumper_scan::lists::{Format, ListFile};
use smokejumper_store::lists::ChangeRow;
use utoipa::{IntoParams, ToSchema};

use super::draft::{Cause, Draft, WayBack, entry_hash};
use super::{Lists, Summary, checked_reason, from_json};
use crate::shelf::key_of;
use crate::{Actor, Error, Page, Paging, Result, Role, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    Add,
    Remove,
    /// An entry reached its end date.
    Lapse,
    /// An entry's end date or campaign was set.
    Annotate,
    /// A whole list was written.
    Replace,
    Delete,
}

impl Action {
    const ALL: [Self; 6] = [
        Self::Add,
        Self::Remove,
        Self::Lapse,
        Self::Annotate,
        Self::Replace,
        Self::Delete,
    ];

    pub fn name(self) -> &'static str {
        ["add", "remove", "lapse", "annotate", "replace", "delete"][self as usize]
    }
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Change {
    pub id: i64,
    pub action: Action,
    pub list: String,
    pub entry: Option<String>,
    pub by: String,
    pub proposed_by: Option<String>,
    pub at: Time,
    pub reason: Option<String>,
    pub forced: bool,
    /// What was known when it was made.
    pub backtest: Option<Summary>,
    /// The change that brought this one with it, and is undone with it.
    pub part_of: Option<i64>,
    pub undoes: Option<i64>,
    pub undone_by: Option<i64>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct ChangeFilter {
    pub list: Option<String>,
    /// Exactly as it is written.
    pub entry: Option<String>,
}

impl Change {
    fn of(row: ChangeRow) -> Result<Self> {
        let action = Action::ALL
            .into_iter()
            .find(|action| action.name() == row.action);
        Ok(Self {
            id: row.id,
            action: action.ok_or_else(|| Error::internal("the log has an unknown action"))?,
            list: row.list,
            entry: row.entry,
            by: row.made_by,
            proposed_by: row.proposed_by,
            at: Time(row.made_at),
            reason: row.reason,
            forced: row.is_forced,
            backtest: row.backtest.as_deref().map(from_json).transpose()?,
            part_of: row.part_of,
            undoes: row.undoes,
            undone_by: row.undone_by,
        })
    }
}

impl Lists {
    /// Newest first.
    pub fn list_changes(
        &self,
        actor: &Actor,
        filter: &ChangeFilter,
        paging: Paging,
    ) -> Result<Page<Change>> {
        actor.require(Role::Reviewer)?;
        let live = self.shelf.live();
        let key = filter.list.as_deref().map(|name| {
            live.shelf
                .find(name)
                .map_or_else(|| key_of(name), |list| list.row.key.clone())
        });
        let entry = filter.entry.as_deref().map(entry_hash);
        let before = paging.cursor.unwrap_or(i64::MAX);
        let rows = self
            .store
            .read(|db| db.list_changes(key.as_deref(), entry, before, paging.limit() + 1))?;
        let changes = rows.into_iter().map(Change::of).collect::<Result<_>>()?;
        Ok(Page::of_sized(changes, paging, |change| change.id))
    }

    /// Undoing is a change of its own, which can be undone in turn. Putting a whole file back drops what
    /// was changed in it since, so that takes `force`.
    pub fn undo_change(
        &self,
        actor: &Actor,
        id: i64,
        reason: Option<&str>,
        force: bool,
    ) -> Result<Change> {
        actor.require(Role::Manager)?;
        let reason = checked_reason(reason)?.unwrap_or_else(|| format!("undoes change {id}"));
        self.edit_lists(
            Cause {
                is_forced: force,
                ..Cause::new(actor, Some(reason))
            },
            |draft| {
                let rows = draft.db.list_change_with_parts(id)?;
                if let Some(by) = rows
                    .first()
                    .ok_or_else(|| Error::not_found(format_args!("change {id}")))?
                    .undone_by
                {
                    return Err(Error::Conflict(format!(
                        "change {id} was undone already, by change {by}"
                    )));
                }
                for row in rows.into_iter().rev().filter(|row| row.undone_by.is_none()) {
                    draft.cause.undoes = Some(row.id);
                    go_back(draft, row)?;
                }
                let made = draft
                    .db
                    .list_change_with_parts(draft.change.unwrap_or_default())?
                    .into_iter()
                    .next();
                Change::of(made.ok_or_else(|| Error::internal("an undo logged nothing"))?)
            },
        )
    }
}

fn go_back(draft: &mut Draft<'_>, row: ChangeRow) -> Result<()> {
    let text = row.entry.as_deref().unwrap_or_default();
    let list = draft.shelf.0.get(&row.key).cloned();
    let changed = |how: &str| Error::Conflict(format!("change {} cannot be undone: {how}", row.id));
    let is_there = list.as_ref().is_some_and(|list| list.find(text).is_some());
    let is_latest = list.as_ref().is_none_or(|list| list.row.version == row.id);
    match (
        from_json(
            row.way_back
                .as_deref()
                .ok_or_else(|| changed("it has no way back"))?,
        )?,
        list,
    ) {
        (WayBack::Replace { .. } | WayBack::Delete, _) if !is_latest && !draft.cause.is_forced => {
            Err(changed(
                "the list has changed since; force it to drop those changes too",
            ))
        }
        (
            WayBack::Replace {
                name,
                format,
                notes,
                is_on_trial,
            },
            _,
        ) => {
            let bytes = draft.db.content_before_change(row.id)?.unwrap_or_default();
            let file = ListFile::new(name, format.as_deref().and_then(Format::named), bytes);
            let entries = file.entries(&mut Vec::new()).map_err(Error::internal)?;
            draft.replace(file, entries, is_on_trial)?;
            notes
                .iter()
                .try_for_each(|(entry, note)| draft.put_note(&row.key, entry, note))
        }
        (_, None) => Err(changed("the list is gone")),
        (WayBack::Delete, Some(list)) => draft.delete(&list.row.name),
        (WayBack::Restore { .. }, _) if is_there => Err(changed("the entry is on the list again")),
        (WayBack::Restore { cuts, mut note }, Some(list)) => {
            // Or it would lapse again within the minute.
            note.iter_mut()
                .for_each(|note| note.ends_at = note.ends_at.filter(|end| *end > draft.now));
            draft.add(&list, text, &cuts, note)
        }
        _ if !is_there => Err(changed("the entry is gone")),
        (WayBack::Remove, Some(list)) => draft.remove(Action::Remove, &list, text),
        (WayBack::SetNote(old), Some(list)) => draft.annotate(&list, text, |note| *note = old),
    }
}
