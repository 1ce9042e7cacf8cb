//! Reads a [`Post`] from JSON, or any other self-describing format.
//!
//! A value that decides what is found (a searched field, the format, a limit) must make sense, or
//! the post is refused. Any other odd value is dropped: a strange date must not let spam through.

use serde::Deserialize;
use serde::de::{Deserializer, Error};

use super::given::{self, Given, Slot};
use super::names::Target;
use super::spelling::{self, LabelScale};
use super::{Author, BodyFormat, Post};
use crate::date::{self, Written};

/// A post, with what a reader of files needs to say what became of its odd values.
pub(crate) struct Reading {
    pub(crate) post: Post,
    /// Its date, unless that is a plain one.
    pub(crate) odd_date: Option<OddDate>,
    /// A label that was dropped, as it was written.
    pub(crate) odd_label: Option<String>,
}

pub(crate) struct OddDate {
    pub(crate) text: String,
    /// `None` if it is no date at all.
    pub(crate) written: Option<Written>,
}

impl<'de> Deserialize<'de> for Post {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Reading::deserialize(deserializer).map(|reading| reading.post)
    }
}

impl<'de> Deserialize<'de> for Author {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        given::author(deserializer)?.author()
    }
}

impl<'de> Deserialize<'de> for Reading {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut given = Given::deserialize(deserializer)?;
        let mut reading = Self {
            post: given.post()?,
            odd_date: None,
            odd_label: None,
        };
        if let Some(Slot { value, .. }) = given.take(Target::CreatedAt)
            && let Some(text) = value.known()
        {
            let written = date::read(text);
            reading.post.created_at = written.and_then(|written| written.time(None).ok());
            if !matches!(written, Some(Written::Plain(_))) {
                reading.odd_date = Some(OddDate {
                    text: text.to_owned(),
                    written,
                });
            }
        }
        if let Some(Slot { key, value }) = given.take(Target::Label)
            && let Some(text) = value.known()
        {
            let scale = if key.is_exact() {
                LabelScale::IsSpam
            } else {
                LabelScale::of_column(&key.name)
            };
            match scale.read(text) {
                Ok(label) => reading.post.label = label,
                Err(_) => reading.odd_label = Some(text.to_owned()),
            }
        }
        Ok(reading)
    }
}

