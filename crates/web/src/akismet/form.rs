//! The fields of a request, in whatever encoding the blog has.
//!
//! The usual parsers of forms assume UTF-8. Here the encoding is named by one of the fields,
//! `blog_charset`, so all are first unescaped to bytes, and only then decoded.

use std::collections::HashMap;

use encoding_rs::{Encoding, UTF_8};
use percent_encoding::percent_decode;

pub(super) struct Form(HashMap<Vec<u8>, String>);

impl Form {
    /// Of two fields with one name, the later wins.
    pub(super) fn parse(sources: [&[u8]; 2]) -> Self {
        let pairs = sources
            .into_iter()
            .flat_map(|source| source.split(|&byte| byte == b'&'));
        let mut fields = HashMap::new();
        for pair in pairs {
            let mut halves = pair.splitn(2, |&byte| byte == b'=').map(unescape);
            let name = halves.next().unwrap_or_default();
            let value = halves.next().unwrap_or_default();
            fields.insert(name, value);
        }
        let label = fields.get(&b"blog_charset"[..]);
        let encoding = label
            .and_then(|label| Encoding::for_label(label))
            .unwrap_or(UTF_8);
        // Most clients send UTF-8 whatever they say of the blog.
        let decode = |bytes| {
            String::from_utf8(bytes)
                .unwrap_or_else(|error| encoding.decode(error.as_bytes()).0.into_owned())
        };
        let decoded = fields
            .into_iter()
            .map(|(name, value)| (name, decode(value)));
        Self(decoded.collect())
    }

    /// An empty field is as good as none.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.0
            .get(name.as_bytes())
            .map(String::as_str)
            .filter(|value| !value.is_empty())
    }
}

fn unescape(escaped: &[u8]) -> Vec<u8> {
    let plus_to_space = |&byte: &u8| if byte == b'+' { b' ' } else { byte };
    let spaced: Vec<u8> = escaped.iter().map(plus_to_space).collect();
    percent_decode(&spaced).collect()
}
