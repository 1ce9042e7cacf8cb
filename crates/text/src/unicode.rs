//! The classes of characters that Rust's `char` does not know, from Unicode's data.

use icu_properties::props::{
    DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup, LineBreak,
};
use icu_properties::{CodePointMapData, CodePointSetData};

/// Whether `c` takes no room, or is a [blank](is_blank).
pub fn is_invisible(c: char) -> bool {
    !c.is_ascii()
        && (CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c) || is_blank(c))
}

/// Whether `c` is drawn as a gap without being white space: Hangul's fillers, the empty Braille cell and the
/// empty note head.
pub fn is_blank(c: char) -> bool {
    matches!(
        c as u32,
        0x115f | 0x1160 | 0x3164 | 0xffa0 | 0x2800 | 0x1d159
    )
}

fn category(c: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(c)
}

/// Unlike `char::is_alphabetic`, this is false of vowel signs and of symbols such as `ⓐ`.
pub fn is_letter(c: char) -> bool {
    GeneralCategoryGroup::Letter.contains(category(c))
}

/// Whether `c` is drawn on or beside the letter before it.
pub fn is_mark(c: char) -> bool {
    !c.is_ascii() && GeneralCategoryGroup::Mark.contains(category(c))
}

/// Whether `c` is a letter, a digit or a mark.
pub fn is_wordy(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric();
    }
    let wordy = GeneralCategoryGroup::Letter
        .union(GeneralCategoryGroup::Mark)
        .union(GeneralCategoryGroup::Number);
    wordy.contains(category(c))
}

/// Whether `c` is a letter that runs into a Latin word in ordinary writing: of Chinese, Japanese, Thai and the
/// other scripts without spaces, or of Korean, whose endings are joined to any word.
pub fn is_unspaced(c: char) -> bool {
    const CLASSES: [LineBreak; 5] = [
        LineBreak::Ideographic,
        LineBreak::ConditionalJapaneseStarter,
        LineBreak::ComplexContext,
        LineBreak::H2,
        LineBreak::H3,
    ];
    // Full-width Latin letters break like ideographs.
    !matches!(c, ..'\u{e00}' | '\u{ff01}'..='\u{ff5e}')
        && CLASSES.contains(&CodePointMapData::<LineBreak>::new().get(c))
        && is_wordy(c)
}

/// The value of a decimal digit of any script.
pub fn digit_value(c: char) -> Option<u32> {
    // Unicode promises that digits come in runs of ten, from zero up.
    let is_digit =
        |code: &u32| char::from_u32(*code).map(category) == Some(GeneralCategory::DecimalNumber);
    let run = (0..=u32::from(c)).rev().take_while(is_digit).count();
    Some(run.checked_sub(1)? as u32 % 10)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_count_by_value_in_every_script() {
        let values = Vec::from_iter("7٥۹४৪๓９𝟗𝟘a²".chars().map(digit_value));
        let digits = [7, 5, 9, 4, 4, 3, 9, 9, 0].map(Some);
        assert_eq!(values, [&digits[..], &[None, None]].concat());
    }

    #[test]
    fn scripts_without_spaces_are_told_from_the_rest() {
        assert!("赌カーのทລខမ한".chars().all(is_unspaced));
        assert!(!"aéжقहｃ。💋".chars().any(is_unspaced));
    }
}
