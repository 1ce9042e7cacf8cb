//! Earlier versions of whole lists, which undoing a change needs.
//!
//! A followed list of megabytes may change by a line every few minutes. So a version is cut into chunks where
//! its content says, which an edit elsewhere does not move, and each chunk is kept once. The version itself
//! is the hashes of its chunks, end to end.

use std::collections::{BTreeMap, HashMap};

use fastcdc::v2020::FastCDC;

use crate::batch::Batch;
use crate::row::from_row;
use crate::{Db, Error, Hash, Result, hash_of};

// An edit costs a chunk or two, and 16 bytes for each of the others. For a list of a few megabytes, these
// sizes make the two about even.
const SMALLEST_CHUNK: usize = 2 << 10;
const USUAL_CHUNK: usize = 8 << 10;
const LARGEST_CHUNK: usize = 32 << 10;

struct ChunkRow {
    hash: Hash,
    content: Vec<u8>,
}

from_row!(ChunkRow { hash, content });

struct Chunk<'a> {
    hash: Hash,
    content: &'a [u8],
}

fn chunks_of(version: &[u8]) -> Vec<Chunk<'_>> {
    let cuts = FastCDC::new(version, SMALLEST_CHUNK, USUAL_CHUNK, LARGEST_CHUNK);
    let chunks = cuts.map(|cut| {
        let content = &version[cut.offset..][..cut.length];
        let hash = hash_of([content]);
        Chunk { hash, content }
    });
    chunks.collect()
}

impl Db {
    /// Gives what [`Self::version`] needs to put it together again.
    pub(super) fn keep_version(&mut self, version: &[u8]) -> Result<Vec<u8>> {
        let chunks = chunks_of(version);
        let mut missing = BTreeMap::from_iter(chunks.iter().map(|chunk| (chunk.hash, chunk)));
        let sql = "SELECT list_chunks.hash FROM {GIVEN} JOIN list_chunks ON list_chunks.hash = given.hash";
        let hashes = Batch::of(&chunks).with("hash", |chunk| &chunk.hash);
        for kept in self.all_for(sql, hashes, |row| row.only::<Hash>())? {
            missing.remove(&kept);
        }

        let missing = Vec::from_iter(missing.into_values());
        let batch = Batch::of(&missing)
            .with("hash", |chunk| &chunk.hash)
            .with("content", |chunk| chunk.content);
        self.execute_for(&batch.insert_into("list_chunks"), batch)?;
        Ok(chunks.iter().flat_map(|chunk| chunk.hash).collect())
    }

    pub(super) fn version(&mut self, hashes: &[u8]) -> Result<Vec<u8>> {
        let hashes: &[Hash] = hashes.as_chunks().0;
        let sql = "SELECT list_chunks.hash, content FROM {GIVEN} JOIN list_chunks ON list_chunks.hash = given.hash";
        let rows = self.all_for(
            sql,
            Batch::of(hashes).with("hash", |hash| hash),
            ChunkRow::read,
        )?;
        let contents: HashMap<_, _> = rows
            .into_iter()
            .map(|row| (row.hash, row.content))
            .collect();

        let mut version = Vec::new();
        for hash in hashes {
            version.extend(contents.get(hash).ok_or(Error::LostChunk)?);
        }
        Ok(version)
    }
}

#[cfg(test)]
mod tests {
    use crate::lists::ChangeRow;
    use crate::testing::TestDatabase;

    #[test]
    fn every_version_comes_back_and_an_edit_costs_little() {
        let database = TestDatabase::new();
        let store = database.open();
        let mut random = fastrand::Rng::with_seed(1);
        let mut lines =
            Vec::from_iter((0..20_000).map(|_| format!("{:x}.example", random.u64(..))));
        let mut versions = vec![Vec::new(), vec![b'a'; 200_000]];
        for _ in 0..24 {
            lines.insert(random.usize(..lines.len()), "new.example".into());
            versions.push(lines.join("\n").into_bytes());
        }

        for version in &versions {
            let id = store.write(|db| db.add_list_change(&ChangeRow::default(), Some(version)));
            let back = store.read(|db| db.content_before_change(id?)).unwrap();
            assert!(back.as_ref() == Some(version));
        }
        let sql = "SELECT CAST(SUM(LENGTH(content)) AS BIGINT) FROM list_chunks";
        let kept: i64 = store.read(|db| db.scalar(sql, &[])).unwrap();
        assert!(kept < 2 * versions[2].len() as i64, "{kept} bytes");
    }
}
