//! Entries that are mined from the spam that people confirmed and no list catches. A person decides on each.

mod mined;
mod mining;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::sync::Arc;

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use smokejumper_scan::lists::Format;
use smokejumper_store::suggestions::SuggestionRow;
use utoipa::ToSchema;

pub use mined::{Classed, Mined, Suspect};

use crate::chat::Outbox;
use crate::json::from_json;
use crate::lists::{Changed, Lists, NewEntry, Request, Summary};
use crate::shelf::LiveLists;
use crate::weights::Weights;
use crate::{Actor, Clock, Error, Result, Role, Store, Time};

#[derive(Default)]
pub(crate) struct State {
    /// At the last mining. It is held through one.
    mined_at: Mutex<Option<Totals>>,
}

/// What the verdicts and the lists come to. While it stays the same, mining would find nothing new.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Totals {
    tp: i64,
    fp: i64,
    entries: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Drafted {
    /// The blacklist that it belongs on.
    pub list: String,
    pub entry: String,
    /// The same as a keyword.
    pub keyword: String,
    /// Why it is only fit for a watchlist so far. Null if the evidence carries it onto the blacklist.
    #[serde(default)]
    pub doubt: Option<String>,
    /// The recent spam that it would catch, and nothing else does.
    pub missed: usize,
    /// On all stored posts, when it was mined.
    pub backtest: Summary,
    /// Some of the reports that it hits.
    pub reports: Vec<i64>,
    /// The ids of some unreported posts that it hits, and that the model takes for spam.
    #[serde(default)]
    pub suspects: Vec<String>,
}

impl Drafted {
    /// The list that a watch goes on.
    fn watchlist(&self) -> Format {
        match Format::named(&self.list).and_then(Format::watchlist) {
            Some(Format::WatchedNumbers) => Format::WatchedNumbers,
            _ => Format::WatchedKeywords,
        }
    }

    /// The entry as it is written there.
    fn watch(&self) -> &str {
        match self.watchlist() {
            Format::WatchedNumbers => &self.entry,
            _ => &self.keyword,
        }
    }

    /// The list that the evidence carries it onto.
    pub fn advised_list(&self) -> &str {
        match self.doubt {
            Some(_) => self.watchlist().file_name(),
            None => &self.list,
        }
    }
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Suggestion {
    pub id: i64,
    #[serde(flatten)]
    pub draft: Drafted,
    pub created_at: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Decision {
    Watch,
    Blacklist,
    /// Neither it nor its like is suggested again.
    Reject,
}

impl Decision {
    pub const ALL: [Self; 3] = [Self::Watch, Self::Blacklist, Self::Reject];

    pub fn name(self) -> &'static str {
        ["watch", "blacklist", "reject"][self as usize]
    }
}

impl Suggestion {
    fn of(row: &SuggestionRow) -> Result<Self> {
        Ok(Self {
            id: row.id,
            draft: from_json(&row.draft)?,
            created_at: Time(row.created_at),
        })
    }
}

impl std::fmt::Display for Suggestion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { id, draft, .. } = self;
        let entry = if draft.doubt.is_some() {
            draft.watch()
        } else {
            &draft.entry
        };
        let list = draft.advised_list();
        write!(
            f,
            "Suggestion {id}: `{entry}` for {list} would have caught {}.",
            draft.backtest
        )?;
        if let Some(doubt) = &draft.doubt {
            write!(f, " Only watch it: {doubt}.")?;
        }
        if !draft.suspects.is_empty() {
            // A site chooses its ids, and chat must not take one for markup.
            let ids = draft.suspects.iter().map(|id| {
                format!(
                    "`{}`",
                    id.replace(|c: char| c == '`' || c.is_control(), " ")
                )
            });
            write!(
                f,
                " These look like missed spam: {}.",
                Vec::from_iter(ids).join(", ")
            )?;
        }
        Ok(())
    }
}

/// Mines entries, and takes people's decisions on them.
pub struct Suggestions {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) shelf: Arc<LiveLists>,
    pub(crate) weights: Arc<Weights>,
    pub(crate) lists: Arc<Lists>,
    pub(crate) outbox: Arc<Outbox>,
    pub(crate) state: State,
}

impl Suggestions {
    /// The open ones. Those that are fit for a blacklist come first, and then those that catch the most.
    pub fn suggestions(&self, actor: &Actor) -> Result<Vec<Suggestion>> {
        actor.require(Role::Reviewer)?;
        let rows = self.store.read(|db| db.suggestions())?;
        let mut open = rows
            .iter()
            .filter(|row| row.decision.is_none())
            .map(Suggestion::of)
            .collect::<Result<Vec<_>>>()?;
        open.sort_by_key(|Suggestion { draft, .. }| (draft.doubt.is_some(), Reverse(draft.missed)));
        Ok(open)
    }

    /// A watch or a blacklisting is a change like any other, so a reviewer's is a proposal. Only a manager rejects.
    pub fn decide_suggestion(
        &self,
        actor: &Actor,
        id: i64,
        decision: Decision,
    ) -> Result<Option<Changed>> {
        actor.require(if decision == Decision::Reject {
            Role::Manager
        } else {
            Role::Reviewer
        })?;
        let row = self
            .store
            .read(|db| db.suggestions())?
            .into_iter()
            .find(|row| row.id == id);
        let row = row.ok_or_else(|| Error::not_found(format_args!("suggestion {id}")))?;
        if let Some(by) = &row.decided_by {
            return Err(Error::Conflict(format!(
                "{by} has decided on suggestion {id}"
            )));
        }
        let draft = Suggestion::of(&row)?.draft;
        let missed = draft.missed;
        let change = match decision {
            Decision::Reject => None,
            Decision::Blacklist => Some((draft.list, draft.entry)),
            Decision::Watch => Some((draft.watchlist().file_name().into(), draft.watch().into())),
        };
        let reason = Some(format!(
            "Suggestion {id}, mined from {missed} spam posts that no list caught"
        ));
        let request = change.map(|(list, entry)| {
            Request::Add(NewEntry {
                list,
                entry,
                reason,
                ..NewEntry::default()
            })
        });
        let changed = request
            .map(|request| self.lists.change_list(actor, request))
            .transpose()?;
        self.store
            .write(|db| db.decide_suggestion(id, decision.name(), &actor.name))?;
        Ok(changed)
    }
}
