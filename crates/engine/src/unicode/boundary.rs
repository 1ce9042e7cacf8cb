//! Word boundaries: the plain `\b`, and the one of Unicode's UAX 29.

use super::{Traits, is_word};

/// How far a run of marks or regional indicators is followed back. Without a limit, testing every
/// position of such a run takes quadratic time.
const LONGEST_RUN: usize = 64;

/// Unicode's `Word_Break` property, with the values that behave alike joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordBreak {
    Other,
    Newline,
    Space,
    Mark,
    Letter,
    Hebrew,
    Numeric,
    Katakana,
    Connector,
    MidLetter,
    MidNumber,
    MidEither,
    Regional,
}

use WordBreak::*;

impl WordBreak {
    pub(super) const NAMED: &[(Self, &str)] = &[
        (Letter, "ALetter"),
        (Newline, "CR"),
        (Newline, "LF"),
        (Newline, "Newline"),
        (Space, "WSegSpace"),
        (Mark, "Extend"),
        (Mark, "Format"),
        (Mark, "ZWJ"),
        (Hebrew, "Hebrew_Letter"),
        (Numeric, "Numeric"),
        (Katakana, "Katakana"),
        (Connector, "ExtendNumLet"),
        (MidLetter, "MidLetter"),
        (MidNumber, "MidNum"),
        (MidEither, "MidNumLet"),
        (MidEither, "Single_Quote"),
        (Regional, "Regional_Indicator"),
    ];

    fn of(c: char) -> Self {
        Traits::of(c).word_break
    }
}

/// Whether there is a `\w` character before `at`, and whether there is one after.
#[inline]
pub(crate) fn words_around(text: &str, at: usize) -> (bool, bool) {
    let (before, after) = text.split_at(at);
    (
        before.chars().next_back().is_some_and(is_word),
        after.chars().next().is_some_and(is_word),
    )
}

/// [`words_around`], with ASCII's `\w`.
#[inline]
pub(crate) fn ascii_words_around(text: &str, at: usize) -> (bool, bool) {
    let is_word = |at| {
        text.as_bytes()
            .get(at)
            .is_some_and(|&b: &u8| b.is_ascii_alphanumeric() || b == b'_')
    };
    (is_word(at.wrapping_sub(1)), is_word(at))
}

/// Whether a keyword may begin or end at `at`: an end of the text, or a boundary of either kind.
#[inline]
pub(crate) fn is_edge(text: &str, at: usize) -> bool {
    let bytes = text.as_bytes();
    let (Some(left), Some(right)) = (bytes.get(at.wrapping_sub(1)), bytes.get(at)) else {
        return true;
    };
    if left.is_ascii_alphanumeric() && right.is_ascii() {
        return !right.is_ascii_alphanumeric() && *right != b'_';
    }
    let (before, after) = words_around(text, at);
    before != after || is_default_boundary(text, at)
}

/// How many more steps of the matcher a test of `at` is worth than one in ASCII.
#[inline]
pub(crate) fn extra_steps(text: &str, at: usize) -> u64 {
    match text.as_bytes()[at..] {
        [] | [..0x80, ..] => 0,
        // A regional indicator, whose run is counted.
        [0xf0, 0x9f, 0x87, ..] => 16,
        _ => 1,
    }
}

/// Whether `at` is a word boundary of UAX 29.
pub(crate) fn is_default_boundary(text: &str, at: usize) -> bool {
    let mut before = text[..at].chars().rev();
    let mut after = text[at..].chars();
    let (Some(mut left), Some(right)) = (before.next(), after.next()) else {
        return !text.is_empty();
    };
    match (WordBreak::of(left), WordBreak::of(right)) {
        (Newline, _) | (_, Newline) => return (left, right) != ('\r', '\n'),
        (Space, Space) | (_, Mark) => return false,
        _ if left == '\u{200d}' && Traits::of(right).is_pictograph => return false,
        (Mark, _) => match next_base(&mut before) {
            Some(base) => left = base,
            None => return true,
        },
        _ => {}
    }
    let far_left = next_base(&mut before.clone()).map_or(Other, WordBreak::of);
    let far_right = next_base(&mut after).map_or(Other, WordBreak::of);
    let joined = match (
        far_left,
        WordBreak::of(left),
        WordBreak::of(right),
        far_right,
    ) {
        (_, Letter | Hebrew | Numeric | Connector, Letter | Hebrew | Numeric | Connector, _)
        | (_, Katakana | Connector, Katakana | Connector, _)
        | (_, Letter | Hebrew, MidLetter | MidEither, Letter | Hebrew)
        | (Letter | Hebrew, MidLetter | MidEither, Letter | Hebrew, _)
        | (_, Numeric, MidNumber | MidEither, Numeric)
        | (Numeric, MidNumber | MidEither, Numeric, _) => true,
        (_, Hebrew, _, beyond) => right == '\'' || (right == '"' && beyond == Hebrew),
        (Hebrew, _, Hebrew, _) => left == '"',
        (_, Regional, Regional, _) => {
            let run = before
                .take(LONGEST_RUN)
                .map(WordBreak::of)
                .filter(|&kind| kind != Mark);
            run.take_while(|&kind| kind == Regional).count() % 2 == 0
        }
        _ => false,
    };
    !joined
}

/// The next character that is not a mark.
fn next_base(chars: &mut impl Iterator<Item = char>) -> Option<char> {
    chars.take(LONGEST_RUN).find(|&c| WordBreak::of(c) != Mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_fall_where_keywords_may_end() {
        let cases = [
            "|dog_2| |isn|'|t|",
            "|a|  |b|",
            "|!|!|\r\n|?|",
            "|毕|业|证|",
            "|ラブドール|を|",
            "|e\u{301}t\u{e9}|",
            "|👩|\u{200d}|💻|",
            "|\u{301}|a|",
            "|🇺🇸|🇺|-|🇺| |",
            "|🇺\u{2060}🇺|🇺|",
        ];
        for want in cases {
            let text = want.replace('|', "");
            let mark = |at| if is_edge(&text, at) { "|" } else { "" };
            let marked: String = text
                .char_indices()
                .map(|(at, c)| format!("{}{c}", mark(at)))
                .collect();
            assert_eq!(marked + mark(text.len()), want);
        }
    }
}
