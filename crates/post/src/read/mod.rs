//! Reads posts from files and pipes of any length.
//!
//! Reading has two steps, so that only the cheap one is serial. A [`Reader`] cuts its input into
//! [`Batch`]es; a batch parses its posts as it is iterated, on whichever thread it was sent to.
//!
//! ```
//! # use smokejumper_post as smokejumper_scan;
//! use smokejumper_scan::read::{Item, Reader};
//!
//! let input = "{\"body\": \"Hello\"}\n{\"title\": \"No body\"}\n";
//! for item in Reader::new("posts.jsonl", input.as_bytes()).flatten() {
//!     match item {
//!         Item::Post(post) => assert_eq!(post.id.as_deref(), Some("posts.jsonl:1")),
//!         Item::Warning(problem) | Item::Error(problem) => {
//!             assert_eq!(problem.to_string(), "posts.jsonl:2: the post has no `body`")
//!         }
//!     }
//! }
//! ```

mod dates;
mod format;
mod gzip;
mod input;
pub(crate) mod json;
mod options;
mod position;
mod problem;
mod silence;
mod stream;
mod table;
mod text;
mod value;
mod workbook;
mod xml;

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, PoisonError};

use self::input::{Input, Seen};
pub use self::options::{Column, InputFormat, OptionError, Options};
pub use self::problem::Problem;
use self::silence::NeverSilent;
pub use crate::date::DateOrder;
use crate::{Label, Post};

/// The most that one post may take up in its file, as UTF-8.
const MAX_POST_BYTES: usize = 4 << 20;

type Batches = Box<dyn Iterator<Item = Batch> + Send>;

/// The posts of one input, as [`Batch`]es in input order.
///
/// The [format](InputFormat), the encoding, gzip compression and spreadsheets are told from the input. A batch
/// holds what has arrived so far, so a post on a slow pipe does not wait for the next one.
pub struct Reader {
    batches: Batches,
    seen: Arc<Seen>,
}

impl Reader {
    /// Opens a file, or the folder of a Stack Exchange dump. Problems, and posts without an id, are
    /// named after `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Problem> {
        Self::open_with(path, &Options::default())
    }

    /// [`Reader::open`], with options.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self, Problem> {
        let path = path.as_ref();
        let seen = Arc::default();
        let files = if path.is_dir() {
            xml::files_of_dump(path)?
        } else {
            vec![path.to_owned()]
        };
        let inputs = files
            .iter()
            .map(|file| Input::open(file, Arc::clone(&seen)));
        let inputs = inputs.collect::<Result<_, _>>()?;
        let name = path.display().to_string();
        Ok(Self::of(&name, inputs, options.clone(), seen))
    }

    /// Reads from `source`, which needs no buffer. Nothing is read until the first batch is asked for.
    pub fn new(name: &str, source: impl Read + Send + 'static) -> Self {
        Self::new_with(name, source, &Options::default())
    }

    /// [`Reader::new`], with options.
    pub fn new_with(name: &str, source: impl Read + Send + 'static, options: &Options) -> Self {
        let seen = Arc::default();
        let input = Input::new(name, source, Arc::clone(&seen));
        Self::of(name, vec![input], options.clone(), seen)
    }

    fn of(name: &str, inputs: Vec<Input>, options: Options, seen: Arc<Seen>) -> Self {
        let label = options.label;
        let batches = inputs
            .into_iter()
            .flat_map(move |input| format::batches(input, &options));
        let batches = NeverSilent::new(name, Box::new(batches), Arc::clone(&seen));
        let batches: Batches = match label {
            Some(label) => Box::new(batches.map(move |batch| batch.labelled(label))),
            None => Box::new(batches),
        };
        Self { batches, seen }
    }

    /// How much of the source has been consumed, for showing progress.
    pub fn bytes_read(&self) -> u64 {
        self.seen.bytes.load(Ordering::Relaxed)
    }

    /// The columns that fields have been taken from so far: those of a table, or the keys of the first JSON
    /// post. There are none for a site's own export.
    pub fn columns(&self) -> Vec<Column> {
        self.seen
            .columns
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }
}

impl Iterator for Reader {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        self.batches.next()
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("bytes_read", &self.bytes_read())
            .finish_non_exhaustive()
    }
}

/// A run of posts that are parsed as they are asked for.
pub struct Batch(Box<dyn Iterator<Item = Item> + Send>);

impl Batch {
    fn new(items: impl Iterator<Item = Item> + Send + 'static) -> Self {
        Self(Box::new(items))
    }

    fn labelled(self, label: Label) -> Self {
        Self::new(self.map(move |mut item| {
            if let Item::Post(post) = &mut item {
                post.label.get_or_insert(label);
            }
            item
        }))
    }
}

impl Iterator for Batch {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        self.0.next()
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").finish_non_exhaustive()
    }
}

/// What was found at one place in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "nearly every item is a post")]
pub enum Item {
    /// A post. If it had no id, it is named `file:line`.
    Post(Post),
    /// Something was guessed or repaired. No post was lost.
    Warning(Problem),
    /// A post, or the rest of the input, could not be read.
    Error(Problem),
}

impl Item {
    fn post(mut post: Post, file: &str, line: u64) -> Self {
        post.id.get_or_insert_with(|| format!("{file}:{line}"));
        Self::Post(post)
    }
}

#[cfg(test)]
mod tests;
