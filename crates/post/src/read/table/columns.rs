//! Which column holds which field of a post.
//!
//! What the user gives with `--column` wins. Every other field takes the free column whose name ranks
//! best among the usual names for it.

use crate::post::names::{self, Known, Target, is_same_name};
use crate::read::Column;

/// The column of each field that has one.
pub(super) struct Columns(pub(super) Vec<Placed>);

/// A field, and its column from 0.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub(super) target: Target,
    pub(super) at: usize,
}

impl Columns {
    /// Looks for the `given` columns in `header`, and then for the other fields by their usual names.
    /// Fails with a given column that is not there.
    pub(super) fn find<'a>(header: &[String], given: &'a [Column]) -> Result<Self, &'a Column> {
        let position = |name: &str| header.iter().position(|cell| is_same_name(cell, name));
        let mut found = Vec::new();
        for column in given.iter().filter(|column| !column.name.is_empty()) {
            let numbered = || {
                let number: usize = column.name.parse().ok()?;
                number.checked_sub(1).filter(|&at| at < header.len())
            };
            let exact = header.iter().position(|cell| cell.trim() == column.name);
            let at = if column.is_numbered() {
                numbered()
            } else {
                exact.or_else(|| position(&column.name))
            };
            found.push(Placed {
                target: column.target,
                at: at.ok_or(column)?,
            });
        }
        let is_free = |at: usize| found.iter().all(|taken| taken.at != at);
        let known = header
            .iter()
            .enumerate()
            .filter_map(|(at, name)| Some((Known::of(name)?, at)));
        let mut usual = Vec::from_iter(
            known.filter(|&(known, at)| is_free(at) && !is_given(given, known.target)),
        );
        usual.sort_by_key(|(known, _)| (known.target as usize, known.rank));
        usual.dedup_by_key(|(known, _)| known.target);
        for (known, at) in usual {
            found.push(Placed {
                target: known.target,
                at,
            });
        }
        Ok(Self(found))
    }

    pub(super) fn of(&self, target: Target) -> Option<usize> {
        let placed = self.0.iter().find(|placed| placed.target == target)?;
        Some(placed.at)
    }

    /// Gives `url` to the author if the table is a comment form's, and says whether it is.
    pub(super) fn settle_url(&mut self, header: &[String], given: &[Column]) -> bool {
        let is_told = is_given(given, Target::Url) || is_given(given, Target::AuthorUrl);
        let is_form = !is_told && names::is_comment_form(|target| Some(&*header[self.of(target)?]));
        for placed in &mut self.0 {
            if is_form && placed.target == Target::Url {
                placed.target = Target::AuthorUrl;
            }
        }
        is_form
    }
}

pub(super) fn is_given(given: &[Column], target: Target) -> bool {
    given.iter().any(|column| column.target == target)
}

impl Column {
    pub(super) fn is_numbered(&self) -> bool {
        self.name.bytes().all(|byte| byte.is_ascii_digit())
    }
}
