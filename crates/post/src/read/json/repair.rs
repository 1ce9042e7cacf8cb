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
        let step = match c {
            '\\' if in_string => escape(rest),
            '"' => {
                in_string = !in_string;
                Step::keep(1)
            }
            _ if !in_string
                && let Some(word) = NON_NUMBERS.iter().find(|word| rest.starts_with(**word)) =>
            {
                Step::replace(word.len(), "null")
            }
            _ => Step::keep(c.len_utf8()),
        };
        repaired.push_str(step.replacement.unwrap_or(&rest[..step.len]));
        rest = &rest[step.len..];
    }
    (repaired != json).then_some(repaired)
}

/// How much to pass over, and what to put in its place.
struct Step {
    len: usize,
    replacement: Option<&'static str>,
}

impl Step {
    fn keep(len: usize) -> Self {
        Self {
            len,
            replacement: None,
        }
    }

    fn replace(len: usize, with: &'static str) -> Self {
        Self {
            len,
            replacement: Some(with),
        }
    }
}

/// What to do with the escape that begins `text`. A `\uXXXX` is six bytes, and a sound pair twelve.
fn escape(text: &str) -> Step {
    let unit_at =
        |at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix(r"\u")?, 16).ok();
    match (unit_at(0), unit_at(6)) {
        (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => Step::keep(12),
        (Some(0xd800..=0xdfff), _) => Step::replace(6, r"\ufffd"),
        _ => Step::keep(text.chars().take(2).map(char::len_utf8).sum()),
    }
}
