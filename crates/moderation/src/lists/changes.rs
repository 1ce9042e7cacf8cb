//! Adding an entry, removing one, and ending one.

use std::fmt;

use serde::{Deserialize, Serialize};
use smokejumper_scan::Origin;
use smokejumper_scan::lists::{Entry, Format, Pasted, Signature};
use utoipa::{IntoParams, ToSchema};

use super::draft::{Cause, Draft, Note, entry_hash, note_of, unwritable};
use super::{Action, Lists, Summary, Trial, checked_reason, objections, said, trial};
use crate::shelf::Stored;
use crate::{Actor, Error, Result, Role, Time};

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct NewEntry {
    /// The name of a list, such as `bad_keywords.txt`.
    pub list: String,
    pub entry: String,
    /// Needed unless the list is a watchlist.
    pub reason: Option<String>,
    /// Overrules the refusals that can be.
    #[serde(default)]
    pub force: bool,
    /// When the entry lapses. On MediaWiki's blacklist and watchlist that is in a year, unless `stays_because` is given.
    pub ends_at: Option<Time>,
    pub stays_because: Option<String>,
    /// The id of its campaign. `reason` is then the evidence that it belongs.
    pub campaign: Option<i64>,
    /// An entry of the same list that this one takes the place of. One undo takes both steps back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replaces: Option<String>,
    /// The spam report that it is made from. A domain, a number or an address in that post is then judged without
    /// the posts that have it too and that nobody has seen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_report: Option<i64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Removal {
    pub list: String,
    pub entry: String,
    /// Needed unless the list is a watchlist.
    pub reason: Option<String>,
    /// Whether to put the entry on the matching watchlist instead.
    #[serde(default)]
    pub watch: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct EndDate {
    pub list: String,
    pub entry: String,
    /// Null keeps the entry for good.
    pub ends_at: Option<Time>,
    /// Needed unless the list is a watchlist.
    pub reason: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(tag = "action", rename_all = "snake_case")]
pub enum Request {
    Add(NewEntry),
    Remove(Removal),
    SetEnd(EndDate),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Live,
    Removed,
    /// It waits for a manager.
    Proposed,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Changed {
    pub status: Status,
    pub list: String,
    pub entry: String,
    pub line: Option<u32>,
    pub ends_at: Option<Time>,
    /// Its id in the log. Null if nothing changed.
    pub change: Option<i64>,
    pub proposal: Option<i64>,
    pub backtest: Option<Summary>,
    /// What may be wrong with an added entry, although it was not refused.
    pub warnings: Vec<String>,
}

impl NewEntry {
    fn take_comment_as_reason(&mut self, format: Format) {
        let Pasted {
            entry,
            comment: Some(comment),
        } = format.pasted(&self.entry)
        else {
            return;
        };
        let reasons = [said(Some(comment)), said(self.reason.as_deref())];
        self.reason = said(Some(
            &Vec::from_iter(reasons.into_iter().flatten()).join("; "),
        ));
        self.entry = entry.into_owned();
    }
}

impl Request {
    pub fn list(&self) -> &str {
        match self {
            Self::Add(new) => &new.list,
            Self::Remove(removal) => &removal.list,
            Self::SetEnd(end) => &end.list,
        }
    }

    pub fn entry(&self) -> &str {
        match self {
            Self::Add(new) => &new.entry,
            Self::Remove(removal) => &removal.entry,
            Self::SetEnd(end) => &end.entry,
        }
    }

    pub fn reason(&self) -> Option<&str> {
        match self {
            Self::Add(new) => new.reason.as_deref(),
            Self::Remove(removal) => removal.reason.as_deref(),
            Self::SetEnd(end) => end.reason.as_deref(),
        }
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = self.list();
        let entry = self.entry();
        match self {
            Self::Add(NewEntry {
                replaces: Some(old),
                ..
            }) => {
                write!(f, "change `{old}` in {list} to `{entry}`")
            }
            Self::Add(_) => write!(f, "add `{entry}` to {list}"),
            Self::Remove(Removal { watch: true, .. }) => {
                write!(f, "move `{entry}` from {list} to the watchlist")
            }
            Self::Remove(_) => write!(f, "remove `{entry}` from {list}"),
            Self::SetEnd(EndDate {
                ends_at: Some(end), ..
            }) => write!(f, "end `{entry}` in {list} at {end}"),
            Self::SetEnd(_) => write!(f, "keep `{entry}` in {list} for good"),
        }
    }
}

/// Lists ignore letter case, but `\W` is not `\w`.
fn same_entry<'a>(list: &'a Stored, text: &str) -> Option<&'a Entry> {
    let is_same = |other: &str| {
        let escaped = |at: usize| at > 0 && text.as_bytes()[at - 1] == b'\\';
        other.eq_ignore_ascii_case(text)
            && !text.contains("(?-i")
            && text
                .bytes()
                .zip(other.bytes())
                .enumerate()
                .all(|(at, (a, b))| a == b || !escaped(at))
    };
    list.find(text).or_else(|| {
        list.entries
            .iter()
            .find(|entry| !entry.is_case_sensitive && is_same(&entry.text))
    })
}

