//! Ways to write a word that are a sign in themselves, whatever the word: `𝐜𝐚𝐬𝐢𝐧𝐨`, or `рабoта` with a Latin `o`.
//!
//! A spammer who changes the word each day keeps the trick. These are only candidates: where ordinary posts are
//! written so too, they are not picked.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

struct Alphabet {
    letters: RangeInclusive<char>,
    pattern: String,
}

/// All mathematical letters; their digits; full-width, circled and boxed letters; small capitals.
const STYLED: [RangeInclusive<char>; 6] = [
    '𝐀'..='𝟿',
    '𝟎'..='𝟿',
    'ａ'..='ｚ',
    'ⓐ'..='ⓩ',
    '🄰'..='🆉',
    'ᴀ'..='ᴢ',
];
/// The mathematical letters also count style by style, since ordinary posts may use one and spam the others.
const STYLES: u32 = 13;
const LETTERS_OF_A_STYLE: u32 = 52;

static ALPHABETS: LazyLock<Vec<Alphabet>> = LazyLock::new(|| {
    let style = |nth: u32| {
        let first = u32::from('𝐀') + nth * LETTERS_OF_A_STYLE;
        Some(char::from_u32(first)?..=char::from_u32(first + LETTERS_OF_A_STYLE - 1)?)
    };
    let alphabet = |letters: RangeInclusive<char>| Alphabet {
        pattern: format!(r"\w*[{}-{}]{{2}}\w*", letters.start(), letters.end()),
        letters,
    };
    let styles = (0..STYLES).filter_map(style);
    STYLED.into_iter().chain(styles).map(alphabet).collect()
});

/// A word in one script, some of whose letters are replaced by their look-alikes in another. A word with any other
/// foreign letter is a slip of the keyboard, or two words that ran together.
struct Mixture {
    is_own: fn(char) -> bool,
    /// Some look alike only as capitals.
    look_alikes: &'static str,
    pattern: &'static str,
}

const MIXTURES: [Mixture; 2] = [
    Mixture {
        is_own: |c| matches!(c, 'а'..='џ'),
        look_alikes: "abcehkmoptxy",
        pattern: r"(?=\w*?[а-џ][a-z]+[а-џ])[а-џabcehkmoptxy]+",
    },
    Mixture {
        is_own: |c| c.is_ascii_lowercase(),
        look_alikes: "авекмнорстухѕіјαικνορ",
        pattern: r"(?=\w*?[a-z][α-џ]+[a-z])[a-zавекмнорстухѕіјαικνορ]+",
    },
];

/// The patterns of the tricks in `word`.
pub(super) fn each_trick(word: &str, mut visit: impl FnMut(&'static str)) {
    if word.is_ascii() {
        return;
    }
    // Small capitals come first in Unicode, so most scripts are spared the search.
    let alphabets = if word.contains(|c| c >= 'ᴀ') {
        &ALPHABETS[..]
    } else {
        &[]
    };
    for alphabet in alphabets {
        let mut pairs = word.chars().zip(word.chars().skip(1));
        if pairs.any(|(a, b)| alphabet.letters.contains(&a) && alphabet.letters.contains(&b)) {
            visit(&alphabet.pattern);
        }
    }
    if !word.contains(|c: char| c.is_ascii_lowercase()) {
        return;
    }
    for mixture in &MIXTURES {
        let is_look_alike = |c| mixture.look_alikes.contains(c);
        let is_disguise = word
            .chars()
            .all(|c| (mixture.is_own)(c) || is_look_alike(c));
        if is_disguise && has_run_inside(word, is_look_alike, mixture.is_own) {
            visit(mixture.pattern);
        }
    }
}

/// Whether some inner letters stand between two outer ones.
fn has_run_inside(
    word: &str,
    is_inner: impl Fn(char) -> bool,
    is_outer: impl Fn(char) -> bool,
) -> bool {
    let mut follows_outer = false;
    let mut is_in_run = false;
    for c in word.chars() {
        if is_inner(c) {
            is_in_run = follows_outer;
        } else if is_in_run && is_outer(c) {
            return true;
        } else {
            follows_outer = is_outer(c);
            is_in_run = false;
        }
    }
    false
}
