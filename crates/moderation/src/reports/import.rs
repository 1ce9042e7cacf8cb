//! Takes in an archive of posts, whose labels become verdicts.
//!
//! The ids of an archive cannot be trusted to be those of posts. A column `post_id` may name the article
//! that was commented on, and two monthly files may each count from 1. So a row whose id is taken is an
//! edit only where that is plain, and otherwise a post of its own, under that id with a suffix.

use std::ops::AddAssign;

use smokejumper_scan::{Label, Post};
use smokejumper_store::Db;
use smokejumper_store::posts::Revision;

use super::FeedbackKind;
use super::authors::key_of;
use super::filing::Stored;
use super::identity::{id_from_content, is_other_post, is_same_post, lasting_key, post_key};
use super::intake::{POSTS_PER_WRITE, Scanned};
use crate::{Actor, Error, Result, Role, Service};

/// Each further revision costs a look at all before it, and no person edits a post this often.
const MOST_REVISIONS: usize = 100;
/// In hex digits.
const SUFFIX_LENGTH: usize = 12;
const GIVER: &str = "archive";

/// What an import did.
#[derive(Clone, Debug, Default)]
pub struct Imported {
    pub new: u64,
    /// Those that the store had already.
    pub known: u64,
    /// The new ones that have a report.
    pub reported: u64,
    /// The new ones that were taken for edits of a stored post.
    pub edits: u64,
    /// The new ones whose id was another post's, and which got a suffix.
    pub renamed: u64,
    /// The known ones whose label replaced that of an earlier row.
    pub relabelled: u64,
    /// Why each of the others was refused, with its id.
    pub refused: Vec<String>,
}

impl AddAssign for Imported {
    fn add_assign(&mut self, more: Self) {
        self.new += more.new;
        self.known += more.known;
        self.reported += more.reported;
        self.edits += more.edits;
        self.renamed += more.renamed;
        self.relabelled += more.relabelled;
        self.refused.extend(more.refused);
    }
}

struct Row {
    scanned: Scanned,
    has_own_id: bool,
}

/// How a row stands to what is stored under its id.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// The id is free, or is this very post's.
    Own,
    Edit,
    Renamed,
}

impl Service {
    /// Stores posts for good, scanned. A label becomes feedback, and spam that nothing hits gets a
    /// manual report. Importing the same again changes nothing.
    pub fn import_posts(
        &self,
        actor: &Actor,
        posts: impl IntoIterator<Item = Post>,
    ) -> Result<Imported> {
        actor.require(Role::Admin)?;
        let mut imported = Imported::default();
        let mut posts = posts.into_iter().peekable();
        while posts.peek().is_some() {
            let mut rows = Vec::new();
            for post in posts.by_ref().take(POSTS_PER_WRITE) {
                let has_own_id = post.id.is_some();
                let called = post
                    .id
                    .clone()
                    .unwrap_or_else(|| format!("“{}”", post.headline()));
                match self.prepare(actor, post) {
                    Ok(scanned) => rows.push(Row {
                        scanned: Scanned {
                            is_archive: true,
                            ..scanned
                        },
                        has_own_id,
                    }),
                    Err(error @ Error::Store(_)) => return Err(error),
                    Err(error) => imported
                        .refused
                        .push(format!("post {called:.100}: {error}")),
                }
            }
            self.store.write(|db| {
                rows.into_iter()
                    .try_for_each(|row| self.import_row(db, row, &mut imported))
            })?;
        }
        self.refresh_standing()?;
        Ok(imported)
    }

