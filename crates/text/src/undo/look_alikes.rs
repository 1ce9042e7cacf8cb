//! Brings a word of mixed scripts back to one, by Unicode's table of confusable characters.
//!
//! `viаgra` with a Cyrillic `а` goes back to Latin. Russian spam plays the same trick with Latin and
//! Greek letters, so a word can also go back to Cyrillic. A word of a real language in its own script is
//! never touched.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_script::{Script, UnicodeScript};

use super::letters::small_capital;
use crate::unicode::is_unspaced;

/// Pairs that are close enough to fool a reader, though Unicode does not list them as confusable.
const LOOSELY_LATIN: Pairs = Pairs {
    from: "βεημχωєипшьяғ",
    to: "benuxweunwbrf",
};
const LOOSELY_CYRILLIC: Pairs = Pairs {
    from: "kumtnbhIλΛδΔεηκμτχγᴀᴇᴋᴍᴘʏ",
    to: "кимтпьнІлЛбДепкмтхуаекмру",
};
/// Scripts that few can read and whose letters pass for Latin capitals, so that generators of fancy text
/// spell whole words in them.
const ORNAMENTAL: [Script; 3] = [Script::Cherokee, Script::Lisu, Script::Canadian_Aboriginal];

struct Pairs {
    from: &'static str,
    to: &'static str,
}

impl Pairs {
    fn get(&self, c: char) -> Option<char> {
        let mut pairs = self.from.chars().zip(self.to.chars());
        pairs.find_map(|(from, to)| (from == c).then_some(to))
    }
}

/// The script that a word is brought to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Towards {
    Latin,
    Cyrillic,
    /// Every letter has a twin in both.
    Either,
}

/// The text around the words, which decides those that are in doubt.
pub(super) struct Surroundings<'a> {
    text: &'a str,
    is_cyrillic: OnceCell<bool>,
    is_really_ornamental: OnceCell<bool>,
}

impl<'a> Surroundings<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            is_cyrillic: OnceCell::new(),
            is_really_ornamental: OnceCell::new(),
        }
    }

    fn latin_letters(&self) -> usize {
        self.text.bytes().filter(u8::is_ascii_alphabetic).count()
    }

    pub(super) fn is_cyrillic(&self) -> bool {
        *self.is_cyrillic.get_or_init(|| {
            // The letters of Russian begin with one of these bytes in UTF-8.
            let cyrillic = self.text.bytes().filter(|lead| matches!(lead, 0xd0 | 0xd1));
            // Tags and links are in Latin letters even so.
            2 * cyrillic.count() > self.latin_letters()
        })
    }

    /// Whether it is written in a language of one of those scripts, which then uses letters without a twin too.
    fn is_really_ornamental(&self) -> bool {
        *self.is_really_ornamental.get_or_init(|| {
            let is_ornamental = |c: &char| !c.is_ascii() && ORNAMENTAL.contains(&c.script());
            let letters = self.text.chars().filter(is_ornamental);
            letters.clone().count() > self.latin_letters()
                && letters.into_iter().any(|c| to_latin(c).is_none())
        })
    }
}

/// Where `word` is to be brought, if it only pretends to be in one script.
pub(super) fn direction(
    word: impl Iterator<Item = char> + Clone,
    text: &Surroundings<'_>,
) -> Option<Towards> {
    let foreign = word.clone().filter(|&c| is_foreign(c));
    let script = foreign.clone().next()?.script();
    let has_latin = word.clone().any(|c| c.is_ascii_alphabetic());
    let is_mixed = has_latin || foreign.clone().any(|c| c.script() != script);
    let can_be_latin = || foreign.clone().all(|c| to_latin(c).is_some());
    if !is_mixed {
        let is_ornament =
            ORNAMENTAL.contains(&script) && can_be_latin() && !text.is_really_ornamental();
        return is_ornament.then_some(Towards::Latin);
    }
    let is_cyrillic = |c: char| c.script() == Script::Cyrillic;
    let mut letters = word.filter(|&c| c.is_ascii_alphabetic() || is_foreign(c));
    let can_be_cyrillic = foreign.clone().any(is_cyrillic)
        && letters.all(|c| is_cyrillic(c) || to_cyrillic(c).is_some());
    match (can_be_latin(), can_be_cyrillic) {
        (true, true) => Some(Towards::Either),
        (false, true) => Some(Towards::Cyrillic),
        (true, false) => Some(Towards::Latin),
        (false, false) => has_latin.then_some(Towards::Latin),
    }
}

fn is_foreign(c: char) -> bool {
    !c.is_ascii()
        && !matches!(
            c.script(),
            Script::Latin | Script::Common | Script::Inherited
        )
        && !is_unspaced(c)
}

/// The one character that Unicode files `c` under.
fn prototype(c: char) -> Option<char> {
    let mut buffer = [0; 4];
    let mut skeleton = unicode_security::skeleton(c.encode_utf8(&mut buffer));
    skeleton.next().filter(|_| skeleton.next().is_none())
}

/// The Latin letter that a letter of another script passes for.
pub(super) fn to_latin(c: char) -> Option<char> {
    if !is_foreign(c) {
        return None;
    }
    LOOSELY_LATIN.get(c).or_else(|| match prototype(c)? {
        // Unicode files everything that looks like `I` under `l`.
        'l' if c.is_uppercase() || c.script() == Script::Lisu => Some('I'),
        like if like.is_ascii_alphanumeric() => Some(like),
        like => small_capital(like),
    })
}

/// The plain letter that a letter of the phonetic alphabet, such as `ɑ`, passes for. The Turkish `ı` is none.
pub(super) fn from_phonetic(c: char) -> Option<char> {
    let is_phonetic =
        matches!(c as u32, 0x250..=0x2af | 0x1d00..=0x1dbf | 0xa720..=0xa7ff | 0xab30..=0xab6f);
    is_phonetic
        .then(|| prototype(c))?
        .filter(char::is_ascii_alphabetic)
}

/// The letter of Russian or Ukrainian that `c` passes for.
pub(super) fn to_cyrillic(c: char) -> Option<char> {
    static BY_PROTOTYPE: LazyLock<HashMap<char, char>> = LazyLock::new(|| {
        let alphabet = ('А'..='я').chain(['і']);
        alphabet
            .filter_map(|letter| Some((prototype(letter)?, letter)))
            .collect()
    });
    if !c.is_alphabetic() || c.script() == Script::Cyrillic {
        return None;
    }
    LOOSELY_CYRILLIC
        .get(c)
        .or_else(|| BY_PROTOTYPE.get(&prototype(c)?).copied())
}
