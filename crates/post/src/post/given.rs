//! The values that an object gives for the fields of a post, each under the surest of its names.
//!
//! A key that is spelled as the manual has it is *exact*, and its value must make sense. Any other key may
//! mean something else to the program that wrote it, so an odd value there is passed over.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{
    DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor,
};

use super::loose::Loose;
use super::names::{self, Known, NAMES, Target, is_same_name};

#[derive(Default)]
pub(crate) struct Given<'de> {
    slots: [Option<Slot<'de>>; NAMES.len()],
    is_comment_form: bool,
}

pub(super) struct Slot<'de> {
    pub(super) key: Key<'de>,
    pub(super) value: Loose<'de>,
}

#[derive(Clone)]
pub(super) struct Key<'de> {
    pub(super) name: Cow<'de, str>,
    /// 0 if it is exact. The lower wins.
    rank: usize,
}

impl Key<'_> {
    pub(super) fn is_exact(&self) -> bool {
        self.rank == 0
    }
}

#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Given<'de> {
    /// The key that a field came by.
    pub(crate) fn key_of(&self, target: Target) -> Option<&str> {
        self.slots[target as usize]
            .as_ref()
            .map(|slot| &*slot.key.name)
    }

    pub(crate) fn is_comment_form(&self) -> bool {
        self.is_comment_form
    }

    pub(super) fn take(&mut self, target: Target) -> Option<Slot<'de>> {
        self.slots[target as usize].take()
    }

    fn offer(&mut self, target: Target, key: Key<'de>, value: Loose<'de>) {
        let is_useless = match value {
            Loose::Null => true,
            Loose::Nested => !key.is_exact(),
            Loose::Text(_) => !key.is_exact() && target != Target::Body && value.is_blank(),
        };
        let slot = &mut self.slots[target as usize];
        if !is_useless && slot.as_ref().is_none_or(|held| key.rank <= held.key.rank) {
            *slot = Some(Slot { key, value });
        }
    }

    /// Settles the keys whose meaning depends on the others.
    fn settle(&mut self) {
        let body_key = self.key_of(Target::Body).unwrap_or_default();
        let has_own_body = body_key == "body";
        let is_a_posts_row = ["post_body", "post_content"]
            .iter()
            .any(|name| is_same_name(name, body_key));
        // Beside a comment, this names the article, and all its comments would pass for edits of one post.
        if !is_a_posts_row
            && self
                .key_of(Target::Id)
                .is_some_and(|key| is_same_name(key, "post_id"))
        {
            self.take(Target::Id);
        }
        self.is_comment_form =
            !has_own_body && names::is_comment_form(|target| self.key_of(target));
        if self.is_comment_form {
            self.slots
                .swap(Target::Url as usize, Target::AuthorUrl as usize);
        }
    }
}

impl<'de> Deserialize<'de> for Given<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(PostVisitor)
    }
}

struct PostVisitor;

impl<'de> Visitor<'de> for PostVisitor {
    type Value = Given<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a post, which is an object with a `body`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Given<'de>, A::Error> {
        let mut given = Given::default();
        while let Some(Name(name)) = map.next_key()? {
            let Some(Known { target, rank }) = Known::of(&name) else {
                map.next_value::<IgnoredAny>()?;
                continue;
            };
            // The manual has the author's fields inside `author`.
            let is_exact = name == target.name() && target as usize <= Target::Author as usize;
            let key = Key {
                name,
                rank: if is_exact { 0 } else { rank + 1 },
            };
            match target {
                Target::Author => map.next_value_seed(AuthorSeed {
                    given: &mut given,
                    key,
                })?,
                _ => given.offer(target, key, map.next_value()?),
            }
        }
        given.settle();
        Ok(given)
    }
}

/// Reads an author alone.
pub(super) fn author<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Given<'de>, D::Error> {
    let mut given = Given::default();
    let key = Key {
        name: "author".into(),
        rank: 0,
    };
    AuthorSeed {
        given: &mut given,
        key,
    }
    .deserialize(deserializer)?;
    Ok(given)
}

/// Many sites give the author as just a name or an id.
struct AuthorSeed<'a, 'de> {
    given: &'a mut Given<'de>,
    key: Key<'de>,
}

impl AuthorSeed<'_, '_> {
    fn scalar<E>(self, target: Target, text: String) -> Result<(), E> {
        self.given.offer(target, self.key, Loose::Text(text.into()));
        Ok(())
    }

    fn odd<E: Error>(self, found: Unexpected<'_>) -> Result<(), E> {
        if self.key.is_exact() {
            Err(E::invalid_type(found, &self))
        } else {
            Ok(())
        }
    }
}

impl<'de> DeserializeSeed<'de> for AuthorSeed<'_, 'de> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for AuthorSeed<'_, 'de> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or a name for `author`")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<(), E> {
        self.scalar(Target::Author, name.to_owned())
    }

    fn visit_u64<E: Error>(self, id: u64) -> Result<(), E> {
        self.scalar(Target::AuthorId, id.to_string())
    }

    fn visit_i64<E: Error>(self, id: i64) -> Result<(), E> {
        self.scalar(Target::AuthorId, id.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        self.odd(Unexpected::Float(number))
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<(), E> {
        self.odd(Unexpected::Bool(truth))
    }

    /// PHP writes an empty object as `[]`.
    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<(), A::Error> {
        if seq.next_element::<IgnoredAny>()?.is_none() {
            return Ok(());
        }
        IgnoredAny.visit_seq(seq)?;
        self.odd(Unexpected::Other("array"))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(Name(name)) = map.next_key()? {
            let Some(target) = field_of_author(&name) else {
                map.next_value::<IgnoredAny>()?;
                continue;
            };
            let is_exact = matches!(
                &*name,
                "id" | "name"
                    | "reputation"
                    | "url"
                    | "email"
                    | "ip"
                    | "user_agent"
                    | "created_at"
                    | "role"
            );
            let key = Key {
                name: self.key.name.clone(),
                rank: self.key.rank + usize::from(!is_exact),
            };
            self.given.offer(target, key, map.next_value()?);
        }
        Ok(())
    }
}

/// Inside an author, `id`, `url` and `created_at` are the author's.
fn field_of_author(name: &str) -> Option<Target> {
    match Known::of(name)? {
        Known {
            target: Target::Id,
            rank: 0,
        } => Some(Target::AuthorId),
        Known {
            target: Target::Url,
            rank: 0,
        } => Some(Target::AuthorUrl),
        Known {
            target: Target::CreatedAt,
            ..
        } => Some(Target::AuthorCreatedAt),
        Known { target, .. } => (target as usize >= Target::Author as usize).then_some(target),
    }
}
