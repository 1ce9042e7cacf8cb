//! Takes in an archive of posts, whose labels become verdicts.
//!
//! The ids of an archive cannot be trusted to be those of posts. A column `post_id` may name the article
//! that was commented on, and two monthly files may each count from 1. So a row whose id is taken is an
//! edit only where that is plain, and otherwise a post of its own, under that id with a suffix.

use std::collections::HashMap;
use std::ops::AddAssign;

use smokejumper_scan::{Label, Post};
use smokejumper_store::Db;

use super::Archives;
use crate::author_records::Preceding;
use crate::events::Event;
use crate::hash::Hash;
use crate::identity::{author_key, id_from_content, lasting_key, post_key};
use crate::intake::{Filed, Filing, Known, POSTS_PER_WRITE, Scanned, Source};
use crate::judging::Hearing;
use crate::models::unsettle;
use crate::outline::headline;
use crate::reports::{ARCHIVE_GIVER, FeedbackKind};
use crate::reviews::Docket;
use crate::{Actor, Error, Result, Role};

/// Each further revision costs a look at all before it, and no person edits a post this often.
const MOST_REVISIONS: usize = 100;
/// In hex digits.
const SUFFIX_LENGTH: usize = 12;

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
    /// The id that it gets if its own is another post's. `None` if it came without one.
    spare_id: Option<String>,
}

/// What is left to do for a row once it is filed.
struct Pending {
    place: Place,
    verdict: Option<FeedbackKind>,
}

/// How a row stands to what is stored under its id.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// The id is free, or is this very post's.
    Own,
    Edit,
    Renamed,
}

impl Archives {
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
            let mut preceding = Preceding::default();
            for post in posts.by_ref().take(POSTS_PER_WRITE) {
                let called = post
                    .id
                    .clone()
                    .unwrap_or_else(|| format!("“{}”", headline(&post)));
                match self.row_of(&mut preceding, actor, post) {
                    Ok(row) => rows.push(row),
                    Err(error @ Error::Store(_)) => return Err(error),
                    Err(error) => imported
                        .refused
                        .push(format!("post {called:.100}: {error}")),
                }
            }
            imported += self
                .ledger
                .write(|db, events| self.import_rows(db, events, rows))?;
            self.intake.author_records.catch_up()?;
        }
        Ok(imported)
    }

    fn row_of(&self, preceding: &mut Preceding, actor: &Actor, post: Post) -> Result<Row> {
        let spare_id = post
            .id
            .as_ref()
            .map(|id| format!("{id}#{}", &id_from_content(&post)[..SUFFIX_LENGTH]));
        let scanned =
            self.intake
                .prepare_after(preceding, Source::Archive, Hearing::Settled, actor, post)?;
        Ok(Row { scanned, spare_id })
    }

    fn import_rows(
        &self,
        db: &mut Db,
        events: &mut Vec<Event>,
        mut rows: Vec<Row>,
    ) -> Result<Imported> {
        keep_names_of_format_1(db, &mut rows)?;
        let keys = rows
            .iter()
            .flat_map(|row| [Some(row.scanned.name.key), row.spare_key()])
            .flatten();
        let mut filing = self.intake.begin_filing(db, &Vec::from_iter(keys))?;
        let mut labels = stored_labels(db, &filing, &rows)?;

        let sites = Vec::from_iter(rows.iter().map(|row| row.scanned.site_id));
        let mut pending = Vec::new();
        for mut row in rows {
            let place = row.place(&filing, &labels);
            let verdict = verdict_of(&row.scanned.post);
            labels.extend(verdict.map(|verdict| (row.scanned.name.key, verdict)));
            match verdict {
                Some(FeedbackKind::Tp) => filing.add_as_spam(row.scanned)?,
                _ => filing.add(row.scanned)?,
            }
            pending.push(Pending { place, verdict });
        }
        let filed = filing.finish(db, events)?;

        // The labels are somebody's verdicts, but not the importer's, and have no rank in a conflict.
        let archive = Actor {
            key: ARCHIVE_GIVER.into(),
            name: ARCHIVE_GIVER.into(),
            role: Role::Site,
            site: None,
        };
        let reports = filed.iter().filter_map(|filed| filed.judgement.report);
        let mut docket = Docket::open(db, &archive, reports, self.clock.now())?;
        let mut imported = Imported::default();
        for (filed, Pending { place, verdict }) in filed.iter().zip(pending) {
            imported.count(filed, place);
            let (Some(report), Some(kind)) = (filed.judgement.report, verdict) else {
                continue;
            };
            let earlier = Vec::from_iter(
                docket
                    .feedback(report)?
                    .iter()
                    .filter(|row| row.giver == ARCHIVE_GIVER),
            );
            // One that was overruled since must not come back.
            if earlier.iter().all(|row| row.kind != kind.name()) {
                imported.relabelled += u64::from(!earlier.is_empty());
                docket.give(report, kind, None)?;
            }
        }
        docket.close(db, events)?;
        if imported.new > 0 {
            unsettle(db, sites)?;
        }
        Ok(imported)
    }
}

