//! What a file says of an entry besides its text, which shortening must not lose or mix up.

use smokejumper_scan::lists::{Format, List, ListFile, Unwritable};

const SECONDS_A_DAY: i64 = 86_400;

/// Entries are merged only if theirs are equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Surroundings {
    /// Comments and blank lines part a list into sections.
    section: usize,
    /// The comment on its line, or who watched it and on which day.
    remark: String,
    /// What its format cannot keep as a comment: Discourse's other columns, or a blocked domain's notes or columns.
    data: String,
    /// Whether `data` says what to do with a hit, so that having none is a choice too.
    data_is_action: bool,
}

impl Surroundings {
    /// Whether this entry can be dropped in favour of `other` without losing its data.
    pub(super) fn can_yield_to(&self, other: &Self) -> bool {
        self.data == other.data || (self.data.is_empty() && !self.data_is_action)
    }
}

/// One for each entry.
pub(super) fn of(list: &List, file: &ListFile) -> Result<Vec<Surroundings>, Unwritable> {
    if let Some(notes) = file.domain_notes()? {
        let with_notes = |data| Surroundings {
            data,
            ..Surroundings::default()
        };
        return Ok(notes.into_iter().map(with_notes).collect());
    }
    let lines = file.lines()?;
    let signatures = file.signatures();
    let mut all = Vec::new();
    let mut section = 0;
    let mut previous = 0;
    let mut was_marked = false;
    for entry in list.entries() {
        let line = lines
            .get(entry.line as usize - 1)
            .map_or("", |line| line.trim());
        if entry.line != previous {
            let is_marked = list.format() == Format::LinkKeywords && line.contains("##");
            let skips_a_line = entry.line > previous + 1;
            if skips_a_line || is_marked || was_marked {
                section += 1;
            }
            previous = entry.line;
            was_marked = is_marked;
        }
        let rest = || line.strip_prefix(entry.text.trim()).unwrap_or(line).trim();
        let mut found = Surroundings {
            section,
            ..Surroundings::default()
        };
        match (list.format(), signatures.get(&entry.line)) {
            (Format::LinkKeywords, _) => {}
            (Format::WatchedWords, _) => {
                found.data = rest().trim_end_matches([',', ';']).into();
                found.data_is_action = true;
            }
            (Format::BlockedDomains, _) if rest().starts_with(',') => found.data = rest().into(),
            (_, Some(signed)) => {
                found.remark = format!("{} {}", signed.time / SECONDS_A_DAY, signed.author)
            }
            _ => found.remark = rest().into(),
        }
        all.push(found);
    }
    Ok(all)
}
