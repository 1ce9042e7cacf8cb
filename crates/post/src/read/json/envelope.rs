//! Finds the arrays of posts inside an object that is no post itself: `{"ok": true, "data": {"posts": [`.
//!
//! An array counts if its first element has a post's text under any usual name. Everything else is passed over.

use serde_json::Value;

use super::extent::{Extent, Progress};
use super::{dialect, parse};
use crate::post::names::{Known, Target};
use crate::read::MAX_POST_BYTES;
use crate::read::position::is_line_end;

/// What a damaged object must call its array to pass for an envelope, and not for a post that was cut short.
const USUAL_KEYS: [&str; 7] = [
    "posts", "comments", "messages", "data", "results", "records", "rows",
];

/// The state of a look through an envelope, outside its posts.
#[derive(Default)]
pub(super) struct Envelope {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
}

/// How a look at some more bytes ended, and how many of them it used.
pub(super) enum Reached {
    /// The first post of an array comes next. Look again after the array's `]`.
    Posts(usize),
    End(usize),
    Unfinished(usize),
}

/// An envelope that has been looked through as far as its first post.
pub(super) struct Opened {
    pub(super) envelope: Envelope,
    pub(super) len: usize,
}

impl Envelope {
    /// Opens the object that `bytes` is all or the start of, if it is an envelope.
    pub(super) fn open(bytes: &[u8], is_whole: bool, is_damaged: bool) -> Option<Opened> {
        let mut envelope = Self::default();
        let Reached::Posts(len) = envelope.advance(bytes, true) else {
            return None;
        };
        let before = String::from_utf8_lossy(&bytes[..len]);
        let is_envelope = if is_whole && let Some(object) = object_of(bytes) {
            // An API's `message` is its word on the request.
            dialect::of(&object).is_none()
                && text_keys(&object).all(|key| key.eq_ignore_ascii_case("message"))
        } else {
            let key = before.rsplit('"').nth(1).unwrap_or_default();
            !before.contains("\"body\"") && (!is_damaged || USUAL_KEYS.contains(&key))
        };
        is_envelope.then_some(Opened { envelope, len })
    }

    pub(super) fn advance(&mut self, bytes: &[u8], is_last: bool) -> Reached {
        for (at, byte) in bytes.iter().enumerate() {
            if self.in_string {
                self.in_string = !is_line_end(byte) && (self.is_escaped || *byte != b'"');
                self.is_escaped = self.in_string && !self.is_escaped && *byte == b'\\';
                continue;
            }
            match byte {
                b'"' => self.in_string = true,
                b'{' => self.depth += 1,
                b'[' => match begins_with_a_post(&bytes[at + 1..], is_last) {
                    None => return Reached::Unfinished(at),
                    Some(true) => return Reached::Posts(at + 1),
                    Some(false) => self.depth += 1,
                },
                b'}' | b']' if self.depth <= 1 => return Reached::End(at + 1),
                b'}' | b']' => self.depth -= 1,
                _ => {}
            }
        }
        Reached::Unfinished(bytes.len())
    }
}

/// `None` if more must be seen.
fn begins_with_a_post(elements: &[u8], is_last: bool) -> Option<bool> {
    let is_full = elements.len() >= MAX_POST_BYTES;
    let first = elements[..elements.len().min(MAX_POST_BYTES)].trim_ascii_start();
    if first.first().is_some_and(|byte| *byte != b'{') {
        return Some(false);
    }
    match Extent::default().advance(first) {
        Progress::Complete(len) => {
            let object = object_of(&first[..len]);
            let is_post = |object: Value| {
                text_keys(&object).next().is_some() || dialect::of(&object).is_some()
            };
            Some(object.is_some_and(is_post))
        }
        Progress::Unfinished(_) if !is_last && !is_full => None,
        // As a post, it is refused with its cause. Passed over, it would take the others with it.
        Progress::Unfinished(_) => Some(!first.is_empty()),
        Progress::Broken(_) | Progress::TooDeep(_) => Some(true),
    }
}

fn object_of(bytes: &[u8]) -> Option<Value> {
    parse::from_json(&String::from_utf8_lossy(bytes)).ok()
}

/// The keys of `object` that have a usual name for a post's text, and a value that could be one.
fn text_keys(object: &Value) -> impl Iterator<Item = &str> {
    let members = object.as_object().into_iter().flatten();
    let scalars = members.filter(|(_, value)| !value.is_array() && !value.is_object());
    let keys = scalars.map(|(key, _)| key.as_str());
    keys.filter(|key| Known::of(key).is_some_and(|known| known.target == Target::Body))
}
