//! Which column holds which field of a post.

use crate::post::names::{self, Known, Target, is_same_name};
use crate::read::Column;

/// The column, from 0, of each field that has one.
pub(super) struct Columns(pub(super) Vec<(Target, usize)>);

impl Columns {
    /// Looks for the `given` columns in `header`, and then for the other fields by their usual names.
    /// Fails with a given column that is not there.
    pub(super) fn find<'a>(header: &[String], given: &'a [Column]) -> Result<Self, &'a Column> {
        let position = |name: &str| header.iter().position(|cell| is_same_name(cell, name));
        let mut found = Vec::new();
        for column in given.iter().filter(|column| !column.name.is_empty()) {
            let numbered = || {
                column
                    .name
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|&at| at < header.len())
            };
            let exact = header.iter().position(|cell| cell.trim() == column.name);
            let at = if column.is_numbered() {
                numbered()
            } else {
                exact.or_else(|| position(&column.name))
            };
            found.push((column.target, at.ok_or(column)?));
        }
        let is_free = |at: usize| found.iter().all(|&(_, taken)| taken != at);
        let known = header
            .iter()
            .enumerate()
            .filter_map(|(at, name)| Some((Known::of(name)?, at)));
        let mut usual = Vec::from_iter(
            known.filter(|&(known, at)| is_free(at) && !is_given(given, known.target)),
        );
        usual.sort_by_key(|(known, _)| (known.target as usize, known.rank));
        usual.dedup_by_key(|(known, _)| known.target);
        found.extend(usual.into_iter().map(|(known, at)| (known.target, at)));
        Ok(Self(found))
    }

    pub(super) fn of(&self, target: Target) -> Option<usize> {
        self.0
            .iter()
            .find(|(field, _)| *field == target)
            .map(|&(_, at)| at)
    }

    /// Gives `url` to the author if the table is a comment form's, and says whether it is.
    pub(super) fn settle_url(&mut self, header: &[String], given: &[Column]) -> bool {
        let is_told = is_given(given, Target::Url) || is_given(given, Target::AuthorUrl);
        let is_form = !is_told && names::is_comment_form(|target| Some(&*header[self.of(target)?]));
        for (target, _) in self
            .0
            .iter_mut()
            .filter(|(target, _)| is_form && *target == Target::Url)
        {
            *target = Target::AuthorUrl;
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