impl Given<'_> {
    /// All but the date and the label.
    fn post<E: Error>(&mut self) -> Result<Post, E> {
        Ok(Post {
            id: self.text(Target::Id),
            site: self.text(Target::Site),
            kind: self
                .text(Target::Kind)
                .map(|text| spelling::kind(&text))
                .unwrap_or_default(),
            url: self.text(Target::Url),
            title: self.searched_text(Target::Title, "title")?,
            body: self
                .searched_text(Target::Body, "body")?
                .ok_or_else(|| E::custom("the post has no `body`"))?,
            format: self.body_format()?,
            linked_endings: self.text(Target::LinkedEndings),
            honeypot: self.text(Target::Honeypot),
            score: self.integer(Target::Score, "score")?,
            previous_body: self.searched_text(Target::PreviousBody, "previous_body")?,
            author: self.author()?,
            ..Post::default()
        })
    }

    fn author<E: Error>(&mut self) -> Result<Author, E> {
        Ok(Author {
            id: self.text(Target::AuthorId),
            name: self.searched_text(Target::Author, "author.name")?,
            reputation: self.integer(Target::AuthorReputation, "author.reputation")?,
            url: self.searched_text(Target::AuthorUrl, "author.url")?,
            email: self.searched_text(Target::AuthorEmail, "author.email")?,
            ip: self.searched_text(Target::AuthorIp, "author.ip")?,
            user_agent: self.searched_text(Target::UserAgent, "author.user_agent")?,
            created_at: self
                .text(Target::AuthorCreatedAt)
                .and_then(|text| date::parse(&text).ok()),
            role: self
                .text(Target::AuthorRole)
                .and_then(|text| spelling::role(&text)),
            record: None,
        })
    }

    fn text(&mut self, target: Target) -> Option<String> {
        self.take(target)?.value.text()
    }

    fn searched_text<E: Error>(&mut self, target: Target, name: &str) -> Result<Option<String>, E> {
        self.take(target)
            .map_or(Ok(None), |slot| slot.value.searched_text(name))
    }

    fn integer<E: Error>(&mut self, target: Target, name: &str) -> Result<Option<i64>, E> {
        let Some(Slot { key, value }) = self.take(target) else {
            return Ok(None);
        };
        match value.integer(name) {
            Err(_) if !key.is_exact() => Ok(None),
            number => number,
        }
    }

    fn body_format<E: Error>(&mut self) -> Result<BodyFormat, E> {
        let Some(Slot { key, value }) = self.take(Target::Format) else {
            return Ok(BodyFormat::default());
        };
        match value.known().and_then(spelling::body_format) {
            Some(format) => Ok(format),
            None if value.is_blank() || !key.is_exact() => Ok(BodyFormat::default()),
            None => Err(E::custom(format_args!(
                "`format` must be html, markdown, wikitext or text, not {value}"
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::{Kind, Label};

    fn post_with(key: &str, value: Value) -> Result<Post, String> {
        serde_json::from_value(json!({"body": "b", key: value})).map_err(|error| error.to_string())
    }

    #[test]
    fn every_key_is_read() {
        let json = r#"{"id": 17, "site": "s", "kind": "Answer", "url": "u", "title": "t", "body": "b",
            "created_at": "1970-01-01T00:01:00Z", "format": "markdown", "score": -2, "previous_body": "",
            "linked_endings": "com", "honeypot": "h", "label": "ham", "tags": [{"body": 1}], "author": {"id": 42, "name": "n", "reputation": "7",
            "url": "au", "email": "e", "ip": "i", "user_agent": "ua", "age": {},
            "created_at": "1970-01-01T00:00:30Z", "role": "trusted", "record": {"good_posts": 9}}}"#;
        let some = |text: &str| Some(text.to_owned());
        let author = Author {
            id: some("42"),
            name: some("n"),
            reputation: Some(7),
            url: some("au"),
            email: some("e"),
            ip: some("i"),
            user_agent: some("ua"),
            created_at: jiff::Timestamp::from_second(30).ok(),
            role: Some(crate::AuthorRole::Trusted),
            record: None,
        };
        let want = Post {
            id: some("17"),
            site: some("s"),
            kind: Kind::Answer,
            url: some("u"),
            created_at: jiff::Timestamp::from_second(60).ok(),
            title: some("t"),
            body: "b".into(),
            format: BodyFormat::Markdown,
            linked_endings: some("com"),
            honeypot: some("h"),
            score: Some(-2),
            previous_body: some(""),
            label: Some(Label::Ham),
            author,
        };
        assert_eq!(serde_json::from_str::<Post>(json).unwrap(), want);
    }

    #[test]
    fn nulls_and_harmless_oddities_are_as_good_as_absent() {
        let nullable = [
            "id",
            "kind",
            "created_at",
            "title",
            "format",
            "score",
            "previous_body",
            "author",
        ];
        let odd = [
            ("id", json!("")),
            ("kind", json!("wiki")),
            ("created_at", json!("01/02/2024")),
            ("created_at", json!({"date": 1})),
            ("label", json!(3)),
            ("score", json!("")),
            ("score", json!("N/A")),
            ("author", json!([])),
        ];
        for (key, value) in nullable
            .map(|key| (key, Value::Null))
            .into_iter()
            .chain(odd)
        {
            assert_eq!(post_with(key, value), Ok(Post::new("b")), "{key}");
        }
    }

    #[test]
    fn keys_go_by_the_names_of_columns() {
        let read = |json: Value| serde_json::from_value::<Post>(json).unwrap();
        let want = read(json!({"id": 1, "title": "t", "body": "b", "label": "spam",
            "author": {"name": "n", "url": "u", "email": "e"}}));
        let spellings = [
            json!({"Id": 1, "Title": "t", "text": "b", "label": 1, "author_name": "n", "authorUrl": "u", "author_email": "e"}),
            json!({"comment_ID": "1", "subject": "t", "comment": "b", "is_spam": true, "name": "n", "url": "u", "email": "e"}),
            json!({"ID": 1, "TITLE": "t", "Body": "b", "Category": "Spam", "user": {"Username": "n", "website": "u", "email": "e"}}),
        ];
        for json in spellings {
            assert_eq!(read(json.clone()), want, "{json}");
        }
        assert_eq!(
            read(json!({"body": "b", "comment_approved": "1"})).label,
            Some(Label::Ham)
        );
    }

    #[test]
    fn another_programs_keys_neither_displace_nor_refuse() {
        let foreign = [
            ("text", json!("other")),
            ("content", json!({"rendered": "other"})),
            ("user", json!([1, 2])),
            ("user", json!(false)),
            ("reputation", json!("high")),
            ("Format", json!("aside")),
            ("category", json!(1)),
            ("post_id", json!(7)),
        ];
        for (key, value) in foreign {
            assert_eq!(post_with(key, value), Ok(Post::new("b")), "{key}");
        }
    }

    #[test]
    fn unambiguous_dates_are_understood() {
        let dates = json!([
            "2026-01-05T11:00:00+01:00",
            "2026-01-05 10:00:00",
            "2026-01-05 10:00:00 UTC",
            "Mon, 05 Jan 2026 10:00:00 GMT",
            1_767_607_200,
            1_767_607_200_000_i64,
        ]);
        for date in dates.as_array().unwrap() {
            let post = post_with("created_at", date.clone()).unwrap();
            assert_eq!(
                post.created_at,
                "2026-01-05T10:00:00Z".parse().ok(),
                "{date}"
            );
        }
    }

    #[test]
    fn a_bad_value_that_affects_the_scan_is_named() {
        let cases = [
            ("body", Value::Null, "the post has no `body`"),
            (
                "title",
                json!({"rendered": "t"}),
                "`title` must be a string",
            ),
            (
                "format",
                json!("bbcode"),
                r#"`format` must be html, markdown, wikitext or text, not "bbcode""#,
            ),
            (
                "author",
                json!({"reputation": "1,5k"}),
                r#"`author.reputation` must be a number, not "1,5k""#,
            ),
        ];
        for (key, value, want) in cases {
            assert_eq!(post_with(key, value).unwrap_err(), want);
        }
    }
}
