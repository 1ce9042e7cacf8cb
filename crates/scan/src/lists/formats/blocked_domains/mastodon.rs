//! Rows of CSV with a domain, as Mastodon and the tools around it export their blocks.
//!
//! ```text
//! #domain,#severity,#reject_media,#reject_reports,#public_comment,#obfuscate
//! bots.example,suspend,false,false,"bots, spam",false
//! ```
//!
//! Rows stand among comments and lines of other kinds, which a CSV reader would choke on. And the two
//! cells that are read never hold a quote. So a row is only split, and nothing is unescaped.

use super::name::{self, Unusable};

/// Spreadsheets save with the last two.
const DELIMITERS: [char; 3] = [',', ';', '\t'];
const SEVERITIES: [&str; 5] = ["suspend", "silence", "limit", "noop", "none"];
/// A quote that is not closed within so many lines is a slip.
const MOST_LINES_OF_A_ROW: usize = 100;

/// Where the rows of a file have what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Columns {
    delimiter: char,
    domain: usize,
    severity: Option<usize>,
}

impl Columns {
    /// Those that `line` names, if it is a header.
    pub(super) fn of_header(line: &str) -> Option<Self> {
        // Nearly every line is spared the splitting.
        if line.contains('.') || !line.to_ascii_lowercase().contains("domain") {
            return None;
        }
        let delimiter = delimiter_of(line).unwrap_or(',');
        let is_marked = |title: &str| title.starts_with('#') && !title.contains(' ');
        if line.starts_with('#') && !cells(line, delimiter).all(is_marked) {
            return None;
        }
        let column = |wanted| {
            cells(line, delimiter)
                .position(|title| title.trim_start_matches('#').eq_ignore_ascii_case(wanted))
        };
        Some(Self {
            delimiter,
            domain: column("domain")?,
            severity: column("severity"),
        })
    }

    /// Those of a row without a header, if it is a row at all.
    pub(super) fn of_row(row: &str) -> Option<Self> {
        let delimiter = delimiter_of(row).or(row.starts_with('"').then_some(','))?;
        let second = cells(row, delimiter).nth(1);
        Some(Self {
            delimiter,
            domain: 0,
            severity: second.is_some_and(is_severity).then_some(1),
        })
    }

    pub(super) fn fit(self, line: &str) -> bool {
        line.contains(self.delimiter)
    }

    pub(super) fn has_severity(self) -> bool {
        self.severity.is_some()
    }

    /// The name that `row` blocks.
    pub(super) fn name_in(self, row: &str) -> Result<&str, Unusable> {
        let cell = |at| cells(row, self.delimiter).nth(at).unwrap_or_default();
        let severity = self.severity.map(cell).unwrap_or_default();
        if severity.eq_ignore_ascii_case("noop") || severity.eq_ignore_ascii_case("none") {
            return Err(Unusable::Skipped(
                "skipped rows whose severity blocks nothing",
            ));
        }
        Ok(cell(self.domain))
    }

    /// Whether `row` is several domains, and not one with what is said of it.
    pub(super) fn has_second_domain(self, row: &str) -> bool {
        let second = cells(row, self.delimiter).nth(1).unwrap_or_default();
        second.contains('.') && name::domain(second).is_ok_and(|it| name::has_real_ending(&it))
    }

    /// A row that blocks `domain`, with as many cells as `model`, so that Mastodon can import it.
    pub(super) fn row_like(self, model: &str, domain: &str) -> String {
        let is_flag = |cell: &str| cell.to_ascii_lowercase().parse::<bool>().is_ok();
        let new_cell = |(at, old)| match at {
            _ if at == self.domain => domain,
            _ if Some(at) == self.severity => "suspend",
            _ if is_flag(old) => "false",
            _ => "",
        };
        let cells = Vec::from_iter(cells(model, self.delimiter).enumerate().map(new_cell));
        cells.join(&self.delimiter.to_string())
    }
}

/// How many of the `later` lines belong to `row`, whose comment may have line breaks.
pub(super) fn further_lines<T: AsRef<str>>(row: &str, later: impl Iterator<Item = T>) -> usize {
    let has_odd_quotes = |line: &str| line.matches('"').count() % 2 == 1;
    let opens_cell = |(at, _)| row[..at].ends_with(DELIMITERS);
    if !has_odd_quotes(row) || !row.match_indices('"').any(opens_cell) {
        return 0;
    }
    let mut later = later.take(MOST_LINES_OF_A_ROW);
    let last = later.position(|line| has_odd_quotes(line.as_ref()));
    last.map_or(0, |last| last + 1)
}

fn delimiter_of(line: &str) -> Option<char> {
    line.chars().find(|c| DELIMITERS.contains(c))
}

fn is_severity(cell: &str) -> bool {
    SEVERITIES.iter().any(|it| it.eq_ignore_ascii_case(cell))
}

fn cells(row: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let ends_cell = move |c: char| {
        is_quoted ^= c == '"';
        c == delimiter && !is_quoted
    };
    row.split(ends_cell)
        .map(|cell| cell.trim().trim_matches('"').trim())
}
