//! One file of a list, in whatever encoding it was saved.
//!
//! The bytes are what is kept, and entries are read from them, so a list can be given back exactly
//! as it came. Trouble is of two sizes: a bad line is a warning, and the rest still loads; a file
//! that cannot be a list is refused whole.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::UTF_8;
use smokejumper_post::decode::{DecodeError, Decoded, decode_all, encoding_of};

use super::formats::smokedetector;
use super::syntax::{self, MAX_LIST_BYTES, Parsed, Parser};
use super::{Entry, Format, Problem, error_page, recognition};

/// Fewer bad lines are no proof of another format, however short the list is.
const TELLING_BAD_LINES: usize = 5;

/// The bytes of a list, exactly as they were written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListFile {
    /// The name of the file, without its folder.
    pub name: String,
    /// `None` for a `NAME.list`, which holds the words of `\L<NAME>`.
    pub format: Option<Format>,
    /// With their byte-order mark, encoding and line ends.
    pub bytes: Vec<u8>,
}

impl ListFile {
    /// The file `name`, which holds `bytes`.
    pub fn new(name: impl Into<String>, format: Option<Format>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            format,
            bytes: bytes.into(),
        }
    }

    /// Its entries, or why it is refused. Its bad lines are added to `warnings`, in order.
    pub fn entries(&self, warnings: &mut Vec<Problem>) -> Result<Vec<Entry>, Problem> {
        let mut parsed = parse(&self.name, &self.bytes, self.format)?;
        warnings.append(&mut parsed.problems);
        Ok(parsed.entries)
    }

    /// As [`entries`](Self::entries), for a file that arrives from outside: an error page is
    /// refused, and so is a list that plainly is of another format.
    pub fn entries_on_arrival(&self, warnings: &mut Vec<Problem>) -> Result<Vec<Entry>, Problem> {
        parse_on_arrival(&self.name, &self.bytes, self.format, warnings)
    }
}

/// The bytes of the file at `path`, or why it is refused.
pub(super) fn bytes_at(path: &Path) -> Result<Vec<u8>, Problem> {
    read_within_limit(path)
        .map_err(|error| Problem::new(path.display(), None, error))?
        .ok_or_else(|| syntax::too_large(path.display()))
}

/// The file at `path`, which holds `bytes`, and its entries, or why it is refused.
pub(super) fn read(
    path: &Path,
    bytes: Vec<u8>,
    format: Option<Format>,
    warnings: &mut Vec<Problem>,
) -> Result<(ListFile, Vec<Entry>), Problem> {
    let location = path.display().to_string();
    let entries = parse_on_arrival(&location, &bytes, format, warnings)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok((ListFile::new(name, format, bytes), entries))
}

fn parse_on_arrival(
    location: &str,
    bytes: &[u8],
    format: Option<Format>,
    warnings: &mut Vec<Problem>,
) -> Result<Vec<Entry>, Problem> {
    if let Some(cause) = error_page::cause(bytes, format) {
        return Err(Problem::new(location, None, cause));
    }
    let mut parsed = parse(location, bytes, format)?;
    if let Some(cause) = format.and_then(|format| misfit(format, bytes, &parsed)) {
        return Err(Problem::new(location, None, cause));
    }
    warnings.append(&mut parsed.problems);
    if bytes.trim_ascii().is_empty() {
        warnings.push(Problem::new(
            location,
            None,
            "the file is empty, so this list catches nothing",
        ));
    }
    Ok(parsed.entries)
}

/// Why `bytes`, which were read as `format`, plainly are not of it, if they are not.
fn misfit(format: Format, bytes: &[u8], parsed: &Parsed) -> Option<String> {
    if let Some(other) = recognition::other_format(format, bytes) {
        return Some(format!("this is not a {format} list, but a {other} list"));
    }
    let bad_lines = parsed.bad_lines;
    if bad_lines < TELLING_BAD_LINES || bad_lines <= 2 * parsed.entries.len() {
        return None;
    }
    let first = parsed.problems.iter().find(|it| it.line.is_some())?;
    let likeliest = Format::of_content("", bytes).map_or_else(|several| several, |one| vec![one]);
    Some(format!(
        "this is not a {format} list: {bad_lines} lines are bad, as line {} is ({}){}",
        first.line?,
        first.cause,
        recognition::suggestion(&likeliest)
    ))
}

fn parse(location: &str, bytes: &[u8], format: Option<Format>) -> Result<Parsed, Problem> {
    let parser = format.map_or(smokedetector::named_list as Parser, |it| it.spec().parser);
    let decoded = decode(bytes).map_err(|cause| Problem::new(location, None, cause))?;
    let Parsed {
        mut entries,
        mut problems,
        bad_lines,
    } = syntax::parse(parser, location, &decoded.text)?;

    if let Some(code_page) = decoded.guessed {
        let cause =
            format_args!("not UTF-8, so read as {code_page}; if that is wrong, save it as UTF-8");
        problems.push(Problem::new(location, None, cause));
    }
    // Damage to a comment or to a watchlist's user is harmless.
    let is_damaged = |entry: &mut Entry| {
        decoded.damaged_lines.binary_search(&entry.line).is_ok()
            && entry.text.contains(char::REPLACEMENT_CHARACTER)
    };
    for entry in entries.extract_if(.., is_damaged) {
        let cause = "the entry has bytes that are invalid in the file's encoding";
        problems.push(Problem::new(location, Some(entry.line), cause));
    }
    problems.sort_by_key(|problem| problem.line);
    Ok(Parsed {
        entries,
        problems,
        bad_lines,
    })
}

/// Every parser trims the CR of a CRLF, so a large list from Windows is spared a copy without them.
fn decode(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    let ends_line = |cr: usize| bytes.get(cr + 1) == Some(&b'\n');
    if let Ok(text) = str::from_utf8(bytes)
        && memchr::memchr_iter(b'\r', bytes).all(ends_line)
        && let (encoding, mark_len) = encoding_of(bytes)?
        && encoding == UTF_8
    {
        return Ok(Decoded {
            text: text[mark_len..].into(),
            guessed: None,
            damaged_lines: Vec::new(),
        });
    }
    decode_all(bytes)
}

/// The bytes of a file, unless there are too many. A pipe does not tell its size beforehand.
fn read_within_limit(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let Ok(size @ ..=MAX_LIST_BYTES) = usize::try_from(file.metadata()?.len()) else {
        return Ok(None);
    };
    let mut bytes = Vec::with_capacity(size);
    // One byte more than the limit tells a file that is over it from one that just fits.
    file.take(MAX_LIST_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok((bytes.len() <= MAX_LIST_BYTES).then_some(bytes))
}
