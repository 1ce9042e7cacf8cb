//! Edits the formats that are read line by line.

use super::{Cut, Sheet, Signature, Unwritable};
use crate::lists::Format;

pub(super) fn has_columns(format: Option<Format>) -> bool {
    matches!(
        format,
        Some(Format::WatchedKeywords | Format::WatchedNumbers)
    )
}

pub(super) fn signature(line: &str) -> Option<Signature> {
    let mut columns = line.split('\t');
    Some(Signature {
        time: columns.next()?.parse().ok()?,
        author: columns.next()?.into(),
    })
}

pub(super) fn add(
    sheet: &mut Sheet,
    format: Option<Format>,
    text: &str,
    Signature { author, time }: &Signature,
) -> Result<(), Unwritable> {
    let line = match format {
        _ if has_columns(format) => {
            format!("{time}\t{}\t{text}", author.replace(char::is_control, " "))
        }
        Some(Format::WatchedWords) if text.contains([',', ';', '"']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        _ => text.into(),
    };
    // A list that is a wiki page ends with the comment that closes its `<pre>`.
    let last = (0..sheet.line_count()).rfind(|&at| !sheet.line(at).trim().is_empty());
    let footer = last.filter(|&at| {
        let line = sheet.line(at);
        line.trim_start().starts_with('#') && line.contains("</pre>")
    });
    sheet.insert_lines(footer.unwrap_or(usize::MAX), &[line])
}

pub(super) fn remove(
    sheet: &mut Sheet,
    format: Option<Format>,
    at: usize,
    text: &str,
) -> Result<Cut, Unwritable> {
    let line = sheet.line(at).into_owned();
    if format != Some(Format::LinkKeywords) || line.trim() == text {
        return Ok(Cut::new(at, sheet.remove_lines(at..at + 1)?));
    }
    let rest = without_word(&line, text).ok_or_else(Unwritable::layout)?;
    sheet.set_line(at, &rest)?;
    // If it is put back, it gets a line of its own after this one.
    Ok(Cut::new(at + 1, vec![text.into()]))
}

/// Link keywords share a line with each other and with comments, which may well mention them.
fn without_word(line: &str, word: &str) -> Option<String> {
    let stands_alone = |&start: &usize| {
        let before = &line[..start];
        let after = &line[start + word.len()..];
        let is_parted_before =
            before.is_empty() || before.ends_with(char::is_whitespace) || before.ends_with("##");
        let is_parted_after =
            after.is_empty() || after.starts_with(char::is_whitespace) || after.starts_with("##");
        is_parted_before && is_parted_after
    };
    let is_in_comment = |&start: &usize| line[..start].matches("##").count() % 2 == 1;
    let start = line
        .match_indices(word)
        .map(|(start, _)| start)
        .filter(stands_alone)
        .min_by_key(is_in_comment)?;
    let before = &line[..start];
    let after = line[start + word.len()..].trim_start();
    Some(if after.is_empty() {
        before.trim_end().into()
    } else {
        format!("{before}{after}")
    })
}
