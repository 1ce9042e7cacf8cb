//! Corrects the names that format 1 gave to imported posts. It runs once, when the store is first opened.
//!
//! A record of metasmoke's was stored under metasmoke's own row number, which is some other post's id on
//! the site. It gets the id in its link, and a post that was taken for its edit gets a report of its own.
//! A post without an id was named after its file and line. It keeps that name, and gets the key by which
//! an import now finds it.

use smokejumper_post::{Address, metasmoke_id};
use smokejumper_scan::{Kind, Post};
use smokejumper_store::Db;
use smokejumper_store::posts::PostRow;

use super::Archives;
use crate::Result;
use crate::events::Event;
use crate::identity::{digest_of, lasting_key, post_key};
use crate::intake::{POSTS_PER_WRITE, Scanned, Source};
use crate::judging::Hearing;

const NETWORK: [&str; 7] = [
    "stackexchange.com",
    "stackoverflow.com",
    "superuser.com",
    "serverfault.com",
    "askubuntu.com",
    "mathoverflow.net",
    "stackapps.com",
];

impl Archives {
    /// Says what it changed, if anything that a user can see.
    pub fn mend_old_imports(&self) -> Result<Option<String>> {
        let mut renamed = 0;
        let mut parted = 0;
        while !self.store.read(|db| db.posts_to_mend(1))?.is_empty() {
            self.ledger.write(|db, events| {
                for id in db.posts_to_mend(POSTS_PER_WRITE as i64)? {
                    db.mark_post_mended(id)?;
                    let Some(row) = db.post(id)? else { continue };
                    if is_named_after_a_line(&row.post) {
                        db.set_content_key(
                            id,
                            lasting_key(row.site_id, &row.post, row.author_key),
                        )?;
                    } else if let Some(true_id) = true_id_of(&row.post) {
                        renamed += 1;
                        parted += self.rename_record(db, events, &row, true_id)?;
                    }
                }
                Ok(())
            })?;
        }
        Ok((renamed > 0).then(|| {
            format!(
                "{renamed} records from metasmoke were stored under its row numbers, and now have their posts' ids; \
                 {parted} other posts had joined their reports, and were judged anew"
            )
        }))
    }

    /// Gives the number of other posts that had joined its report.
    fn rename_record(
        &self,
        db: &mut Db,
        events: &mut Vec<Event>,
        record: &PostRow,
        true_id: String,
    ) -> Result<u64> {
        let row_number = record.post.id.as_deref().unwrap_or_default();
        let digest = digest_of(&record.post);
        let is_stored = db
            .revisions(post_key(record.site_id, &true_id))?
            .iter()
            .any(|other| other.digest == digest);
        let id = if is_stored {
            format!("metasmoke/{row_number}")
        } else {
            true_id
        };
        db.rename_post(record.id, &id, post_key(record.site_id, &id))?;

        let Some(report) = record.report_id else {
            return Ok(0);
        };
        if db
            .report(report)?
            .is_some_and(|report| report.post_id != record.id)
        {
            // It was the record that joined another post's report.
            self.judge_anew(db, events, &[record.id])?;
            return Ok(0);
        }
        let others = db.revisions(post_key(record.site_id, row_number))?;
        let joined = Vec::from_iter(
            others
                .iter()
                .filter(|other| other.report_id == Some(report))
                .map(|other| other.id),
        );
        self.judge_anew(db, events, &joined)?;
        Ok(joined.len() as u64)
    }

    /// The posts had hits when they came, so they get reports even if today's lists miss them.
    fn judge_anew(&self, db: &mut Db, events: &mut Vec<Event>, posts: &[i64]) -> Result<()> {
        let mut all = Vec::new();
        for mut row in db.posts(posts)? {
            db.uncover_post(row.id)?;
            let site = self.sites.site_with_id(row.site_id);
            row.post.site = site.as_ref().map(|site| site.host.clone());
            let judgement = self
                .judge
                .judge(&row.post, site.as_ref(), Hearing::Settled)?
                .judgement;
            // As an archive, since it is too late for messages and flags.
            all.push(Scanned {
                judgement,
                source: Source::Archive,
                ..Scanned::without_hits(row.post, row.site_id)
            });
        }
        let mut filing = self.intake.begin_filing(
            db,
            &Vec::from_iter(all.iter().map(|scanned| scanned.name.key)),
        )?;
        all.into_iter()
            .try_for_each(|scanned| filing.add_as_spam(scanned))?;
        filing.finish(db, events).map(drop)
    }
}

fn is_named_after_a_line(post: &Post) -> bool {
    let line = post.id.as_deref().and_then(|id| id.rsplit_once(':'));
    line.is_some_and(|(_, line)| line.parse::<u64>().is_ok())
}

/// The id in the link of a record of metasmoke's, if it is stored under another.
fn true_id_of(post: &Post) -> Option<String> {
    let url = post.url.as_deref()?;
    let address = Address::parse(url)?;
    let host = address.plain_site();
    let route = *address.steps().first()?;
    let is_of_network = NETWORK
        .iter()
        .any(|domain| host == *domain || host.ends_with(&format!(".{domain}")));
    // That reader took the kind from the link, and no other gives such a pair with a foreign number.
    let is_record = matches!(
        (route, post.kind),
        ("a", Kind::Answer) | ("q" | "questions", Kind::Question)
    );
    let stored_id = post.id.as_deref().filter(|id| id.parse::<u64>().is_ok())?;
    metasmoke_id(url).filter(|id| is_of_network && is_record && id != stored_id)
}
