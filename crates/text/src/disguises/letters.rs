//! Single characters: which are invisible, which are marks, and which are plain ones in a style.

use unicode_normalization::char::decompose_compatible;

/// From `a` to `z`. There is no small capital `x`.
const SMALL_CAPITALS: &str = "ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘꞯʀꜱᴛᴜᴠᴡxʏᴢ";

/// Unicode's default ignorable code points, and the blank Braille cell.
pub fn is_invisible(c: char) -> bool {
    matches!(c as u32,
        0xad | 0x34f | 0x61c | 0x115f | 0x1160 | 0x17b4 | 0x17b5 | 0x180b..=0x180f | 0x200b..=0x200f
        | 0x202a..=0x202e | 0x2060..=0x206f | 0x2800 | 0x3164 | 0xfe00..=0xfe0f | 0xfeff | 0xffa0
        | 0xfff0..=0xfff8 | 0x1bca0..=0x1bca3 | 0x1d173..=0x1d17a | 0xe0000..=0xe0fff)
}

/// A combining mark that belongs to no one script. Those of Thai or Hindi stack in ordinary words.
pub(super) fn is_common_mark(c: char) -> bool {
    matches!(c as u32, 0x300..=0x36f | 0x488 | 0x489 | 0x1ab0..=0x1aff | 0x1dc0..=0x1dff | 0x20d0..=0x20ff | 0xfe20..=0xfe2f)
}

/// A mark that strikes, underlines or encloses, and so is no accent even alone.
pub(super) fn is_decoration(c: char) -> bool {
    matches!(c as u32, 0x305 | 0x332..=0x338 | 0x33f | 0x35f | 0x488 | 0x489 | 0x20d2..=0x20e4)
}

/// The plain character that `c` is a styled form of.
pub(super) fn unstyled(c: char) -> Option<char> {
    let nth_letter = |first: u32| char::from_u32('a' as u32 + (c as u32 - first) % 26);
    match c as u32 {
        // Ordinals, squares and the micro sign are ordinary writing.
        ..0x250 => None,
        // Letters in parentheses, dark circles and dark squares, which do not decompose into one letter.
        0x249c..=0x24b5 => nth_letter(0x249c),
        0x1f110..=0x1f129 => nth_letter(0x1f110),
        0x1f150..=0x1f169 => nth_letter(0x1f150),
        0x1f170..=0x1f189 => nth_letter(0x1f170),
        0x2b0..=0x2e4
        | 0x1d2c..=0x1dbf
        | 0x2071
        | 0x207f
        | 0x2090..=0x209c
        | 0x2100..=0x217f
        | 0x2460..=0x24ea
        | 0xff01..=0xff5e
        | 0x3000
        | 0x1d400..=0x1d7ff
        | 0x1f130..=0x1f149
        | 0x1fbf0..=0x1fbf9 => {
            let mut plain = c;
            let mut count = 0;
            decompose_compatible(c, |part| {
                plain = part;
                count += 1;
            });
            // One that stands for several, as `™` does, is left alone.
            (count == 1 && plain != c).then_some(plain)
        }
        0x250..=0x2af | 0x1d00..=0x1d22 | 0xa730..=0xa7af => small_capital(c),
        _ => None,
    }
}

pub(super) fn small_capital(c: char) -> Option<char> {
    SMALL_CAPITALS
        .chars()
        .zip('a'..='z')
        .find(|&(small, _)| small == c)
        .map(|(_, plain)| plain)
}
