//! A replay for people: a table, and a curve that is drawn with characters.

use std::io::{self, Write};

use indicatif::HumanCount;

use super::score::{Fates, Score, Stretch};
use crate::escape::Visible;
use crate::messages::counted;

const HEIGHT: usize = 10;
const WIDTH: usize = 60;
const MOST_MISTAKES: usize = 20;

pub(super) fn write(out: &mut impl Write, score: &Score) -> io::Result<()> {
    writeln!(
        out,
        "{:15}  {:>7} {:>8} {:>7} {:>7}  {:>9} {:>8} {:>7}",
        "Posts", "Spam", "blocked", "held", "missed", "Ordinary", "blocked", "held"
    )?;
    for stretch in &score.table {
        write_row(out, &format!("{}–{}", stretch.first, stretch.last), stretch)?;
    }
    write_row(out, "All", &score.total)?;
    if score.total.spam.total() > 0 {
        write_curve(out, &score.curve)?;
    }
    let unlabelled = score.total.unlabelled;
    if unlabelled.total() > 0 {
        let posts = counted(unlabelled.total() as u64, "post", "posts");
        writeln!(
            out,
            "\nOf {posts} without a label, {} would have been blocked and {} held.",
            unlabelled.blocked, unlabelled.held
        )?;
    }
    if score.wrongly_blocked.is_empty() {
        return writeln!(out, "\nNo ordinary post would have been blocked.");
    }
    let posts = counted(
        score.wrongly_blocked.len() as u64,
        "ordinary post",
        "ordinary posts",
    );
    writeln!(out, "\n{posts} would have been blocked:")?;
    for mistake in score.wrongly_blocked.iter().take(MOST_MISTAKES) {
        writeln!(
            out,
            "  {}  {}",
            Visible(&mistake.id),
            Visible(&mistake.reasons.join(", "))
        )?;
    }
    if score.wrongly_blocked.len() > MOST_MISTAKES {
        writeln!(out, "  … --format json names them all")?;
    }
    Ok(())
}

fn write_row(out: &mut impl Write, name: &str, stretch: &Stretch) -> io::Result<()> {
    let Stretch { spam, ordinary, .. } = *stretch;
    let count = |fates: Fates| HumanCount(fates.total() as u64).to_string();
    let percent = |part: usize, of: Fates, digits: usize| match of.total() {
        0 => "–".into(),
        whole => format!("{:.digits$}%", 100.0 * part as f64 / whole as f64),
    };
    writeln!(
        out,
        "{name:15}  {:>7} {:>8} {:>7} {:>7}  {:>9} {:>8} {:>7}",
        count(spam),
        percent(spam.blocked, spam, 1),
        percent(spam.held, spam, 1),
        percent(spam.passed, spam, 1),
        count(ordinary),
        percent(ordinary.blocked, ordinary, 2),
        percent(ordinary.held, ordinary, 2),
    )
}

fn write_curve(out: &mut impl Write, curve: &[Stretch]) -> io::Result<()> {
    let columns = WIDTH / curve.len();
    let width = columns * curve.len();
    writeln!(out, "\nOf the spam, as the posts come:  █ blocked  ░ held")?;
    for row in (1..=HEIGHT).rev() {
        let cell = |stretch: &Stretch| {
            let Fates { blocked, held, .. } = stretch.spam;
            // A cell is filled if the share reaches its middle.
            let reaches =
                |part: usize| part > 0 && 2 * HEIGHT * part >= (2 * row - 1) * stretch.spam.total();
            let sign = match (reaches(blocked), reaches(blocked + held)) {
                (true, _) => "█",
                (false, true) => "░",
                (false, false) => " ",
            };
            sign.repeat(columns)
        };
        let label = if row % 5 == 0 {
            format!("{}%", 100 * row / HEIGHT)
        } else {
            String::new()
        };
        writeln!(
            out,
            "{label:>4} │{}",
            String::from_iter(curve.iter().map(cell)).trim_end()
        )?;
    }
    let last = curve.last().map_or(0, |stretch| stretch.last);
    writeln!(out, "  0% └{}", "─".repeat(width))?;
    writeln!(
        out,
        "      post 1{:>rest$}",
        HumanCount(last as u64).to_string(),
        rest = width - "post 1".len()
    )
}