    fn import_row(
        &self,
        db: &mut Db,
        Row {
            mut scanned,
            has_own_id,
        }: Row,
        imported: &mut Imported,
    ) -> Result<()> {
        let place = if has_own_id {
            place_by_id(db, &mut scanned)?
        } else {
            place_by_content(db, &mut scanned)?
        };
        let stored = self.store_post(db, &scanned)?;
        let report = match scanned.post.label {
            Some(Label::Spam) => Some(self.report_by_hand(db, &scanned, &stored)?),
            _ => stored.report,
        };
        count(imported, &stored, place, report.is_some());
        let (Some(report), Some(kind)) = (report, verdict_of(&scanned.post)) else {
            return Ok(());
        };

        let earlier = Vec::from_iter(
            db.feedback(report)?
                .into_iter()
                .filter(|row| row.giver == GIVER),
        );
        // One that was overruled since must not come back.
        if earlier.iter().any(|row| row.kind == kind.name()) {
            return Ok(());
        }
        imported.relabelled += u64::from(!earlier.is_empty());
        // The labels are somebody's verdicts, but not the importer's, and have no rank in a conflict.
        let archive = Actor {
            key: GIVER.into(),
            name: GIVER.into(),
            role: Role::Site,
            site: None,
        };
        self.add_feedback(db, &archive, report, kind, None)
    }
}

fn count(imported: &mut Imported, stored: &Stored, place: Place, is_reported: bool) {
    if !stored.is_new {
        imported.known += 1;
        return;
    }
    imported.new += 1;
    imported.reported += u64::from(is_reported);
    imported.edits += u64::from(place == Place::Edit);
    imported.renamed += u64::from(place == Place::Renamed);
}

fn verdict_of(post: &Post) -> Option<FeedbackKind> {
    post.label.map(|label| {
        if label == Label::Spam {
            FeedbackKind::Tp
        } else {
            FeedbackKind::Fp
        }
    })
}

/// Format 1 named such a post after its file and line, and that name stays.
fn place_by_content(db: &mut Db, scanned: &mut Scanned) -> Result<Place> {
    let author = key_of(scanned.site_id, &scanned.post.author);
    let key = lasting_key(scanned.site_id, &scanned.post, author);
    if let Some(id) = db
        .posts_with_content(key, 1)?
        .pop()
        .and_then(|old| old.post.id)
    {
        scanned.rename(id);
    }
    Ok(Place::Own)
}

fn place_by_id(db: &mut Db, scanned: &mut Scanned) -> Result<Place> {
    let revisions = db.revisions(scanned.key)?;
    let Some(latest) = revisions.last() else {
        return Ok(Place::Own);
    };
    let twin = revisions
        .iter()
        .find(|revision| revision.digest == scanned.digest);
    if let Some(twin) = twin
        && let Some(stored) = db.post(twin.id)?
        && !is_other_post(
            scanned.site_id,
            &stored.post,
            stored.author_key,
            &scanned.post,
        )
    {
        return Ok(Place::Own);
    }
    let id = scanned.post.id.as_deref().unwrap_or_default();
    let with_suffix = format!("{id}#{}", &id_from_content(&scanned.post)[..SUFFIX_LENGTH]);
    let was_renamed = !db
        .revisions(post_key(scanned.site_id, &with_suffix))?
        .is_empty();
    if !was_renamed
        && twin.is_none()
        && revisions.len() < MOST_REVISIONS
        && is_edit(db, scanned, latest)?
    {
        return Ok(Place::Edit);
    }
    scanned.rename(with_suffix);
    Ok(Place::Renamed)
}

/// An edit may share its post's report, so one with another label is kept apart.
fn is_edit(db: &mut Db, scanned: &Scanned, latest: &Revision) -> Result<bool> {
    let Some(stored) = db.post(latest.id)? else {
        return Ok(false);
    };
    if !is_same_post(
        scanned.site_id,
        &stored.post,
        stored.author_key,
        &scanned.post,
    ) {
        return Ok(false);
    }
    let (Some(report), Some(kind)) = (latest.report_id, verdict_of(&scanned.post)) else {
        return Ok(true);
    };
    Ok(db
        .feedback(report)?
        .iter()
        .all(|row| row.giver != GIVER || row.kind == kind.name()))
}
