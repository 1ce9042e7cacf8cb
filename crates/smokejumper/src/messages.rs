//! What is said on standard error. Messages quote files, so all of them are escaped.

use std::fmt::Display;
use std::io::Write;

use anstyle::{AnsiColor, Style};
use indicatif::HumanCount;

use crate::escape::Visible;

pub fn error(message: impl Display) {
    say(AnsiColor::Red.on_default().bold(), "error: ", message);
}

/// An error that ends the run. It may go on over several lines, to show the way out.
pub fn fatal(error: &anyhow::Error) {
    let message = format!("{error:#}");
    let mut lines = message.lines();
    self::error(lines.next().unwrap_or_default());
    lines.for_each(plain);
}

pub fn warning(message: impl Display) {
    say(AnsiColor::Yellow.on_default().bold(), "warning: ", message);
}

pub fn hint(message: impl Display) {
    say(AnsiColor::Cyan.on_default().bold(), "hint: ", message);
}

pub fn plain(message: impl Display) {
    say(Style::new(), "", message);
}

/// As in "1 post" and "1,200 posts".
pub fn counted(count: u64, one: &str, many: &str) -> String {
    let noun = if count == 1 { one } else { many };
    format!("{} {noun}", HumanCount(count))
}

fn say(style: Style, label: &str, message: impl Display) {
    let line = format!("{style}{label}{style:#}{}\n", Visible(&message.to_string()));
    // If standard error is closed there is nowhere left to complain.
    let _ = anstream::stderr().write_all(line.as_bytes());
}
