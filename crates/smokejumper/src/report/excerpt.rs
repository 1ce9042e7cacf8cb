//! Cuts text down to what fits on a line.
//!
//! A match is shown with the whole words near it, as in `…and also «cheap pills» for all.` A match
//! may itself be pages long, and then only its ends are kept.

use std::borrow::Cow;
use std::ops::Range;

/// Characters on each side of a match.
const CONTEXT_CHARS: usize = 32;
/// Characters kept from each end of a text that is too long.
const END_CHARS: usize = 40;

/// A match with the words around it, on one line.
pub struct Excerpt {
    pub before: String,
    pub matched: String,
    pub after: String,
}

impl Excerpt {
    pub fn new(field: &str, range: Range<usize>) -> Self {
        let before = &field[..range.start];
        let after = &field[range.end..];
        let near_before = last_chars(before, CONTEXT_CHARS);
        let near_after = first_chars(after, CONTEXT_CHARS);
        let before = if near_before.len() == before.len() {
            before.trim_start().to_owned()
        } else {
            let at_space = near_before.split_once(' ');
            let whole_words = at_space.map_or(near_before, |(_, words)| words);
            format!("…{whole_words}")
        };
        let after = if near_after.len() == after.len() {
            after.trim_end().to_owned()
        } else {
            let at_space = near_after.rsplit_once(' ');
            let whole_words = at_space.map_or(near_after, |(words, _)| words);
            format!("{whole_words}…")
        };
        Self {
            before: one_line(&before),
            matched: one_line(&abridge(&field[range])),
            after: one_line(&after),
        }
    }
}

/// Leaves out the middle of a long text.
pub fn abridge(text: &str) -> Cow<'_, str> {
    if text.chars().nth(2 * END_CHARS + 1).is_none() {
        return text.into();
    }
    let start = first_chars(text, END_CHARS);
    let end = last_chars(text, END_CHARS);
    format!("{start}…{end}").into()
}

fn first_chars(text: &str, count: usize) -> &str {
    text.char_indices()
        .nth(count)
        .map_or(text, |(at, _)| &text[..at])
}

fn last_chars(text: &str, count: usize) -> &str {
    text.char_indices()
        .nth_back(count - 1)
        .map_or(text, |(at, _)| &text[at..])
}

/// Makes each run of white space one space.
fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if !c.is_ascii_whitespace() {
            line.push(c);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    fn around_pills(field: &str) -> String {
        let start = field.find("pills").unwrap();
        let Excerpt {
            before,
            matched,
            after,
        } = Excerpt::new(field, start..start + 5);
        format!("{before}[{matched}]{after}")
    }

    #[test]
    fn context_is_whole_words_on_one_line() {
        assert_eq!(around_pills("\nbuy\r\n\tpills now\n"), "buy [pills] now");
        let words = "médicaments ".repeat(5);
        assert_eq!(
            around_pills(&format!("{words}pills {words}")),
            "…médicaments médicaments [pills] médicaments médicaments…"
        );
    }

    #[test]
    fn a_long_text_keeps_both_ends() {
        assert_eq!(abridge(&"é".repeat(81)), "é".repeat(81));
        assert_eq!(
            abridge(&format!("<{}>", "é".repeat(500))),
            format!("<{0}…{0}>", "é".repeat(39))
        );
    }
}
