//! Where in the match of one entry the match of another may lie, if it is to count wherever that does.
//!
//! That depends on what the format puts around an entry. As keywords, `pills` covers `cheap pills`
//! but not `cheappills`, since a keyword must begin at the edge of a word. Every answer here is
//! "surely" or "not known", and the second only keeps an entry.

use smokejumper_scan::internal::{Ends, Target, Usage};
use smokejumper_scan::lists::{Format, Topic};

use super::pieces::{Kind, Piece};

/// A sequence of pieces, and what is certain of any text that it matches.
#[derive(Clone, Copy)]
pub(super) struct Match<'m, 'a> {
    pub(super) format: Format,
    pub(super) pieces: &'m [&'m Piece<'a>],
}

impl Match<'_, '_> {
    pub(super) fn can_start_at(self, at: usize) -> bool {
        let skipped = &self.pieces[..at];
        let usage = Usage::of(self.format);
        match (Ends::of(self.format), usage.topic) {
            _ if at == 0 => true,
            (Ends::AtEdges, _) => self.has_boundary_at(at) || skipped.iter().all(is_assertion),
            (Ends::ApartFromWords, _) => is_word(skipped[at - 1]) == Some(false),
            // MediaWiki's prefix must take up what is skipped, and then both matches begin at one place.
            _ if usage.target == Target::LinkBytes => skipped.iter().all(is_in_host),
            // The whitelist goes by where a hit begins, so none of its matches may begin in between.
            (_, Topic::Websites | Topic::Links) => {
                skipped.iter().all(is_assertion)
                    || skipped.iter().all(lacks_slash) && !self.may_be_in_scheme(at)
            }
            _ => true,
        }
    }

    pub(super) fn can_end_at(self, at: usize) -> bool {
        let left = &self.pieces[at..];
        match Ends::of(self.format) {
            _ if left.is_empty() => true,
            Ends::AtEdges => self.has_boundary_at(at) || left.iter().all(is_assertion),
            Ends::ApartFromWords => is_word(left[0]) == Some(false),
            Ends::Anywhere => true,
        }
    }

    /// Whether `\b` is sure to hold before the piece `at`.
    pub(super) fn has_boundary_at(self, at: usize) -> bool {
        let before = at.checked_sub(1).map(|at| self.pieces[at]);
        let after = self.pieces.get(at).copied();
        if let Some(left) = before.and_then(is_word)
            && let Some(right) = after.and_then(is_word)
            && left != right
        {
            return true;
        }
        [before, after]
            .iter()
            .flatten()
            .any(|piece| piece.text == r"\b")
    }

    /// Whether a match of the pieces from `at` on could begin inside `http://` or `https://`.
    fn may_be_in_scheme(self, at: usize) -> bool {
        let known = self.pieces[at..]
            .iter()
            .take("https://".len())
            .map_while(|piece| match piece.kind {
                Kind::Char(c) if c.is_ascii() => Some(c.to_ascii_lowercase()),
                _ => None,
            });
        let known = String::from_iter(known);
        let mut tails = ["http://", "https://"]
            .into_iter()
            .flat_map(|it| (0..it.len()).map(move |at| &it[at..]));
        tails.any(|tail| tail.starts_with(&known) || known.starts_with(tail))
    }
}

/// Whether it matches only word characters or only others, and at least one.
pub(super) fn is_word(piece: &Piece<'_>) -> Option<bool> {
    match (&piece.kind, piece.text.trim_end_matches('+')) {
        (Kind::Char(c), _) => c.is_ascii().then(|| c.is_ascii_alphanumeric() || *c == '_'),
        (_, r"\w" | r"\d") => Some(true),
        (_, r"\W" | r"\s") => Some(false),
        _ => None,
    }
}

fn is_assertion(piece: &&Piece<'_>) -> bool {
    matches!(piece.kind, Kind::Assertion)
}

fn is_in_host(piece: &&Piece<'_>) -> bool {
    is_assertion(piece)
        || is_word(piece) == Some(true)
        || matches!(piece.kind, Kind::Char('.' | '-'))
}

fn lacks_slash(piece: &&Piece<'_>) -> bool {
    is_in_host(piece) || matches!(piece.kind, Kind::Char(c) if c != '/')
}