impl Lists {
    /// A manager's change is live at once. Anyone else's is a proposal.
    pub fn change_list(&self, actor: &Actor, mut request: Request) -> Result<Changed> {
        actor.require(Role::Reviewer)?;
        // Or an entry that another process has just removed would pass for one that is there.
        self.shelf.refresh_lists()?;
        if let Request::Add(new) = &mut request {
            let (_, format) = self
                .shelf
                .live()
                .shelf
                .get_or_empty(&new.list, self.clock.now())?;
            new.take_comment_as_reason(format);
            if let Some(old) = &mut new.replaces {
                *old = trial::tidied(format, old)?;
            }
            checked_reason(new.stays_because.as_deref())?;
        }
        checked_reason(request.reason())?;
        let checked = self.check_request(actor, &request)?;
        match &request {
            Request::Add(_) if checked.line.is_some() => Ok(checked),
            _ if actor.role < Role::Manager => self.propose(actor, &request, checked),
            _ => self.edit_lists(Cause::new(actor, None), |draft| {
                self.carry_out(draft, &request, checked)
            }),
        }
    }

    /// All the refusals, and the backtest, which must not run while the store is being written.
    pub(super) fn check_request(&self, actor: &Actor, request: &Request) -> Result<Changed> {
        let name = request.list();
        let entry = request.entry();
        let reason = request.reason();
        let (list, format) = self
            .shelf
            .live()
            .shelf
            .get_or_empty(name, self.clock.now())?;
        let text = trial::tidied(format, entry)?;
        let known = same_entry(&list, &text);
        let mut checked = Changed {
            status: Status::Live,
            list: list.row.name.clone(),
            entry: known.map_or_else(|| text.clone(), |known| known.text.clone()),
            line: known.map(|known| known.line),
            ends_at: None,
            change: None,
            proposal: None,
            backtest: None,
            warnings: Vec::new(),
        };
        let (note, sharing) = self.store.read(|db| {
            Result::<_>::Ok((
                note_of(db, &list.row.key, &checked.entry)?,
                db.list_sharing(&list.row.key)?,
            ))
        })?;
        checked.ends_at = note.and_then(|note| note.ends_at);
        if let Request::Add(NewEntry {
            replaces: Some(old),
            ..
        }) = request
        {
            check_replacement(&list, old, known)?;
        }
        match (request, known) {
            (Request::Add(_), Some(_)) => return Ok(checked),
            (Request::Add(_), None) | (_, Some(_)) => {}
            (_, None) => {
                return Err(Error::not_found(format_args!(
                    "entry `{text}` in {}",
                    list.row.name
                )));
            }
        }
        if sharing.source.is_some() {
            let message = "this list follows another, whose next fetch would undo the change; use a list of your own";
            return Err(Error::refused("followed", message));
        }
        if let Request::Add(NewEntry {
            ends_at: Some(end), ..
        })
        | Request::SetEnd(EndDate {
            ends_at: Some(end), ..
        }) = request
            && *end <= self.clock.now()
        {
            return Err(Error::invalid("the end date has passed"));
        }
        if let Request::Add(new) = request {
            let mut backtest = self.backtest(
                actor,
                &Trial {
                    list: name.into(),
                    entry: text.clone(),
                    campaign: new.campaign,
                },
            )?;
            // A narrower entry is covered by the one that it replaces.
            let is_replaced = |other: &Origin| Some(&other.entry) == new.replaces.as_ref();
            if backtest.covered_by.iter().all(is_replaced) {
                backtest.objections.retain(|it| it.code != "covered");
            }
            self.excuse_unseen_posts(&mut backtest, format, new.from_report)?;
            objections::overcome(&backtest.objections, new.force)?;
            checked.backtest = Some(backtest.summary());
            checked.warnings = objections::warnings(&backtest.diagnostics);
            if actor.role < Role::Manager {
                let signature = Signature {
                    author: actor.name.clone(),
                    time: 0,
                };
                list.file
                    .with_entry(&list.entries, &text, &signature)
                    .map_err(unwritable)?;
            }
        }
        if said(reason).is_none() && !format.is_experimental() {
            return Err(Error::refused(
                "no-reason",
                "say why: a change needs a reason, unless it is to a watchlist",
            ));
        }
        Ok(checked)
    }

