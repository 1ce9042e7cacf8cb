//! What a file that arrives is called in the store, and which format it is taken for.

use smokejumper_scan::lists::{Format, ListFile, suggestion};

use super::Lists;
use crate::shelf::{NOT_IN_FILE_NAMES, key_of};
use crate::{Error, Result};

const LONGEST_NAME: usize = 120;

/// A file as someone hands it in.
pub(super) struct Arrival<'a> {
    pub(super) name: &'a str,
    pub(super) format: Option<&'a str>,
    /// The URL or the path that it was fetched from.
    pub(super) source: Option<&'a str>,
    pub(super) bytes: Vec<u8>,
}

pub(super) struct NamedFile {
    pub(super) file: ListFile,
    /// Says so if only the content told the format.
    pub(super) note: Option<String>,
}

/// A name becomes that of a file in an export. So `MediaWiki:Spam-blacklist` gets a hyphen for its colon.
pub(super) fn stored_name(name: &str) -> Result<String> {
    let stored = match Format::of_file(name) {
        Some(_) => name.replace(NOT_IN_FILE_NAMES, "-"),
        None => name.into(),
    };
    let is_plain = |c: char| !c.is_control() && !r#"/\:*?"<>|"#.contains(c);
    if (1..=LONGEST_NAME).contains(&stored.len())
        && stored.chars().all(is_plain)
        && !stored.starts_with('.')
        && stored.trim() == stored
    {
        return Ok(stored);
    }
    Err(Error::invalid(format_args!(
        "`{name}` cannot name a list; use a plain file name such as bad_keywords.txt"
    )))
}

impl Lists {
    /// The format is the one that is given, or that of the list so far, or else what the name, the source's
    /// name or the content tells.
    pub(super) fn file_named(&self, arrival: Arrival<'_>) -> Result<NamedFile> {
        let name = stored_name(arrival.name)?;
        let live = self.shelf.live();
        let old = live.shelf.find(&name).map(|old| &old.file);
        let source_name = arrival.source.map(last_part).unwrap_or_default();
        let by_name = Format::of_file(&name).or_else(|| format_of_source(source_name));
        let mut note = None;
        let format = match (arrival.format, old) {
            (Some(format), _) => {
                let unknown = || unknown_format(format!("`{format}` is no format"));
                Some(Format::named(format).ok_or_else(unknown)?)
            }
            (None, Some(old)) => old.format,
            (None, None) if key_of(&name).ends_with(".list") => None,
            (None, None) if by_name.is_some() => by_name,
            (None, None) => {
                // Either name may say that the domains are those of e-mail.
                let names = format!("{name} {}", without_query(source_name));
                let format = Format::of_content(&names, &arrival.bytes).map_err(|likeliest| {
                    let suggestion = suggestion(&likeliest);
                    unknown_format(format!("the name `{name}` tells no format{suggestion}"))
                })?;
                note = Some(format!("{name}: {}", format.recognition_note()));
                Some(format)
            }
        };
        let name = old.map_or(&name, |old| &old.name);
        Ok(NamedFile {
            file: ListFile::new(name, format, arrival.bytes),
            note,
        })
    }
}

fn unknown_format(what: String) -> Error {
    let known = Vec::from_iter(Format::all().map(Format::name)).join(", ");
    Error::invalid(format_args!("{what}; give `format` as one of {known}"))
}

/// A wiki names its page in the query, and a forge may put a token there.
fn format_of_source(source_name: &str) -> Option<Format> {
    Format::of_file(source_name).or_else(|| Format::of_file(without_query(source_name)))
}

/// The file that a URL or a path ends in, with its query.
fn last_part(source: &str) -> &str {
    let start = without_query(source).rfind(['/', '\\']);
    &source[start.map_or(0, |slash| slash + 1)..]
}

fn without_query(source: &str) -> &str {
    source.split('?').next().unwrap_or_default()
}
