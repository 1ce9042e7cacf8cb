//! Discourse's watched words: CSV of word, replacement and case flag, or one raw word a line.

use super::{Collector, lines};
use crate::lists::Problem;

pub(crate) fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    for (number, line) in lines(text) {
        let Row {
            word,
            is_case_sensitive,
        } = columns(line).unwrap_or(Row {
            word: line.into(),
            is_case_sensitive: false,
        });
        if !word.trim().is_empty() {
            let known = found.entries.len();
            found.entry(number, word.trim())?;
            // An entry that is too long is not added.
            if let Some(entry) = found.entries.get_mut(known) {
                entry.is_case_sensitive = is_case_sensitive;
            }
        }
    }
    Ok(())
}

struct Row {
    word: String,
    is_case_sensitive: bool,
}

/// `None` if the line reads better as one raw word, as `hello, world` does. Discourse exports those unquoted.
fn columns(line: &str) -> Option<Row> {
    let line = line.trim();
    // A row of three columns has its delimiter twice.
    let delimiter = [b';', b'\t']
        .into_iter()
        .find(|&mark| line.bytes().filter(|&b| b == mark).count() >= 2);
    let mut reader = csv::ReaderBuilder::new();
    reader
        .has_headers(false)
        .delimiter(delimiter.unwrap_or(b','))
        .buffer_capacity(line.len() + 1);
    let record = reader
        .from_reader(line.as_bytes())
        .into_records()
        .next()?
        .ok()?;
    let flag = record
        .get(2)
        .unwrap_or_default()
        .trim()
        .to_ascii_lowercase();
    let is_prose = record
        .get(1)
        .is_some_and(|replacement| replacement.starts_with(' '));
    let is_row = matches!(&*flag, "true" | "false")
        || (!is_prose && record.iter().skip(2).all(|cell| cell.trim().is_empty()));
    is_row.then(|| Row {
        word: record[0].to_owned(),
        is_case_sensitive: flag == "true",
    })
}

#[cfg(test)]
mod tests {
    use crate::lists::{Format, List};

    #[test]
    fn rows_and_raw_words_are_both_read() {
        let text =
            "Casino,,true,a note\n\"a, \"\"b\"\"\",c\n,,\nhello, world\nPoker;;TRUE\r\n  bet*  ";
        let (list, problems) = List::parse("watched-words.csv", Format::WatchedWords, text);
        let entries = Vec::from_iter(
            list.entries()
                .iter()
                .map(|e| (e.line, &*e.text, e.is_case_sensitive)),
        );
        let want = [
            (1, "Casino", true),
            (2, "a, \"b\"", false),
            (4, "hello, world", false),
            (5, "Poker", true),
            (6, "bet*", false),
        ];
        assert_eq!((entries, problems), (want.into(), vec![]));
    }
}
