//! The values of a search, as AutoModerator gets them.
//!
//! PyYAML makes a number or a truth value of what is unquoted, and Python then writes that as text. So an
//! unquoted `010` searches for `8`. That is kept, since a rule must mean here what it means there, and is warned of.

use super::key::Pair;
use crate::yaml::{Fault, Node, Value};

const EMPTY: &str = "has no value to look for, so it would hit all";

pub(super) fn texts_of(pair: &Pair, warnings: &mut Vec<Fault>) -> Result<Vec<String>, Fault> {
    let is_false = |text: String| matches!(&*text, "False" | "None" | "0" | "0.0");
    let is_lone_false =
        matches!(&pair.value.value, Value::Plain(text) if resolved(text).is_some_and(is_false));
    if is_lone_false || pair.value.items().is_empty() {
        return Err(pair.fault(EMPTY));
    }
    let mut texts = Vec::new();
    for Node { line, value } in pair.value.items() {
        let text = match value {
            Value::Quoted(text) if text.is_empty() => {
                return Err(pair.fault("has an empty value, which is in nearly every text"));
            }
            Value::Quoted(text) => text.clone(),
            Value::Plain(text) => {
                let meant = resolved(text).unwrap_or_else(|| text.clone());
                if !meant.eq_ignore_ascii_case(text) {
                    let cause =
                        format!("YAML reads `{text:.40}` as `{meant:.40}`; put it in quotes");
                    warnings.push(Fault::new(*line, cause));
                }
                meant
            }
            Value::Sequence(_) | Value::Mapping(_) => {
                let cause = "takes a text or a list of texts; quote one that has `: ` or brackets";
                return Err(pair.fault(cause));
            }
        };
        texts.push(text);
    }
    Ok(texts)
}

/// As they are written, for the checks that AutoModerator does not have.
pub(super) fn written_texts_of(pair: &Pair) -> Result<Vec<&str>, Fault> {
    let texts: Option<Vec<_>> = pair.value.items().iter().map(Node::scalar).collect();
    let is_filled = |texts: &Vec<&str>| !texts.is_empty() && !texts.contains(&"");
    texts.filter(is_filled).ok_or_else(|| pair.fault(EMPTY))
}

/// What Python prints for an unquoted scalar, unless that is a string.
fn resolved(text: &str) -> Option<String> {
    match text {
        "" | "~" | "null" | "Null" | "NULL" => Some("None".into()),
        "yes" | "Yes" | "YES" | "true" | "True" | "TRUE" | "on" | "On" | "ON" => {
            Some("True".into())
        }
        "no" | "No" | "NO" | "false" | "False" | "FALSE" | "off" | "Off" | "OFF" => {
            Some("False".into())
        }
        _ => number(text),
    }
}

fn number(text: &str) -> Option<String> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let starts_number = |c: char| c.is_ascii_digit() || (c == '.' && unsigned == text);
    if !unsigned.starts_with(starts_number) {
        return None;
    }
    let digits = unsigned.replace('_', "");
    let sign = if text.starts_with('-') { "-" } else { "" };
    let size = integer(&digits).map(|size| size.to_string());
    Some(format!("{sign}{}", size.or_else(|| fraction(&digits))?))
}

fn integer(digits: &str) -> Option<u128> {
    let in_radix = |digits: &str, radix| {
        let is_plain = digits.chars().all(|c| c.is_digit(radix));
        u128::from_str_radix(digits, radix)
            .ok()
            .filter(|_| is_plain)
    };
    if let Some(hex) = digits.strip_prefix("0x") {
        return in_radix(hex, 16);
    }
    if let Some(binary) = digits.strip_prefix("0b") {
        return in_radix(binary, 2);
    }
    if digits.starts_with('0') {
        return in_radix(digits, 8);
    }
    // `12:30` is in base 60.
    let mut parts = digits.split(':');
    let first = in_radix(parts.next()?, 10)?;
    parts.try_fold(first, |sum, part| {
        let sixtieths = in_radix(part, 10).filter(|&it| it < 60 && part.len() <= 2)?;
        sum.checked_mul(60)?.checked_add(sixtieths)
    })
}

/// It needs a point, and any exponent needs a sign.
fn fraction(digits: &str) -> Option<String> {
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "+"));
    let is_fraction = mantissa.contains('.') && exponent.starts_with(['+', '-']);
    let size = digits.parse::<f64>().ok().filter(|_| is_fraction)?;
    Some(format!("{size:?}"))
}

#[cfg(test)]
mod tests {
    use super::resolved;

    #[test]
    fn what_is_unquoted_is_read_as_pyyaml_reads_it() {
        let changed = [
            ("yes", "True"),
            ("010", "8"),
            ("1.10", "1.1"),
            ("12:30", "750"),
            ("+15550100", "15550100"),
            ("1_000", "1000"),
            ("0x1F", "31"),
            (".5", "0.5"),
        ];
        for (text, want) in changed {
            assert_eq!(resolved(text).as_deref(), Some(want), "{text}");
        }
        for text in [
            "y", "089", "1e3", "1.2.3", "12:75", ".com", "4chan", "555-0100",
        ] {
            assert_eq!(resolved(text), None, "{text}");
        }
    }
}