impl Imported {
    fn count(&mut self, filed: &Filed, place: Place) {
        if !filed.is_new {
            self.known += 1;
            return;
        }
        self.new += 1;
        self.reported += u64::from(filed.judgement.report.is_some());
        self.edits += u64::from(place == Place::Edit);
        self.renamed += u64::from(place == Place::Renamed);
    }
}

impl Row {
    fn spare_key(&self) -> Option<Hash> {
        Some(post_key(self.scanned.site_id, self.spare_id.as_ref()?))
    }

    /// Gives it its spare id if its own is another post's.
    fn place(&mut self, filing: &Filing<'_>, labels: &HashMap<Hash, FeedbackKind>) -> Place {
        let scanned = &self.scanned;
        let revisions = filing.revisions(scanned.name.key);
        let (Some(latest), Some(spare_key)) = (revisions.last(), self.spare_key()) else {
            return Place::Own;
        };
        let twin = revisions
            .iter()
            .find(|revision| revision.digest == scanned.name.digest);
        if twin.is_some_and(|twin| !twin.is_other_post(scanned)) {
            return Place::Own;
        }
        // An edit may share its post's report, so one with another label is kept apart.
        let both_labels = labels.get(&scanned.name.key).zip(verdict_of(&scanned.post));
        let is_edit = twin.is_none()
            && filing.revisions(spare_key).is_empty()
            && revisions.len() < MOST_REVISIONS
            && latest.is_same_post(scanned)
            && both_labels.is_none_or(|(earlier, own)| *earlier == own);
        if is_edit {
            return Place::Edit;
        }
        self.scanned
            .rename(self.spare_id.take().unwrap_or_default());
        Place::Renamed
    }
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

/// Format 1 named a post without an id after its file and line, and that name stays.
fn keep_names_of_format_1(db: &mut Db, rows: &mut [Row]) -> Result<()> {
    let unnamed = Vec::from_iter(
        rows.iter_mut()
            .filter(|row| row.spare_id.is_none())
            .map(|row| &mut row.scanned),
    );
    let key_of = |it: &&mut Scanned| {
        lasting_key(
            it.site_id,
            &it.post,
            author_key(it.site_id, &it.post.author),
        )
    };
    let keys = Vec::from_iter(unnamed.iter().map(key_of));
    let old_ids = db.ids_by_content(&keys)?;
    for (scanned, key) in unnamed.into_iter().zip(&keys) {
        if let Some(id) = old_ids.get(key) {
            scanned.rename(id.clone());
        }
    }
    Ok(())
}

/// By a post's key, the label that an earlier import gave its latest revision.
fn stored_labels(
    db: &mut Db,
    filing: &Filing<'_>,
    rows: &[Row],
) -> Result<HashMap<Hash, FeedbackKind>> {
    let report_of = |key| filing.revisions(key).last().and_then(Known::stored_report);
    let keys = rows.iter().map(|row| row.scanned.name.key);
    let keys_by_report =
        HashMap::<_, _>::from_iter(keys.filter_map(|key| Some((report_of(key)?, key))));
    let feedback = db.feedback_of_all(&Vec::from_iter(keys_by_report.keys().copied()))?;
    let labels = feedback.iter().filter(|row| row.giver == ARCHIVE_GIVER);
    labels
        .map(|row| Ok((keys_by_report[&row.report_id], row.kind.parse()?)))
        .collect()
}