    pub(super) fn carry_out(
        &self,
        draft: &mut Draft<'_>,
        request: &Request,
        mut changed: Changed,
    ) -> Result<Changed> {
        let (list, format) = draft.shelf.get_or_empty(&changed.list, draft.now)?;
        let text = &changed.entry;
        draft.cause.reason = said(request.reason());
        draft.cause.backtest.clone_from(&changed.backtest);
        let note = Note {
            added_by: Some(
                draft
                    .cause
                    .proposed_by
                    .as_ref()
                    .unwrap_or(&draft.cause.by)
                    .clone(),
            ),
            added_at: Some(draft.now),
            reason: draft.cause.reason.clone(),
            ..Note::default()
        };
        // The list may have changed since the request was checked.
        match (request, list.find(text).is_some()) {
            (Request::Add(_), true) | (Request::Remove(_), false) => {}
            (Request::Add(new), false) => {
                let stays_because = said(new.stays_because.as_deref());
                let ends = format.proven() == Format::SpamBlacklist && stays_because.is_none();
                changed.ends_at = new
                    .ends_at
                    .or(ends.then(|| draft.now.plus_days(self.settings.link_entry_days)));
                let earlier_tp = changed.backtest.as_ref().map_or(0, |backtest| backtest.tp);
                let note = Note {
                    ends_at: changed.ends_at,
                    stays_because,
                    campaign: changed
                        .backtest
                        .as_ref()
                        .and_then(|backtest| backtest.campaign),
                    earlier_tp,
                    ..note
                };
                draft.cause.is_forced = new.force;
                draft.add(&list, text, &[], Some(note))?;
                take_off_watchlists(draft, format, text)?;
                if let Some(old) = &new.replaces {
                    let (list, _) = draft.shelf.get_or_empty(&changed.list, draft.now)?;
                    let gone = || Error::Conflict("the entry that it replaces is gone".into());
                    list.find(old).ok_or_else(gone)?;
                    draft.remove(Action::Remove, &list, old)?;
                }
            }
            (Request::Remove(removal), true) => {
                draft.remove(Action::Remove, &list, text)?;
                if removal.watch {
                    let watchlist = format
                        .watchlist()
                        .ok_or_else(|| Error::invalid("this list has no watchlist"))?;
                    let (watchlist, _) =
                        draft.shelf.get_or_empty(watchlist.file_name(), draft.now)?;
                    if watchlist.find(text).is_none() {
                        draft.add(&watchlist, text, &[], Some(note))?;
                    }
                }
            }
            (Request::SetEnd(end), true) => {
                changed.ends_at = end.ends_at;
                let stays_because = note.reason.filter(|_| end.ends_at.is_none());
                draft.annotate(&list, text, |note| {
                    (note.ends_at, note.stays_because) = (end.ends_at, stays_because)
                })?;
            }
            (Request::SetEnd(_), false) => return Err(Error::Conflict("the entry is gone".into())),
        }
        let line = draft
            .shelf
            .find(&changed.list)
            .and_then(|list| list.find(text))
            .map(|entry| entry.line);
        let status = if line.is_some() {
            Status::Live
        } else {
            Status::Removed
        };
        Ok(Changed {
            status,
            line,
            change: draft.change,
            ..changed
        })
    }

    pub(crate) fn lapse_entries(&self) -> Result<()> {
        let ended = self
            .store
            .read(|db| db.ended_entry_notes(self.clock.now().0))?;
        // Collected first, so that one which cannot be removed keeps no other from it.
        let results = Vec::from_iter(ended.iter().map(|row| {
            self.edit_lists(
                Cause::new(&Actor::system(), Some("its end date came".into())),
                |draft| {
                    let end =
                        note_of(draft.db, &row.key, &row.entry)?.and_then(|note| note.ends_at);
                    match draft
                        .shelf
                        .0
                        .get(&row.key)
                        .cloned()
                        .filter(|list| list.find(&row.entry).is_some())
                    {
                        _ if end.is_none_or(|end| end > draft.now) => Ok(()),
                        Some(list) => draft.remove(Action::Lapse, &list, &row.entry),
                        None => Ok(draft
                            .db
                            .delete_entry_note(&row.key, entry_hash(&row.entry))?),
                    }
                },
            )
        }));
        results.into_iter().collect()
    }
}

/// `known` is the new entry, if the list has it already.
fn check_replacement(list: &Stored, old: &str, known: Option<&Entry>) -> Result<()> {
    let name = &list.row.name;
    match known {
        Some(known) if known.text == old => Ok(()),
        _ if list.find(old).is_none() => {
            Err(Error::not_found(format_args!("entry `{old}` in {name}")))
        }
        Some(_) => Err(Error::Conflict(format!(
            "{name} has the new entry already; remove the old one"
        ))),
        None => Ok(()),
    }
}

fn take_off_watchlists(draft: &mut Draft<'_>, blacklist: Format, text: &str) -> Result<()> {
    let watchlists = Vec::from_iter(
        draft
            .shelf
            .with_format(|other| Some(other) == blacklist.watchlist())
            .cloned(),
    );
    for list in watchlists {
        if let Some(entry) = same_entry(&list, text)
            && draft.db.list_sharing(&list.row.key)?.source.is_none()
        {
            draft.remove(Action::Remove, &list, &entry.text)?;
        }
    }
    Ok(())
}
