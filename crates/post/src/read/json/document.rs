//! Reads one whole JSON document, such as the body of a request, as leniently as a file is read.

use serde::de::DeserializeOwned;

use super::parse;
use crate::decode::decode_all;

/// Takes a byte-order mark, UTF-16, a legacy code page, stray bytes, half an emoji and Python's `NaN`.
pub fn from_json_bytes<T: DeserializeOwned>(bytes: &[u8]) -> serde_json::Result<T> {
    serde_json::from_slice(bytes).or_else(|error| match decode_all(bytes) {
        Ok(decoded) => parse::from_json(&decoded.text),
        Err(_) => Err(error),
    })
}
