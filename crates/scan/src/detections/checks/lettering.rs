//! Words spelt in odd letters so that no list finds them: `𝐂𝐀𝐒𝐇`, or `саsh` with two Cyrillic letters.
//!
//! The reader's view has undone these already, and says where. So only those words are looked at, and a post
//! without any costs nothing. What is left to decide is whether honest writing explains them.

use std::ops::Range;

use smokejumper_text::unicode::{is_letter, is_unspaced};
use smokejumper_text::{Disguise, Disguises};
use unicode_script::{Script, UnicodeScript};

use crate::detections::detection::Found;
use crate::detections::subject::Subject;

/// Spam shows itself in its first few odd words, and a hostile post could have millions.
const MOST_WORDS: usize = 200;
/// In characters, to either side of an odd letter. Chinese has no spaces to end a word at.
const LONGEST_WORD: usize = 40;
/// Shorter ones are symbols, units and abbreviations.
const SHORTEST_WORD: usize = 4;

/// A word in which a disguise was undone.
struct OddWord<'a> {
    /// As the page has it, with any separators of parted letters.
    written: &'a str,
    /// As a reader reads it.
    plain: &'a str,
    in_prose: Range<usize>,
}

/// The words outside code that have any of `disguises`.
fn odd_words<'a>(subject: &'a Subject, disguises: Disguises) -> impl Iterator<Item = OddWord<'a>> {
    let shown = subject.view.shown();
    let mut done = 0;
    let places = shown
        .places()
        .filter(move |place| place.disguises.has(disguises));
    let words = places.filter_map(move |place| {
        if place.range.start < done {
            return None;
        }
        let word = word_around(shown.text(), place.range.start);
        done = word.end;
        Some(word)
    });
    words.take(MOST_WORDS).filter_map(move |word| {
        let source = shown.source_range(word.clone());
        if word.is_empty() || subject.view.page().is_code(source.start) {
            return None;
        }
        let in_prose = subject.page.prose.text_range(source);
        Some(OddWord {
            written: subject.prose().get(in_prose.clone())?,
            plain: &shown.text()[word],
            in_prose,
        })
    })
}

fn word_around(text: &str, at: usize) -> Range<usize> {
    fn word_len(chars: impl Iterator<Item = char>) -> usize {
        let word = chars.take_while(|&c| c.is_alphanumeric() && !is_unspaced(c));
        word.take(LONGEST_WORD).map(char::len_utf8).sum()
    }
    at - word_len(text[..at].chars().rev())..at + word_len(text[at..].chars())
}

pub fn styled(subject: &Subject) -> Found {
    let styles = Disguises::of(&[Disguise::StyledLetters, Disguise::StackedMarks]);
    let word = odd_words(subject, styles).find(|word| is_styled(word, subject.prose()))?;
    (!is_in_a_fancy_font(subject)).then(|| subject.source(word.in_prose))
}

/// Some people set all that they write in such letters. With no number, handle or link, that advertises nothing.
fn is_in_a_fancy_font(subject: &Subject) -> bool {
    let prose = subject.prose();
    let styled = prose.chars().filter(|&c| style_of(c).is_some()).count();
    let plain = prose
        .chars()
        .filter(|&c| is_letter(c) && style_of(c).is_none())
        .count();
    let leads_somewhere =
        prose.contains(|c: char| c.is_numeric() || c == '@') || !subject.page.links.is_empty();
    styled >= plain * 4 && prose.split_whitespace().count() >= 3 && !leads_somewhere
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// What formulas are set in.
    Italic,
    /// What Chinese, Japanese and Korean set Latin words in.
    FullWidth,
    /// What phonetics and the glosses of linguists use.
    SmallCapital,
    Ornament,
}

/// Raised and lowered letters, circled numbers and lines that strike out are ordinary writing, and have none.
fn style_of(c: char) -> Option<Style> {
    match u32::from(c) {
        0x1d434..=0x1d467 | 0x210e => Some(Style::Italic),
        // The Greek alphabets of mathematics.
        0x1d6a8..=0x1d7cb => None,
        0xff10..=0xff19 | 0xff21..=0xff3a | 0xff41..=0xff5a => Some(Style::FullWidth),
        0x262
        | 0x26a
        | 0x274
        | 0x280
        | 0x28f
        | 0x299
        | 0x29c
        | 0x29f
        | 0x1d00..=0x1d22
        | 0xa730
        | 0xa731 => Some(Style::SmallCapital),
        0x2102..=0x2134 if is_letter(c) => Some(Style::Ornament),
        0x1d400..=0x1d7ff | 0x249c..=0x24e9 | 0x1f110..=0x1f189 => Some(Style::Ornament),
        // Lines and signs under, over and around a letter.
        0x305 | 0x332 | 0x333 | 0x33d..=0x35f | 0x489 | 0x20dd..=0x20e2 => Some(Style::Ornament),
        _ => None,
    }
}

