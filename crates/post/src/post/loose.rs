//! One value of a post, as loosely as exporters write it: `42` or `"42"`, `null` or `""`.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// How tables spell a missing value.
const UNKNOWN: [&str; 7] = ["n/a", "na", "nan", "none", "null", "unknown", "-"];

pub(super) enum Loose<'de> {
    Null,
    /// A string, or a number or boolean written out.
    Text(Cow<'de, str>),
    /// An array or an object, whose contents were skipped.
    Nested,
}

impl Loose<'_> {
    /// The value of `key`, which is searched and so must not be dropped silently.
    pub(super) fn searched_text<E: Error>(self, key: &str) -> Result<Option<String>, E> {
        match self {
            Self::Null => Ok(None),
            Self::Text(text) => Ok(Some(text.into_owned())),
            Self::Nested => Err(E::custom(format_args!("`{key}` must be a string"))),
        }
    }

    /// The text, unless it is blank or not text at all.
    pub(super) fn text(self) -> Option<String> {
        match self {
            Self::Text(text) if !text.trim().is_empty() => Some(text.into_owned()),
            _ => None,
        }
    }

    fn trimmed(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text.trim()).filter(|text| !text.is_empty()),
            _ => None,
        }
    }

    /// Whether the value says nothing.
    pub(super) fn is_blank(&self) -> bool {
        !matches!(self, Self::Nested) && self.trimmed().is_none()
    }

    /// The text, unless it says that the value is missing.
    pub(super) fn known(&self) -> Option<&str> {
        self.trimmed()
            .filter(|text| !UNKNOWN.iter().any(|word| word.eq_ignore_ascii_case(text)))
    }

    /// The value of `key`, rounded towards zero.
    pub(super) fn integer<E: Error>(&self, key: &str) -> Result<Option<i64>, E> {
        if !matches!(self, Self::Nested) && self.known().is_none() {
            return Ok(None);
        }
        let number = self.trimmed().and_then(parse_integer);
        number
            .map(Some)
            .ok_or_else(|| E::custom(format_args!("`{key}` must be a number, not {self}")))
    }
}

fn parse_integer(text: &str) -> Option<i64> {
    let fractional = || text.parse::<f64>().ok().filter(|number| number.is_finite());
    text.parse()
        .ok()
        .or_else(|| fractional().map(|number| number as i64))
}

impl fmt::Display for Loose<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("null"),
            Self::Text(text) => write!(f, "\"{text:.40}\""),
            Self::Nested => f.write_str("an array or object"),
        }
    }
}

impl<'de> Deserialize<'de> for Loose<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LooseVisitor)
    }
}

struct LooseVisitor;

impl<'de> Visitor<'de> for LooseVisitor {
    type Value = Loose<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E: Error>(self) -> Result<Self::Value, E> {
        Ok(Loose::Null)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Self::Value, E> {
        self.visit_string(value.to_string())
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Self::Value, E> {
        self.visit_string(value.to_string())
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Self::Value, E> {
        self.visit_string(value.to_string())
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<Self::Value, E> {
        self.visit_string(value.to_string())
    }

    fn visit_borrowed_str<E: Error>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(Loose::Text(Cow::Borrowed(text)))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        self.visit_string(text.to_owned())
    }

    fn visit_string<E: Error>(self, text: String) -> Result<Self::Value, E> {
        Ok(Loose::Text(Cow::Owned(text)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
        IgnoredAny.visit_seq(seq).map(|_| Loose::Nested)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        IgnoredAny.visit_map(map).map(|_| Loose::Nested)
    }
}
