//! Keeps text that strangers wrote from acting on a terminal.

use std::fmt;

/// Whether `c` can start an escape sequence, break a line or reorder the text around it.
pub fn is_disruptive(c: char) -> bool {
    let is_bidi_control = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || is_bidi_control || matches!(c, '\u{2028}' | '\u{2029}')
}

/// Splits `text` into harmless runs, each with the disruptive character that ends it, if one does.
pub fn harmless_runs(text: &str) -> impl Iterator<Item = (&str, Option<char>)> {
    text.split_inclusive(is_disruptive)
        .map(|run| match run.strip_suffix(is_disruptive) {
            Some(harmless) => (harmless, run.chars().next_back()),
            None => (run, None),
        })
}

/// Displays text on one line, with disruptive characters spelled out as `\n` or `\u{1b}`.
pub struct Visible<'a>(pub &'a str);

impl fmt::Display for Visible<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (harmless, disruptive) in harmless_runs(self.0) {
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