fn is_styled(word: &OddWord<'_>, prose: &str) -> bool {
    let count = |style| {
        word.written
            .chars()
            .filter(|&c| style_of(c) == Some(style))
            .count()
    };
    let letters = word.plain.chars().filter(|c| c.is_alphabetic()).count();
    let around = surroundings(prose, &word.in_prose, 24);
    if around.contains(is_operator) {
        return false;
    }
    let ornaments = count(Style::Ornament);
    if letters < 3 || word.plain.chars().count() < SHORTEST_WORD {
        // A name may be cut into pieces, as in `𝐂𝐀 𝐒𝐈 𝐍𝐎 𝟕𝟕`.
        let nearby = around
            .chars()
            .filter(|&c| style_of(c) == Some(Style::Ornament));
        return ornaments >= 2 && nearby.count() >= 7;
    }
    // A product of variables is in italics too, and so is the name of a quantity. Neither ends in a number.
    let ends_in_number = word
        .plain
        .bytes()
        .rev()
        .take_while(u8::is_ascii_digit)
        .count()
        >= 2;
    let italics = if ornaments > 0 || ends_in_number {
        count(Style::Italic)
    } else {
        0
    };
    let wider = || surroundings(prose, &word.in_prose, 200);
    ornaments + italics >= 3
        || ornaments >= 2 && ends_in_number
        || count(Style::FullWidth) >= SHORTEST_WORD && !wider().contains(is_east_asian)
        || count(Style::SmallCapital) >= SHORTEST_WORD && is_mostly_small_capitals(wider())
}

/// `range` of `text`, and about `bytes` to either side.
fn surroundings<'a>(text: &'a str, range: &Range<usize>, bytes: usize) -> &'a str {
    let start = text.floor_char_boundary(range.start.saturating_sub(bytes));
    &text[start..text.ceil_char_boundary(range.end + bytes)]
}

fn is_operator(c: char) -> bool {
    matches!(c, '=' | '×' | '÷' | '±' | '\u{2200}'..='\u{222e}' | '\u{2243}'..='\u{2297}' | '⋅' | '⟨' | '⟩')
}

fn is_east_asian(c: char) -> bool {
    is_unspaced(c) || matches!(c, '\u{3001}'..='\u{303f}')
}

fn is_mostly_small_capitals(text: &str) -> bool {
    let small = text
        .chars()
        .filter(|&c| style_of(c) == Some(Style::SmallCapital));
    small.count() > text.bytes().filter(u8::is_ascii_alphabetic).count()
}

/// A slip of the keyboard changes script once or twice in a post. A disguise does so again and again.
pub fn mixed_scripts(subject: &Subject) -> Found {
    const FEWEST_CHANGES: usize = 3;
    /// A longer post has more slips.
    const BYTES_FOR_A_SLIP: usize = 300;
    const MOST_SLIPS: usize = 6;
    let mut seen = Vec::new();
    let mut changes = 0;
    let mut first_interleaved = None;
    for word in odd_words(subject, Disguise::LookAlikes.into()) {
        if seen.contains(&word.written) {
            continue;
        }
        seen.push(word.written);
        let in_word = hidden_changes(word.written);
        changes += in_word;
        // One change is an ending on a foreign name, as in `Linuxе`.
        if in_word >= 2 {
            first_interleaved.get_or_insert(word.in_prose);
        }
    }
    let slips = (subject.prose().len() / BYTES_FOR_A_SLIP).min(MOST_SLIPS);
    let word = first_interleaved.filter(|_| changes >= FEWEST_CHANGES + slips)?;
    Some(subject.source(word))
}

/// The letters that cannot be told from those of another script. The Latin `i` is left out, since Ukrainian and
/// Kazakh are typed with it, and so are the Greek letters that science puts into words, as in `NFκB`.
const TWINS: &str = "acekopuxyABCEHKMOPTXасеіјкорѕухАВСЕНІЈКМОРЅТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";

/// How often `word` changes script at a letter that hides the change.
fn hidden_changes(word: &str) -> usize {
    let letters = Vec::from_iter(
        word.chars()
            .filter(|&c| is_letter(c) && c.script() != Script::Common),
    );
    let is_roman_numeral = letters.iter().all(|&c| "IVXLCMІХСМ".contains(c));
    // Codes and number plates are typed in whatever layout is at hand.
    let is_code = word.contains(|c: char| c.is_ascii_digit()) && !word.contains(char::is_lowercase);
    if letters.len() < SHORTEST_WORD || is_roman_numeral || is_code {
        return 0;
    }
    let runs = Vec::from_iter(letters.chunk_by(|one, next| one.script() == next.script()));
    let is_all_twins = |script: Script| {
        let mut of_script = letters.iter().filter(|c| c.script() == script);
        of_script.all(|&c| TWINS.contains(c))
    };
    let passes_for_other = |pair: &&[&[char]]| pair.iter().any(|run| is_all_twins(run[0].script()));
    runs.windows(2).filter(passes_for_other).count()
}
