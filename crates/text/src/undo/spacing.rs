//! Makes any gap between words one space, and typographic quotation marks and hyphens plain ones.
//!
//! A gap with a blank line in it becomes [`BLOCK_END`]. So in the result, a line feed always ends a block.

use crate::disguise::Disguise;
use crate::mapped::{Mapped, Rewriter};
use crate::page::BLOCK_END;
use crate::sieve;
use crate::unicode::{is_blank, is_invisible};

pub(crate) fn undo(text: &str) -> Mapped<'_> {
    let is_candidate = |_, byte: u8, after: u8| {
        let begins_gap = (byte == b' ') & ((after <= b' ') | sieve::is_lead(after));
        begins_gap | (byte < b' ') | sieve::is_lead(byte)
    };
    let mut rewriter = Rewriter::whole(text);
    let mut at = 0;
    while let Some(start) = sieve::find(text, at, is_candidate) {
        let rest = &text[start..];
        let Some(first) = rest.chars().next() else {
            break;
        };
        at = start + first.len_utf8();
        if let Some(plain) = plain_mark(first) {
            rewriter.undo(start..at, plain, Disguise::TypographicMarks);
        } else if is_space(first) {
            at = text.len()
                - rest
                    .trim_start_matches(|c| is_space(c) || is_invisible(c))
                    .len();
            let gap = &text[start..at];
            let is_margin = start == 0 || at == text.len();
            match gap {
                " " | BLOCK_END => {}
                _ if line_breaks(gap) > 1 => rewriter.replace(start..at, BLOCK_END),
                _ if is_margin => rewriter.replace(start..at, ""),
                _ => rewriter.undo(start..at, " ", Disguise::Spacing),
            }
        }
    }
    rewriter.finish()
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || is_blank(c)
}

pub(super) fn line_breaks(gap: &str) -> usize {
    let breaks = |c| match c {
        '\n' | '\r' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' => 1,
        // The paragraph separator.
        '\u{2029}' => 2,
        _ => 0,
    };
    gap.chars().map(breaks).sum::<usize>()
        - gap
            .as_bytes()
            .windows(2)
            .filter(|pair| pair == b"\r\n")
            .count()
}

/// Long dashes and the minus sign are no hyphens.
fn plain_mark(c: char) -> Option<&'static str> {
    match c {
        '‘' | '’' | '‚' | '‛' | 'ʼ' => Some("'"),
        '“' | '”' | '„' | '‟' => Some("\""),
        '\u{2010}' | '\u{2011}' | '\u{fe63}' => Some("-"),
        _ => None,
    }
}
