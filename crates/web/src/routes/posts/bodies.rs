//! Parts of requests that are refused as they are read. As a tree of values, JSON can take thirty times its size.

use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Number;
use serde_json::value::RawValue;

const LARGEST_BATCH: usize = 10_000;

/// Each post is left unparsed, so that a bad one spoils no other.
#[derive(Default)]
pub(super) struct Batch(pub(super) Vec<Box<RawValue>>);

impl<'de> Deserialize<'de> for Batch {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for Batch {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of posts")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut posts: A) -> Result<Self, A::Error> {
        while let Some(post) = posts.next_element()? {
            if self.0.len() == LARGEST_BATCH {
                return Err(Error::custom(format_args!(
                    "a batch has at most {LARGEST_BATCH} posts"
                )));
            }
            self.0.push(post);
        }
        Ok(self)
    }
}

/// A site's name for a post, given as a string or a number.
pub(in crate::routes) struct PostId(pub(in crate::routes) String);

impl<'de> Deserialize<'de> for PostId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let as_number =
            |_| serde_json::from_str(raw.get()).map(|number: Number| number.to_string());
        let id = serde_json::from_str(raw.get()).or_else(as_number);
        id.map(Self)
            .map_err(|_| Error::custom("an id is a string or a number"))
    }
}
