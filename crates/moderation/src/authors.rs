//! The user blacklist, whose posts are all reported, and the whitelist, whose names are let be.
//!
//! An author's list is never edited step by step, which would drift when a verdict is changed or withdrawn.
//! It is worked out anew: start where a person last put them, and apply the later verdicts that still stand.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use parking_lot::{RwLock, RwLockUpgradableReadGuard};
use serde::{Deserialize, Serialize};
use smokejumper_scan::{Author, Field, Hit, Outcome, Verdict};
use smokejumper_store::Db;
use smokejumper_store::authors::{AuthorHistory, AuthorRow};
use utoipa::ToSchema;

use crate::events::{Consequence, Event};
use crate::hash::Hash;
use crate::hits::BLACKLISTED_REASON;
use crate::identity::{author_key, filled, visitor_id};
use crate::sites::Sites;
use crate::{Actor, Clock, Error, Page, Paging, Result, Role, Store, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum AuthorList {
    Blacklist,
    Whitelist,
}

/// An author on one site. Give what their posts have: the id, or else the e-mail address, or else the name.
/// Or give one of their reports.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
pub struct AuthorName {
    #[serde(default)]
    pub site: String,
    pub id: Option<String>,
    pub email: Option<String>,
    pub name: Option<String>,
    /// Names the author of this report, in place of all the above. It needs no sight of their e-mail address.
    pub report: Option<i64>,
}

/// An author, once the store has been asked who is meant.
pub(crate) struct Identified {
    pub(crate) site_id: i64,
    pub(crate) key: Hash,
    pub(crate) author: Author,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ListedAuthor {
    pub id: i64,
    pub site: String,
    /// The author's id or name. An e-mail address is not kept.
    pub author: Option<String>,
    /// Their latest report, by which they can be named.
    pub report: Option<i64>,
    pub list: Option<AuthorList>,
    pub changed_by: String,
    pub changed_at: Time,
}

impl AuthorList {
    pub fn name(self) -> &'static str {
        ["blacklist", "whitelist"][self as usize]
    }

    pub(crate) fn named(name: Option<&str>) -> Option<Self> {
        [Self::Blacklist, Self::Whitelist]
            .into_iter()
            .find(|list| Some(list.name()) == name)
    }

    pub(crate) fn apply(self, outcome: &mut Outcome) {
        match self {
            Self::Blacklist => outcome.add_hit(
                Hit::without_text(BLACKLISTED_REASON, Field::Author),
                Verdict::Suspect,
            ),
            Self::Whitelist
                if outcome.incomplete.is_empty()
                    && outcome.hits.iter().all(|hit| hit.field == Field::Author) =>
            {
                *outcome = Outcome::default();
            }
            Self::Whitelist => {}
        }
    }
}

impl AuthorName {
    fn to_author(&self) -> Author {
        let mut author = Author::default();
        author.id = self.id.clone();
        author.email = self.email.clone();
        author.name = self.name.clone();
        author
    }
}

/// What the lists show of an author. An e-mail address is not kept.
fn shown_name(author: &Author) -> Option<String> {
    visitor_id(author)
        .or(filled(&author.name))
        .map(String::from)
}

/// Only the latest verdict of each kind can matter.
fn list_after(history: &AuthorHistory) -> Option<AuthorList> {
    let is_in_force = |id: &i64| *id > history.by_hand_after;
    let last_tpu = history.last_tpu.filter(is_in_force);
    let last_fpu = history.last_fpu.filter(is_in_force);
    let last_fp = history.last_fp.filter(is_in_force);
    let list = match last_tpu.cmp(&last_fpu) {
        Ordering::Greater => Some(AuthorList::Blacklist),
        Ordering::Less => Some(AuthorList::Whitelist),
        Ordering::Equal => AuthorList::named(history.list_by_hand.as_deref()),
    };
    list.filter(|&list| list != AuthorList::Blacklist || last_fp <= last_tpu)
}

/// Both lists, of all sites.
pub struct Authors {
    pub(crate) store: Arc<Store>,
    pub(crate) clock: Clock,
    pub(crate) sites: Arc<Sites>,
    pub(crate) listed: RwLock<Listed>,
}

/// The lists in memory, so that a scan never waits for the store.
#[derive(Default)]
pub(crate) struct Listed {
    by_key: HashMap<Hash, AuthorList>,
    last_change: i64,
}

impl Consequence for Authors {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        let mut judges = BTreeMap::new();
        for event in events {
            if let Event::Judged(judged) = event {
                judges.insert(judged.change.after.id, &judged.by);
            }
        }
        let mut changed = BTreeMap::new();
        for history in db.author_histories(&Vec::from_iter(judges.keys().copied()))? {
            let list = list_after(&history).map(AuthorList::name);
            if list == history.list.as_deref() {
                continue;
            }
            let mut author = Author::default();
            author.id = history.author_id;
            author.name = history.author_name;
            let row = AuthorRow {
                key: history.key,
                site_id: history.site_id,
                list: list.map(String::from),
                name: list.and(shown_name(&author)),
                changed_by: judges[&history.report].clone(),
                changed_at: self.clock.now().0,
                list_by_hand: history.list_by_hand,
                by_hand_after: history.by_hand_after,
                ..AuthorRow::default()
            };
            changed.insert(row.key, row);
        }
        Ok(db.set_authors(&Vec::from_iter(changed.into_values()))?)
    }

    fn follow_up(&self, events: &[Event]) -> Result<()> {
        if events.iter().any(|event| event.judged().is_some()) {
            self.refresh_authors()
        } else {
            Ok(())
        }
    }

    fn resume(&self) -> Result<()> {
        self.refresh_authors()
    }
}

