//! Mends what common JSON writers emit and the parser refuses. Only a post that failed pays for it.

/// What Python writes for a float that is not a number, such as a gap in a table.
const NON_NUMBERS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];

/// `json` with `null` for each non-number and U+FFFD for each lone surrogate, if it has any.
///
/// JavaScript and Python write a lone surrogate when a text was cut inside an emoji.
pub(super) fn repair(json: &str) -> Option<String> {
    let mut repaired = String::with_capacity(json.len());
    let mut rest = json;
    let mut in_string = false;
    while let Some(c) = rest.chars().next() {
        let (len, replacement) = match (c, in_string) {
            ('\\', true) => escape(rest),
            ('"', _) => {
                in_string = !in_string;
                (1, None)
            }
            _ => match NON_NUMBERS
                .iter()
                .find(|word| !in_string && rest.starts_with(**word))
            {
                Some(word) => (word.len(), Some("null")),
                None => (c.len_utf8(), None),
            },
        };
        repaired.push_str(replacement.unwrap_or(&rest[..len]));
        rest = &rest[len..];
    }
    (repaired != json).then_some(repaired)
}

/// How much of the escape that begins `text` to pass over, and what to put in its place.
fn escape(text: &str) -> (usize, Option<&'static str>) {
    let unit_at =
        |at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix(r"\u")?, 16).ok();
    match (unit_at(0), unit_at(6)) {
        (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, None),
        (Some(0xd800..=0xdfff), _) => (6, Some(r"\ufffd")),
        _ => (text.chars().take(2).map(char::len_utf8).sum(), None),
    }
}
