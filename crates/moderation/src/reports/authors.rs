//! The user blacklist, whose posts are all reported, and the whitelist, whose names are let be.

use serde::{Deserialize, Serialize};
use smokejumper_scan::{Author, Field, Hit, Outcome, Verdict};
use smokejumper_store::Db;
use smokejumper_store::authors::AuthorRow;
use utoipa::ToSchema;

use super::feedback::Case;
use crate::hash::{self, Hash};
use crate::{Actor, Error, Page, Paging, Result, Role, Service, Time};

pub(super) const BLACKLISTED: &str = "blacklisted user";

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
pub(super) struct Identified {
    pub(super) site_id: i64,
    pub(super) key: Hash,
    pub(super) author: Author,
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

    pub(super) fn named(name: Option<&str>) -> Option<Self> {
        [Self::Blacklist, Self::Whitelist]
            .into_iter()
            .find(|list| Some(list.name()) == name)
    }

    pub(super) fn apply(self, outcome: &mut Outcome) {
        match self {
            Self::Blacklist => outcome.add_hit(
                Hit::without_text(BLACKLISTED, Field::Author),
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

/// Anyone can type any name, so a name identifies an author only if there is nothing better.
pub(super) fn key_of(site: i64, author: &Author) -> Option<Hash> {
    id_key(site, author)
        .or_else(|| email_key(site, author))
        .or_else(|| name_key(site, author))
}

pub(super) fn id_key(site: i64, author: &Author) -> Option<Hash> {
    Some(hash::of(&[&site.to_string(), "id", visitor_id(author)?]))
}

pub(super) fn email_key(site: i64, author: &Author) -> Option<Hash> {
    Some(hash::of(&[
        &site.to_string(),
        "email",
        &filled(&author.email)?.to_lowercase(),
    ]))
}

pub(super) fn name_key(site: i64, author: &Author) -> Option<Hash> {
    Some(hash::of(&[
        &site.to_string(),
        "name",
        filled(&author.name)?,
    ]))
}

/// WordPress and MediaWiki give every visitor the id 0, and what is done to one must not be done to all.
pub(super) fn visitor_id(author: &Author) -> Option<&str> {
    filled(&author.id).filter(|&id| id != "0")
}

pub(super) fn filled(field: &Option<String>) -> Option<&str> {
    field
        .as_deref()
        .map(str::trim)
        .filter(|text| !text.is_empty())
}

/// An author whose place on the lists may change.
pub(super) struct Listing<'a> {
    pub(super) key: Hash,
    pub(super) site_id: i64,
    pub(super) author: &'a Author,
}

impl Listing<'_> {
    pub(super) fn change(
        &self,
        db: &mut Db,
        by: &Actor,
        now: Time,
        change: impl FnOnce(Option<AuthorList>) -> Option<AuthorList>,
    ) -> Result<()> {
        let before = db
            .author(self.key)?
            .and_then(|row| AuthorList::named(row.list.as_deref()));
        let after = change(before);
        if after != before {
            db.set_author(&AuthorRow {
                id: 0,
                key: self.key,
                site_id: self.site_id,
                list: after.map(|list| list.name().into()),
                name: after
                    .and(visitor_id(self.author).or(filled(&self.author.name)))
                    .map(String::from),
                changed_by: by.name.clone(),
                changed_at: now.0,
            })?;
        }
        Ok(())
    }
}

impl Service {
    /// Newest first.
    pub fn listed_authors(&self, actor: &Actor, paging: Paging) -> Result<Page<ListedAuthor>> {
        actor.require(Role::Reviewer)?;
        let listed = self.store.read(|db| {
            let rows = db.listed_authors(paging.cursor.unwrap_or(i64::MAX), paging.limit() + 1)?;
            let describe = |row: AuthorRow| {
                Ok(ListedAuthor {
                    id: row.id,
                    site: self.host_of_site(row.site_id),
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
        Ok(self.reports.standing.read().authors.get(&key).copied())
    }

    /// Puts an author on one list, or on neither.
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
        self.store.write(|db| {
            Listing {
                key,
                site_id,
                author: &author,
            }
            .change(db, actor, self.now(), |_| list)
        })?;
        self.refresh_standing()
    }

    pub(super) fn identify(&self, name: &AuthorName) -> Result<Identified> {
        if let Some(report) = name.report {
            let post = self
                .store
                .read(|db| Case::load(db, &Actor::system(), report))?
                .post;
            let key = post
                .author_key
                .ok_or_else(|| Error::not_found(format_args!("author of report {report}")))?;
            return Ok(Identified {
                site_id: post.site_id,
                key,
                author: post.post.author,
            });
        }
        let site = self
            .site_named(&name.site)
            .ok_or_else(|| Error::not_found(format_args!("site `{}`", name.site)))?;
        let author = name.to_author();
        let nobody = || {
            Error::invalid(
                "give the author's `id`, `email`, `name` or `report`; the id 0 names nobody",
            )
        };
        let key = key_of(site.id, &author).ok_or_else(nobody)?;
        Ok(Identified {
            site_id: site.id,
            key,
            author,
        })
    }
}