impl Authors {
    /// Newest first.
    pub fn listed_authors(&self, actor: &Actor, paging: Paging) -> Result<Page<ListedAuthor>> {
        actor.require(Role::Reviewer)?;
        let listed = self.store.read(|db| {
            let rows = db.listed_authors(paging.cursor.unwrap_or(i64::MAX), paging.limit() + 1)?;
            let describe = |row: AuthorRow| {
                Ok(ListedAuthor {
                    id: row.id,
                    site: self.sites.host_of_site(row.site_id),
                    author: row.name,
                    report: db.latest_report_of_author(row.key)?,
                    list: AuthorList::named(row.list.as_deref()),
                    changed_by: row.changed_by,
                    changed_at: Time(row.changed_at),
                })
            };
            rows.into_iter().map(describe).collect::<Result<_>>()
        })?;
        Ok(Page::of(listed, paging, |author| author.id))
    }

    pub fn list_of_author(&self, actor: &Actor, name: &AuthorName) -> Result<Option<AuthorList>> {
        actor.require(Role::Reviewer)?;
        let key = self.identify(name)?.key;
        Ok(self.list_of_key(key))
    }

    /// Does not block.
    pub(crate) fn list_of_key(&self, key: Hash) -> Option<AuthorList> {
        self.listed.read().by_key.get(&key).copied()
    }

    /// Puts an author on one list, or on neither. No verdict from before now counts any more.
    pub fn list_author(
        &self,
        actor: &Actor,
        name: &AuthorName,
        list: Option<AuthorList>,
    ) -> Result<()> {
        actor.require(Role::Reviewer)?;
        let Identified {
            site_id,
            key,
            author,
        } = self.identify(name)?;
        let list = list.map(|list| list.name().to_owned());
        self.store.write(|db| {
            let row = AuthorRow {
                key,
                site_id,
                name: shown_name(&author).filter(|_| list.is_some()),
                list_by_hand: list.clone(),
                by_hand_after: db.last_feedback_id()?,
                list,
                changed_by: actor.name.clone(),
                changed_at: self.clock.now().0,
                ..AuthorRow::default()
            };
            db.set_authors(&[row])
        })?;
        self.refresh_authors()
    }

    /// Leaves nothing of an author on the lists but their key, by which other processes learn of it.
    pub(crate) fn erase_listing(&self, db: &mut Db, actor: &Actor, key: Hash) -> Result<()> {
        let Some(old) = db.author(key)? else {
            return Ok(());
        };
        let changed_by = actor.name.clone();
        let row = AuthorRow {
            key,
            site_id: old.site_id,
            changed_by,
            changed_at: self.clock.now().0,
            ..AuthorRow::default()
        };
        Ok(db.set_authors(&[row])?)
    }

    pub(crate) fn refresh_authors(&self) -> Result<()> {
        // Taken before the read, so that an older state never replaces a newer one.
        let listed = self.listed.upgradable_read();
        let changes = self
            .store
            .read(|db| db.authors_changed_after(listed.last_change))?;
        let mut listed = RwLockUpgradableReadGuard::upgrade(listed);
        for author in changes {
            listed.last_change = author.id;
            match AuthorList::named(author.list.as_deref()) {
                Some(list) => listed.by_key.insert(author.key, list),
                None => listed.by_key.remove(&author.key),
            };
        }
        Ok(())
    }

