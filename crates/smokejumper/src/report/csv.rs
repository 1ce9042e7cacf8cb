//! Results as CSV that is safe to open in a spreadsheet.
//!
//! A spammer writes the cells, and a spreadsheet runs one that begins with `=`, `+`, `-` or `@` as
//! a formula. So `=1+1` is written as `"'=1+1"`.

use std::io::{self, Write};

use smokejumper_scan::{Origin, Outcome, Post};

use super::excerpt::abridge;
use super::{evidence, id_of};
use crate::escape::Visible;
use crate::rules::Judged;

pub const HEADER: &str = "id,verdict,reasons,hits,entries,matches,incomplete\n";
pub const HEADER_WITH_MODEL: &str =
    "id,verdict,reasons,hits,entries,matches,incomplete,score,evidence\n";

const SEPARATOR: &str = " | ";

pub fn write(out: &mut impl Write, post: &Post, judged: &Judged) -> io::Result<()> {
    let Outcome {
        verdict,
        reasons,
        hits,
        incomplete,
        ..
    } = &judged.outcome;
    let entries: Vec<_> = hits.iter().map(|hit| place(hit.origin.as_ref())).collect();
    let matches: Vec<_> = hits.iter().map(|hit| abridge(&hit.text)).collect();
    let given_up: Vec<_> = incomplete
        .iter()
        .map(|check| place(check.origin.as_ref()))
        .collect();
    write!(
        out,
        "{},{verdict},{},{},{},{},{}",
        cell(id_of(post)),
        cell(&reasons.join(SEPARATOR)),
        hits.len(),
        cell(&entries.join(SEPARATOR)),
        cell(&matches.join(SEPARATOR)),
        cell(&given_up.join(SEPARATOR)),
    )?;
    if let Some(learned) = &judged.learned {
        let pieces = Vec::from_iter(learned.evidence.iter().map(evidence::describe));
        write!(out, ",{},{}", learned.score, cell(&pieces.join(SEPARATOR)))?;
    }
    writeln!(out)
}

fn place(origin: Option<&Origin>) -> String {
    origin.map_or_else(
        || "built-in".to_owned(),
        |origin| format!("{}:{}", origin.list, origin.line),
    )
}

/// Quotes `text`, after an apostrophe if a spreadsheet would take it for a formula.
fn cell(text: &str) -> String {
    if text.is_empty() {
        return String::new();
    }
    let is_formula = text
        .trim_start()
        .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let guard = if is_formula { "'" } else { "" };
    format!("\"{guard}{}\"", Visible(&text.replace('"', "\"\"")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_quoted_and_never_formulas() {
        let cases = [
            ("", ""),
            ("a,\"b\"\n", r#""a,""b""\n""#),
            ("1+1=2", r#""1+1=2""#),
            ("=1+1", r#""'=1+1""#),
            (" \t@SUM(A1)", r#""' \t@SUM(A1)""#),
            ("+1 555 0100", r#""'+1 555 0100""#),
        ];
        for (text, want) in cases {
            assert_eq!(cell(text), want);
        }
    }
}
