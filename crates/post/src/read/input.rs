//! A named source of UTF-8, which every format reads from.
//!
//! Gzip and other encodings are undone here, so no format knows of them. A format looks at the
//! buffer, takes what is whole from its front, and leaves the rest for when more has arrived.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use super::gzip::Unpacked;
use super::{Column, Problem, workbook};
use crate::decode::Utf8Stream;

/// What a pipe holds. It makes a batch of about 50 posts: a millisecond of work for one hand-over.
const READ_BYTES: usize = 64 << 10;

/// What the inputs of one reader have come across.
#[derive(Default)]
pub(super) struct Seen {
    pub(super) bytes: AtomicU64,
    /// Whether there was anything but white space.
    pub(super) has_content: AtomicBool,
    pub(super) columns: Mutex<Vec<Column>>,
}

pub(super) struct Input {
    pub(super) name: Arc<str>,
    /// The folder that the input is a file of, where others may belong with it.
    pub(super) folder: Option<PathBuf>,
    /// What has been read and not yet taken away.
    pub(super) buffer: Vec<u8>,
    text: Utf8Stream<Unpacked<Counted>>,
    seen: Arc<Seen>,
    ended: bool,
    guess_reported: bool,
}

impl Input {
    pub(super) fn new(name: &str, source: impl Read + Send + 'static, seen: Arc<Seen>) -> Self {
        let counted = Counted {
            source: Box::new(source),
            seen: Arc::clone(&seen),
        };
        Self {
            name: name.into(),
            folder: None,
            buffer: Vec::new(),
            text: Utf8Stream::new(Unpacked::new(counted)),
            seen,
            ended: false,
            guess_reported: false,
        }
    }

    pub(super) fn open(path: &Path, seen: Arc<Seen>) -> Result<Self, Problem> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Problem::in_file(&name, error))?;
        let folder = path
            .parent()
            .map(|parent| if parent == "" { Path::new(".") } else { parent }.to_owned());
        Ok(Self {
            folder,
            ..Self::new(&name, file, seen)
        })
    }

    /// An input of text that was made from this one, and so adds nothing to the bytes read.
    pub(super) fn part(&self, name: &str, text: Vec<u8>) -> Self {
        Self {
            seen: Arc::clone(&self.seen),
            ..Self::new(name, io::Cursor::new(text), Arc::default())
        }
    }

    /// All of the input, if it is a zip file. Ask before anything else is read.
    pub(super) fn take_zip(&mut self) -> Result<Option<Vec<u8>>, Problem> {
        match self.text.source_mut().take_zip(workbook::MAX_BYTES + 1) {
            Err(error) => Err(Problem::in_file(&self.name, error)),
            Ok(None) => Ok(None),
            Ok(Some(packed)) if packed.len() as u64 > workbook::MAX_BYTES => Err(Problem::in_file(
                &self.name,
                workbook::too_large(workbook::MAX_BYTES),
            )),
            Ok(packed) => {
                self.seen.has_content.store(true, Ordering::Relaxed);
                Ok(packed)
            }
        }
    }

    pub(super) fn note_columns(&self, used: Vec<Column>) {
        let mut columns = self
            .seen
            .columns
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        for column in used {
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
    }

    /// The extension of the name in lower case, not counting `.gz`.
    pub(super) fn extension(&self) -> Option<String> {
        let name = self.name.to_ascii_lowercase();
        let unpacked = Path::new(name.trim_end_matches(".gz"));
        Some(unpacked.extension()?.to_str()?.to_owned())
    }

    /// Fills once, or until a long buffer has grown by half: looking through it from its start after
    /// each call then takes linear time in all.
    pub(super) fn grow(&mut self) -> Result<(), Problem> {
        let held = self.buffer.len();
        self.fill()?;
        while held > READ_BYTES && self.buffer.len() < held + held / 2 && !self.ended {
            self.fill()?;
        }
        Ok(())
    }

    /// Adds to the buffer whatever one read brings. An error ends the input.
    pub(super) fn fill(&mut self) -> Result<(), Problem> {
        let len = self.buffer.len();
        self.buffer.resize(len + READ_BYTES, 0);
        let read = loop {
            match self.text.read(&mut self.buffer[len..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => break read,
            }
        };
        self.buffer.truncate(len + read.as_ref().unwrap_or(&0));
        self.ended = self.buffer.len() == len;
        let has_content = !self.buffer[len..].trim_ascii().is_empty();
        self.seen
            .has_content
            .fetch_or(has_content, Ordering::Relaxed);
        read.map(drop)
            .map_err(|error| Problem::in_file(&self.name, error))
    }

    /// Whether the buffer holds all that is left.
    pub(super) fn has_ended(&self) -> bool {
        self.ended
    }

    /// Removes the first `len` bytes of the buffer, copying only the rest.
    pub(super) fn take(&mut self, len: usize) -> Vec<u8> {
        let mut rest = Vec::with_capacity(self.buffer.len() - len + READ_BYTES);
        rest.extend_from_slice(&self.buffer[len..]);
        self.buffer.truncate(len);
        std::mem::replace(&mut self.buffer, rest)
    }

    /// Says, once, that the encoding had to be guessed.
    pub(super) fn take_warning(&mut self) -> Option<Problem> {
        if self.guess_reported {
            return None;
        }
        let guessed = self.text.guessed()?;
        self.guess_reported = true;
        let cause =
            format!("not UTF-8, so read as {guessed}; if that is wrong, save the file as UTF-8");
        Some(Problem::in_file(&self.name, cause))
    }
}

/// Counts the bytes of the source as they come, before they are unpacked.
struct Counted {
    source: Box<dyn Read + Send>,
    seen: Arc<Seen>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read(buffer)?;
        self.seen.bytes.fetch_add(len as u64, Ordering::Relaxed);
        Ok(len)
    }
}
