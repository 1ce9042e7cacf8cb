//! Values as exports and spreadsheets write them.

use std::borrow::Cow;

use crate::Address;

/// How tables spell a missing value.
const UNKNOWN: [&str; 10] = [
    "", "\\N", "n/a", "#n/a", "na", "nan", "none", "null", "unknown", "-",
];

/// `bytes` as text, with `\n` for every line end.
pub(super) fn text(bytes: &[u8]) -> Cow<'_, str> {
    let text = encoding_rs::UTF_8.decode_without_bom_handling(bytes).0;
    crate::decode::unify_line_ends(text)
}

pub(super) fn is_damaged(bytes: &[u8]) -> bool {
    encoding_rs::Encoding::utf8_valid_up_to(bytes) < bytes.len()
}

/// The text without the space around it, unless nothing is left.
pub(super) fn filled(text: &str) -> Option<String> {
    Some(text.trim())
        .filter(|text| !text.is_empty())
        .map(str::to_owned)
}

pub(super) fn is_unknown(text: &str) -> bool {
    UNKNOWN
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text.trim()))
}

/// A count such as `-3`, `1,234`, `1.234` or `12,0`, rounded towards zero.
pub(super) fn integer(text: &str) -> Option<i64> {
    let text = text.trim().replace('\u{2212}', "-");
    // As a spreadsheet shows a large number.
    if text.contains(['e', 'E']) {
        let number: f64 = text.replace(',', ".").parse().ok()?;
        return Some(number as i64);
    }
    let mut groups = text.split([',', '.', ' ', '\'', '’', '\u{a0}', '\u{202f}']);
    let mut digits = groups.next()?.to_owned();
    let may_have_thousands = !digits.trim_start_matches('-').starts_with('0');
    while let Some(group) = groups.next() {
        if !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        } else if group.len() == 3 && may_have_thousands {
            digits.push_str(group);
        } else if groups.next().is_some() {
            return None;
        }
    }
    digits.parse().ok()
}

/// The host of a site's own address, which may lack its scheme but not its two slashes.
pub(super) fn host(url: &str) -> Option<String> {
    let address = Address::parse(url).filter(|_| url.contains("//"))?;
    Some(address.site().into())
}

#[cfg(test)]
mod tests {
    #[test]
    fn counts_are_read_in_any_locale() {
        let cases = [
            ("−3", -3),
            ("1,234", 1234),
            ("1.234.567", 1_234_567),
            ("12,0", 12),
            ("0.125", 0),
            ("1,2E+03", 1200),
        ];
        for (text, want) in cases {
            assert_eq!(super::integer(text), Some(want), "{text}");
        }
        assert_eq!(["1,5k", "1.2.3", ""].map(super::integer), [None; 3]);
    }
}
