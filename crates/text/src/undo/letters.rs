//! Single characters: which are stacked marks, and which are plain letters in another form.

use unicode_normalization::char::decompose_compatible;

use crate::disguise::Disguise;
use crate::unicode::is_letter;

/// From `a` to `z`. There is no small capital `x`.
const SMALL_CAPITALS: &str = "ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘꞯʀꜱᴛᴜᴠᴡxʏᴢ";
/// It only stretches the line that joins Arabic letters.
pub(super) const TATWEEL: char = '\u{640}';

/// A combining mark that belongs to no one script. Those of Thai or Hindi stack in ordinary words.
pub(super) fn is_common_mark(c: char) -> bool {
    matches!(c as u32, 0x300..=0x36f | 0x488 | 0x489 | 0x1ab0..=0x1aff | 0x1dc0..=0x1dff | 0x20d0..=0x20ff | 0xfe20..=0xfe2f)
}

/// A mark that strikes, underlines or encloses, and so is no accent even alone.
pub(super) fn is_decoration(c: char) -> bool {
    matches!(c as u32, 0x305 | 0x332..=0x338 | 0x33f | 0x35f | 0x488 | 0x489 | 0x20d2..=0x20e4)
}

/// Half of a flag, or alone a letter in a box.
pub(super) fn regional_letter(c: char) -> Option<char> {
    nth_letter(c, 0x1f1e6)
}

/// `c` as a letter, if it is in the alphabet that begins at `first`.
fn nth_letter(c: char, first: u32) -> Option<char> {
    let nth = u32::from(c).checked_sub(first)?;
    ('a'..='z').nth(nth as usize)
}

/// Gives to `plain` the characters that `c` is another form of, if it is, and says what sort of form.
pub(super) fn unstyle(c: char, mut plain: impl FnMut(char)) -> Option<Disguise> {
    // Letters in parentheses, dark circles and dark squares do not decompose into one letter.
    let enclosed = [0x249c, 0x1f110, 0x1f150, 0x1f170].into_iter();
    let letter = enclosed.filter_map(|first| nth_letter(c, first)).next();
    if let Some(letter) = letter.or_else(|| small_capital(c)) {
        plain(letter);
        return Some(Disguise::StyledLetters);
    }
    let disguise = match c as u32 {
        // Latin ligatures; Hebrew, Armenian and Arabic presentation forms; half-width forms; radicals.
        0x132
        | 0x133
        | 0x1c4..=0x1cc
        | 0x1f1..=0x1f3
        | 0xfb00..=0xfdff
        | 0xfe70..=0xfefc
        | 0xff61..=0xffdc
        | 0x2e80..=0x2fdf => Disguise::EquivalentLetters,
        // Raised and lowered letters.
        0x2b0..=0x2e4 | 0x2071 | 0x207f => Disguise::StyledLetters,
        // Ordinals, powers, `ำ` and `ㅋㅋ` are ordinary writing, and Vietnamese and Greek letters only
        // decompose into their accents.
        ..0x1d2c | 0x1e00..=0x208f | 0x3000..=0x318f | 0xac00..=0xd7ff => return None,
        _ => Disguise::StyledLetters,
    };
    let mut count = 0;
    let mut last = c;
    decompose_compatible(c, |part| {
        count += 1;
        last = part;
    });
    // A symbol that stands for several letters, as `™` does, is left alone. So is a whole phrase, as `ﷺ`.
    let is_one_form = match count {
        1 => last != c && !last.is_whitespace(),
        2..=4 => is_letter(c),
        _ => false,
    };
    is_one_form.then(|| {
        decompose_compatible(c, plain);
        disguise
    })
}

pub(super) fn small_capital(c: char) -> Option<char> {
    if !matches!(c as u32, 0x250..=0x2af | 0x1d00..=0x1d22 | 0xa730..=0xa7af) {
        return None;
    }
    let mut pairs = SMALL_CAPITALS.chars().zip('a'..='z');
    pairs.find_map(|(small, plain)| (small == c).then_some(plain))
}
