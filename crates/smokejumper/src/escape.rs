//! Keeps text that strangers wrote from acting on a terminal.
//!
//! A post that holds `ESC [2J` would clear the screen of whoever reads the results, and one that
//! holds U+202E would show the text after it backwards. Such characters are spelled out.

use std::fmt;

/// Whether `c` can start an escape sequence, break a line or reorder the text around it.
pub fn is_disruptive(c: char) -> bool {
    let is_bidi_control = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || is_bidi_control || matches!(c, '\u{2028}' | '\u{2029}')
}

pub struct Run<'a> {
    pub harmless: &'a str,
    /// The disruptive character that ends it. Only the last run of a text may have none.
    pub disruptive: Option<char>,
}

/// Splits `text` after each disruptive character.
pub fn harmless_runs(text: &str) -> impl Iterator<Item = Run<'_>> {
    text.split_inclusive(is_disruptive).map(|run| {
        let disruptive = run.chars().next_back().filter(|&c| is_disruptive(c));
        let harmless = run.strip_suffix(is_disruptive).unwrap_or(run);
        Run {
            harmless,
            disruptive,
        }
    })
}

/// Displays text on one line, with disruptive characters spelled out as `\n` or `\u{1b}`.
pub struct Visible<'a>(pub &'a str);

impl fmt::Display for Visible<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Run {
            harmless,
            disruptive,
        } in harmless_runs(self.0)
        {
            f.write_str(harmless)?;
            if let Some(c) = disruptive {
                write!(f, "{}", c.escape_default())?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_disruptive_characters_are_spelled_out() {
        let text = "é\\ \x1b[2J\u{9b}\u{202e}שלום\r\n";
        assert_eq!(
            Visible(text).to_string(),
            r"é\ \u{1b}[2J\u{9b}\u{202e}שלום\r\n"
        );
    }
}
