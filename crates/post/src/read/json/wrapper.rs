//! The `{"items": [` and `], "has_more": …}` that APIs put around their posts.
//!
//! They are skipped as brackets are, so the posts between them stream like those of any array.

use super::extent::Extent;

/// What may come before `items`, as when keys were sorted. Each has a number or a boolean.
const PAGING_KEYS: [&[u8]; 7] = [
    b"backoff",
    b"has_more",
    b"page",
    b"page_size",
    b"quota_max",
    b"quota_remaining",
    b"total",
];
const MAX_OPENING_BYTES: usize = 1024;

pub(super) enum Opening {
    /// The first item comes after this many bytes.
    Len(usize),
    Undecided,
    Absent,
}

/// Whether the object that begins `bytes` is a wrapper.
pub(super) fn opening(bytes: &[u8]) -> Opening {
    let head = &bytes[..bytes.len().min(MAX_OPENING_BYTES)];
    let mut at = 1;
    while let Some(len) = head[at..].iter().position(|byte| b",[]{}".contains(byte)) {
        let mut parts = head[at..at + len]
            .split(|&byte| byte == b'"')
            .map(<[u8]>::trim_ascii);
        // Split at its quotes, `"key": 1` is three parts: nothing, the key, and the rest.
        let member = [parts.next(), parts.next(), parts.next(), parts.next()];
        match (member, head[at + len]) {
            ([Some(b""), Some(b"items"), Some(b":"), None], b'[') => {
                return Opening::Len(at + len + 1);
            }
            ([Some(b""), Some(key), Some(_), None], b',') if PAGING_KEYS.contains(&key) => {
                at += len + 1
            }
            _ => return Opening::Absent,
        }
    }
    if head.len() < MAX_OPENING_BYTES {
        Opening::Undecided
    } else {
        Opening::Absent
    }
}

/// A look through a wrapper that has just passed the end of its items.
pub(super) fn after_items() -> Extent {
    let mut extent = Extent::default();
    extent.advance(br#"{"items":[]"#);
    extent
}
