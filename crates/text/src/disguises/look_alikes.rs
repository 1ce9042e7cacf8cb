//! Brings a word of mixed scripts back to one.
//!
//! `viаgra` with a Cyrillic `а` goes back to Latin. Russian spam plays the same trick with Latin
//! letters, so a word can also go back to Cyrillic. A word in one script is never touched.

use unicode_script::{Script, UnicodeScript};

use super::letters::small_capital;

/// Latin letters that pass for the letters of Russian and Ukrainian below them.
const LATIN: &str = "aceiopxykuABCEHIKMOPTXY";
const CYRILLIC: &str = "асеіорхукиАВСЕНІКМОРТХУ";
/// Close enough to fool a reader, though Unicode does not list them as confusable.
const LOOSE_PAIRS: [(char, char); 12] = [
    ('β', 'b'),
    ('ε', 'e'),
    ('η', 'n'),
    ('μ', 'u'),
    ('χ', 'x'),
    ('ω', 'w'),
    ('є', 'e'),
    ('и', 'u'),
    ('п', 'n'),
    ('ш', 'w'),
    ('ь', 'b'),
    ('я', 'r'),
];

/// Turns one letter into the script of its word.
pub(super) type Restore = fn(char) -> Option<char>;

/// How to restore `word`, if it mixes scripts. `is_cyrillic_text` decides one that could go either way.
pub(super) fn for_word(
    word: impl Iterator<Item = char> + Clone,
    is_cyrillic_text: impl Fn() -> bool,
) -> Option<Restore> {
    let mut latin = word.clone().filter(char::is_ascii_alphabetic).peekable();
    latin.peek()?;
    let mut foreign = word.filter(|&c| is_foreign(c)).peekable();
    foreign.peek()?;
    let can_be_cyrillic = latin.all(|c| to_cyrillic(c).is_some())
        && foreign.clone().all(|c| c.script() == Script::Cyrillic);
    let can_be_latin = foreign.all(|c| to_latin(c).is_some());
    if can_be_cyrillic && (!can_be_latin || is_cyrillic_text()) {
        Some(to_cyrillic)
    } else {
        Some(to_latin)
    }
}

/// Scripts without spaces between words run into Latin ones in ordinary writing.
fn is_foreign(c: char) -> bool {
    use Script::*;
    !c.is_ascii()
        && !matches!(
            c.script(),
            Latin | Common | Inherited | Han | Hiragana | Katakana | Hangul | Thai
        )
}

fn to_latin(c: char) -> Option<char> {
    if !is_foreign(c) {
        return None;
    }
    if let Some(&(_, latin)) = LOOSE_PAIRS.iter().find(|&&(foreign, _)| foreign == c) {
        return Some(latin);
    }
    let skeleton: String = unicode_security::skeleton(c.encode_utf8(&mut [0; 4])).collect();
    match skeleton.parse().ok()? {
        // Unicode files everything that looks like `I` under `l`.
        'l' if c.is_uppercase() => Some('I'),
        like if char::is_ascii_alphanumeric(&like) => Some(like),
        like => small_capital(like),
    }
}

fn to_cyrillic(c: char) -> Option<char> {
    LATIN
        .chars()
        .zip(CYRILLIC.chars())
        .find(|&(latin, _)| latin == c)
        .map(|(_, cyrillic)| cyrillic)
}
