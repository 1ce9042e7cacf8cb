//! All that differs from one list format to the next.
//!
//! Loading, scanning, linting and editing ask a format's [`Spec`], so a new format changes none of them.

use std::borrow::Cow;

use super::edit::Layout;
use super::reading::Notation;
use super::recognition::{Likeness, Sample};
use super::syntax::Parser;
use super::usage::Usage;
use super::{Format, ListFile};

pub(super) struct Spec {
    pub(super) name: &'static str,
    /// The names that pick it. A new list gets the first.
    pub(super) file_names: &'static [&'static str],
    /// Whether its own tool gives such a file this name too. It comes in lower case, with `-` for `_`.
    pub(super) is_other_name: fn(&str) -> bool,
    /// How much a file looks like it, whatever its name.
    pub(super) likeness: fn(&Sample<'_>) -> Likeness,
    pub(super) standing: Standing,
    pub(super) parser: Parser,
    pub(super) usage: Usage,
    pub(super) notation: Notation,
    /// How this file is edited.
    pub(super) layout: fn(&ListFile) -> Layout,
    /// People paste a list's lines as they are, comment and all.
    pub(super) pasted: fn(&str) -> Pasted<'_>,
}

/// Whether a format's hits make a post spam or only suspect, unless the settings say otherwise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Proven,
    /// Proven, and its entries are first tried on the watchlist of another format.
    TriedOn(Format),
    Experimental,
    /// Experimental, and its entries are promoted to this format.
    WatchlistOf(Format),
}

/// What someone means by the line that they typed or pasted as an entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pasted<'a> {
    /// As its list would read it back.
    pub entry: Cow<'a, str>,
    /// What followed it as a comment.
    pub comment: Option<&'a str>,
}

impl Pasted<'_> {
    /// All of the line is the entry.
    pub(super) fn whole(line: &str) -> Pasted<'_> {
        Pasted {
            entry: line.trim_end().into(),
            comment: None,
        }
    }

    /// The entry ends at the first `mark`, if there is one.
    pub(super) fn cut_at<'a>(mark: &str, line: &'a str) -> Pasted<'a> {
        let Some((entry, comment)) = line.split_once(mark) else {
            return Pasted::whole(line);
        };
        Pasted {
            entry: entry.trim_end().into(),
            comment: Some(comment.trim_start_matches('#').trim()),
        }
    }
}
