//! The names, reputations and sign-up times of a dump's `Users.xml`, by id.
//!
//! Stack Overflow has tens of millions of users, so they are kept in a temporary file: sorted runs
//! of small blocks, with each block's range of ids in memory. A dump is in order of id, so one run
//! covers an id and a look-up reads one block. Any other order is only slower.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use jiff::Timestamp;
use tempfile::SpooledTempFile;

use super::walk::Walker;
use super::{Deferred, Export, Place, token};
use crate::read::stream::Stream;
use crate::read::{Input, Item, Problem, value};
use crate::{Author, date};

/// How much is sorted at once, and how much stays in memory before a file is made.
const RUN_BYTES: usize = 1 << 20;
/// About a hundred users.
const BLOCK_BYTES: usize = 4 << 10;
/// An id, a reputation, a time and the length of the name that follows.
const HEAD_BYTES: usize = 4 * size_of::<i64>();
/// In place of a reputation or a time.
const UNKNOWN: i64 = i64::MIN;

pub(super) struct Users {
    file: Mutex<SpooledTempFile>,
    runs: Vec<Vec<Block>>,
}

struct Block {
    ids: RangeInclusive<i64>,
    bytes: Range<u64>,
}

/// What came of reading `Users.xml`.
#[derive(Default)]
pub(super) struct Loaded {
    /// Those that could be read.
    pub(super) users: Option<Users>,
    /// The first thing that went wrong.
    pub(super) problem: Option<Problem>,
}

impl Loaded {
    fn failed(problem: Problem) -> Self {
        Self {
            users: None,
            problem: Some(problem),
        }
    }
}

impl Users {
    pub(super) fn load(path: &Path) -> Loaded {
        let input = match Input::open(path, Arc::default()) {
            Ok(input) => input,
            Err(problem) => return Loaded::failed(problem),
        };
        let name = Arc::clone(&input.name);
        let users = Self {
            file: Mutex::new(SpooledTempFile::new(RUN_BYTES)),
            runs: Vec::new(),
        };
        let loader = Loader {
            users: Ok(users),
            run: Vec::new(),
            run_bytes: 0,
        };
        let walker = Walker::new(&input, loader);
        let mut stream = Stream::new(input, walker);
        // The loader fills as the stream is read, so it is read to its end even after a problem.
        let mut problem = None;
        for item in stream.by_ref().flatten() {
            if let Item::Warning(found) | Item::Error(found) = item {
                problem.get_or_insert(found);
            }
        }
        let mut loader = stream.cutter.export;
        loader.flush();
        match loader.users {
            Ok(users) => Loaded {
                users: Some(users),
                problem,
            },
            Err(error) => {
                let cause = format!("cannot write a temporary index: {error}");
                Loaded::failed(Problem::in_file(&name, cause))
            }
        }
    }

    /// Adds all that it has to an author whose id is known.
    pub(super) fn describe(&self, author: &mut Author) -> io::Result<()> {
        let Some(id) = author.id.as_deref().and_then(|id| id.parse().ok()) else {
            return Ok(());
        };
        // A run that reaches as far as `id` has a first block that does, so the index is in range.
        let begun = self
            .runs
            .iter()
            .filter(|run| run.last().is_some_and(|last| id <= *last.ids.end()));
        let blocks = begun.map(|run| &run[run.partition_point(|block| *block.ids.end() < id)]);
        for block in blocks.filter(|block| block.ids.contains(&id)) {
            let bytes = self.read(&block.bytes)?;
            let mut rest = &bytes[..];
            while let Some((head, tail)) = rest.split_at_checked(HEAD_BYTES) {
                let [found, reputation, created_at, len] =
                    std::array::from_fn(|at| i64::from_le_bytes(head.as_chunks().0[at]));
                let (name, tail) = tail.split_at(len as usize);
                if found == id {
                    author.name =
                        value::filled(&token::unescape(&value::text(name))).or(author.name.take());
                    author.reputation = (reputation != UNKNOWN).then_some(reputation);
                    author.created_at = Timestamp::from_second(created_at).ok();
                    return Ok(());
                }
                rest = tail;
            }
        }
        Ok(())
    }

    fn read(&self, range: &Range<u64>) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; (range.end - range.start) as usize];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(range.start))?;
        file.read_exact(&mut bytes).map(|()| bytes)
    }

    fn add_run(&mut self, sorted: &[User]) -> io::Result<()> {
        let file = self.file.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut blocks = Vec::new();
        let mut bytes = Vec::new();
        let mut first = 0;
        for (at, user) in sorted.iter().enumerate() {
            let head = [
                user.id,
                user.reputation,
                user.created_at,
                user.name.len() as i64,
            ];
            bytes.extend(head.map(i64::to_le_bytes).as_flattened());
            bytes.extend(&user.name);
            if bytes.len() >= BLOCK_BYTES || at + 1 == sorted.len() {
                let start = file.stream_position()?;
                file.write_all(&bytes)?;
                blocks.push(Block {
                    ids: sorted[first].id..=user.id,
                    bytes: start..start + bytes.len() as u64,
                });
                bytes.clear();
                first = at + 1;
            }
        }
        self.runs.push(blocks);
        Ok(())
    }
}

struct User {
    id: i64,
    reputation: i64,
    created_at: i64,
    /// As written.
    name: Vec<u8>,
}

struct Loader {
    users: io::Result<Users>,
    run: Vec<User>,
    run_bytes: usize,
}

impl Loader {
    fn flush(&mut self) {
        self.run.sort_by_key(|user| user.id);
        if let Ok(users) = &mut self.users
            && let Err(error) = users.add_run(&self.run)
        {
            self.users = Err(error);
        }
        self.run.clear();
        self.run_bytes = 0;
    }
}

impl Export for Loader {
    const RECORD: &'static str = "row";

    fn open(&mut self, _: &[u8], attributes: &[u8]) {
        let attributes = value::text(attributes);
        let get =
            |wanted: &str| token::attributes(&attributes).find(|it| it.key.into_inner() == wanted);
        let number = |name| get(name)?.value.parse().ok();
        let Some(id) = number("Id") else { return };
        let name = get("DisplayName")
            .map(|name| name.value.as_bytes().to_vec())
            .unwrap_or_default();
        let created_at = get("CreationDate").and_then(|it| date::parse(&it.value).ok());
        self.run_bytes += HEAD_BYTES + name.len();
        self.run.push(User {
            id,
            reputation: number("Reputation").unwrap_or(UNKNOWN),
            created_at: created_at.map_or(UNKNOWN, Timestamp::as_second),
            name,
        });
        if self.run_bytes >= RUN_BYTES {
            self.flush();
        }
    }

    fn finish(&mut self, _: Place) -> Option<Deferred> {
        None
    }
}
