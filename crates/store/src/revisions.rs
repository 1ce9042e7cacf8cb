//! The revisions of a post, without their text: what it takes to tell where a new one belongs.

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Hash, Result};

#[derive(Clone, Debug)]
pub struct Revision {
    pub id: i64,
    pub key: Hash,
    pub digest: Hash,
    pub report_id: Option<i64>,
    pub is_archive: bool,
    pub is_counted: bool,
    pub author_key: Option<Hash>,
    /// When it was written, if that is known.
    pub created_at: Option<i64>,
    pub received_at: i64,
}

from_row!(Revision { id, key = "post_key", digest, report_id, is_archive, is_counted, author_key, created_at, received_at });

impl Db {
    /// Oldest first.
    pub fn revisions(&mut self, key: Hash) -> Result<Vec<Revision>> {
        self.revisions_of_all(&[key])
    }

    /// Oldest first. No key may be given twice.
    pub fn revisions_of_all(&mut self, keys: &[Hash]) -> Result<Vec<Revision>> {
        let sql = "SELECT p.id, p.post_key, p.digest, p.report_id, p.is_archive, p.is_counted, p.author_key, p.created_at,
                p.received_at
            FROM {GIVEN} JOIN posts p ON p.post_key = given.post_key";
        let mut revisions = self.all_for(
            sql,
            Batch::of(keys).with("post_key", |key| key),
            Revision::read,
        )?;
        revisions.sort_by_key(|revision| revision.id);
        Ok(revisions)
    }
}