    pub(crate) fn identify(&self, name: &AuthorName) -> Result<Identified> {
        if let Some(id) = name.report {
            let post = self.store.read(|db| {
                db.report(id)?
                    .map_or(Ok(None), |report| db.post(report.post_id))
            })?;
            let post = post.ok_or_else(|| Error::not_found(format_args!("report {id}")))?;
            let key = post
                .author_key
                .ok_or_else(|| Error::not_found(format_args!("author of report {id}")))?;
            return Ok(Identified {
                site_id: post.site_id,
                key,
                author: post.post.author,
            });
        }
        let site = self
            .sites
            .site_named(&name.site)
            .ok_or_else(|| Error::not_found(format_args!("site `{}`", name.site)))?;
        let author = name.to_author();
        let nobody = || {
            Error::invalid(
                "give the author's `id`, `email`, `name` or `report`; the id 0 names nobody",
            )
        };
        let key = author_key(site.id, &author).ok_or_else(nobody)?;
        Ok(Identified {
            site_id: site.id,
            key,
            author,
        })
    }
}

#[cfg(test)]
mod tests {
    use smokejumper_scan::Post;

    use super::AuthorList::{Blacklist, Whitelist};
    use super::*;
    use crate::reports::FeedbackKind::{self, Fp, Fpu, Ignore, Tp, Tpu};
    use crate::testing::TestService;

    /// The numbers are those of the author's two reports.
    #[derive(Clone, Copy, Debug)]
    enum Step {
        Judge(usize, FeedbackKind),
        Withdraw(usize),
        ByHand(Option<AuthorList>),
    }
    use Step::{ByHand, Judge, Withdraw};

    #[test]
    fn the_lists_follow_the_verdicts_that_stand() {
        let cases: &[(&[Step], _)] = &[
            (&[Judge(0, Tpu)], Some(Blacklist)),
            (&[Judge(0, Tpu), Judge(0, Ignore)], None),
            (&[Judge(0, Tpu), Judge(0, Tp)], None),
            (&[Judge(0, Tpu), Withdraw(0)], None),
            (
                &[Judge(0, Tpu), Judge(1, Tpu), Withdraw(1)],
                Some(Blacklist),
            ),
            (
                &[Judge(0, Tpu), Judge(1, Tpu), Withdraw(0), Withdraw(1)],
                None,
            ),
            (
                &[ByHand(Some(Blacklist)), Judge(0, Tpu), Withdraw(0)],
                Some(Blacklist),
            ),
            (
                &[Judge(0, Tpu), ByHand(Some(Blacklist)), Withdraw(0)],
                Some(Blacklist),
            ),
            (&[Judge(0, Tpu), ByHand(None), Judge(1, Tp)], None),
            (&[Judge(0, Tpu), Judge(1, Fp)], None),
            (&[Judge(0, Tpu), Judge(1, Fp), Withdraw(1)], Some(Blacklist)),
            (&[Judge(0, Tpu), Judge(1, Fpu)], Some(Whitelist)),
            (
                &[ByHand(Some(Whitelist)), Judge(0, Tpu), Withdraw(0)],
                Some(Whitelist),
            ),
        ];
        let service = TestService::new();
        let actor = Actor::system();
        for (case, (steps, want)) in cases.iter().enumerate() {
            let reports = [0, 1].map(|number| {
                let mut post = Post::new("Ask about viagra");
                post.site = Some(format!("site{case}.example"));
                post.id = Some(number.to_string());
                post.author.id = Some("7".into());
                service.intake.submit(&actor, post).unwrap().report.unwrap()
            });
            let name = AuthorName {
                report: Some(reports[0]),
                ..AuthorName::default()
            };
            for &step in *steps {
                let done = match step {
                    Judge(at, kind) => service
                        .reviews
                        .give_feedback(&actor, reports[at], kind, None)
                        .map(drop),
                    Withdraw(at) => service
                        .reviews
                        .withdraw_feedback(&actor, reports[at], None)
                        .map(drop),
                    ByHand(list) => service.authors.list_author(&actor, &name, list),
                };
                done.unwrap();
            }
            assert_eq!(
                service.authors.list_of_author(&actor, &name).unwrap(),
                *want,
                "{steps:?}"
            );
        }
    }
}
