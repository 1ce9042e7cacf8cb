//! Character references: `&amp;`, `&#105;`, `&#x65;`.
//!
//! Lists were tuned on text that went through Python's `html.unescape`, so this agrees with it even
//! where browsers do not: a reference to a control character or a noncharacter stands for nothing.

use std::borrow::Cow;

use htmlize::{BARE_ENTITY_MAX_LENGTH, ENTITIES, ENTITY_MAX_LENGTH, ENTITY_MIN_LENGTH};

/// When a reference may go without its semicolon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semicolon {
    /// In HTML text, numbers and the oldest names need none: `&copy2020` is `©2020`.
    Optional,
    /// In an HTML attribute the same holds, but `&copy=1` and `&copyright` are left for the query.
    OptionalOutsideQuery,
    /// Markdown and wikitext always want it.
    Required,
}

/// A character reference that was recognised.
#[derive(Debug)]
pub struct Reference {
    /// Its length as written, from the `&`.
    pub len: usize,
    /// What it stands for: up to two characters.
    pub meaning: Cow<'static, str>,
}

/// The reference that `text` begins with, if any.
pub fn parse(text: &str, semicolon: Semicolon) -> Option<Reference> {
    match text.as_bytes() {
        [b'&', b'#', b'x' | b'X', ..] => numeric(text, "&#x".len(), 16, semicolon),
        [b'&', b'#', ..] => numeric(text, "&#".len(), 10, semicolon),
        bytes @ [b'&', ..] => named(bytes, semicolon),
        _ => None,
    }
}

fn numeric(text: &str, digits_start: usize, radix: u32, semicolon: Semicolon) -> Option<Reference> {
    let digits = text[digits_start..]
        .chars()
        .map_while(|c| c.to_digit(radix));
    let mut end = digits_start;
    let mut code = 0u32;
    for digit in digits {
        end += 1;
        // A number too large stays too large, and so becomes U+FFFD below.
        code = code.saturating_mul(radix).saturating_add(digit);
    }
    let closed = text[end..].starts_with(';');
    if end == digits_start || (!closed && semicolon == Semicolon::Required) {
        return None;
    }
    let len = end + usize::from(closed);
    let meaning = match char::from_u32(code) {
        None | Some('\0') => "\u{fffd}".into(),
        Some('\x01'..='\x08' | '\x0b' | '\x0e'..='\x1f' | '\x7f' | '\u{fdd0}'..='\u{fdef}') => {
            "".into()
        }
        // The last two code points of every plane are noncharacters.
        Some(_) if code & 0xfffe == 0xfffe => "".into(),
        // These are read as Windows-1252, and the library has that table.
        Some('\u{80}'..='\u{9f}') => htmlize::unescape(&text[..len]).into_owned().into(),
        Some(c) => c.to_string().into(),
    };
    Some(Reference { len, meaning })
}

fn named(text: &[u8], semicolon: Semicolon) -> Option<Reference> {
    let look_up = |len: usize| {
        let meaning = str::from_utf8(ENTITIES.get(&text[..len])?).ok()?;
        Some(Reference {
            len,
            meaning: meaning.into(),
        })
    };
    let longest = text[1..].iter().take(ENTITY_MAX_LENGTH);
    let name_len = longest.take_while(|b| b.is_ascii_alphanumeric()).count();
    let end = "&".len() + name_len;
    if text.get(end) == Some(&b';')
        && let Some(reference) = look_up(end + 1)
    {
        return Some(reference);
    }
    match semicolon {
        // The longest name that the text begins with.
        Semicolon::Optional => (ENTITY_MIN_LENGTH..=end.min(BARE_ENTITY_MAX_LENGTH))
            .rev()
            .find_map(look_up),
        Semicolon::OptionalOutsideQuery if text.get(end) != Some(&b'=') => look_up(end),
        Semicolon::OptionalOutsideQuery | Semicolon::Required => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(text: &str, semicolon: Semicolon) -> String {
        parse(text, semicolon).map_or(text.into(), |found| {
            format!("{}{}", found.meaning, &text[found.len..])
        })
    }

    #[test]
    fn odd_references_mean_what_they_mean_in_python() {
        let cases = [
            ("&AMP;", "&"),
            ("&notin;", "∉"),
            ("&notit;", "¬it;"),
            ("&fjlig;", "fj"),
            ("&CounterClockwiseContourIntegral;", "∳"),
            ("&hellip", "&hellip"),
            ("&#X41z", "Az"),
            ("&#0000000000000065;", "A"),
            ("&#128;", "€"),
            ("&#129;", "\u{81}"),
            ("&#0;", "\u{fffd}"),
            ("&#xd800;", "\u{fffd}"),
            ("&#99999999999999999999;", "\u{fffd}"),
            ("&#1;", ""),
            ("&#x1ffff;", ""),
            ("&#x;", "&#x;"),
            ("&", "&"),
        ];
        for (text, want) in cases {
            assert_eq!(decoded(text, Semicolon::Optional), want, "{text}");
        }
    }

    #[test]
    fn the_place_decides_whether_a_semicolon_is_needed() {
        let cases = [
            ("&copy;=1", ["©=1", "©=1", "©=1"]),
            ("&copy/", ["©/", "©/", "&copy/"]),
            ("&copy=1", ["©=1", "&copy=1", "&copy=1"]),
            ("&copyright", ["©right", "&copyright", "&copyright"]),
            ("&#65=", ["A=", "A=", "&#65="]),
        ];
        let places = [
            Semicolon::Optional,
            Semicolon::OptionalOutsideQuery,
            Semicolon::Required,
        ];
        for (text, want) in cases {
            assert_eq!(
                places.map(|semicolon| decoded(text, semicolon)),
                want,
                "{text}"
            );
        }
    }
}
