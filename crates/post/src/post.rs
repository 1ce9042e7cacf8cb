//! A post, whatever site or file it came from.

mod deserialize;
mod given;
mod loose;
pub(crate) mod names;
pub(crate) mod spelling;

use jiff::Timestamp;
use serde::Serialize;

pub(crate) use deserialize::Reading;
pub(crate) use given::Given;

use crate::Field;

/// Something a person wrote: a question, an answer, a comment, a wiki edit or a profile.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Post {
    /// The site's name for the post. Readers name a post without one by its file and line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The host name of the site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub site: Option<String>,
    /// What sort of post this is.
    #[cfg_attr(feature = "openapi", schema(required = false))]
    pub kind: Kind,
    /// Where the post can be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    /// When it was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<String>, format = DateTime))]
    pub created_at: Option<Timestamp>,
    /// The title, as plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// The text, in `format`.
    pub body: String,
    /// The markup of `body` and `previous_body`.
    #[cfg_attr(feature = "openapi", schema(required = false))]
    pub format: BodyFormat,
    /// The top-level domains under which the site makes a link of a name alone, such as `com|net|org`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub linked_endings: Option<String>,
    /// What was typed into a field of the form that people cannot see. Blank, `0` and `false` say that nothing was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub honeypot: Option<String>,
    /// Votes up less votes down. An unknown score counts as 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<i64>,
    /// The text before this edit. Link lists judge only the links that are new in `body`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub previous_body: Option<String>,
    /// What people judged the post to be, in an archive.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<Label>,
    /// Who wrote it.
    #[cfg_attr(feature = "openapi", schema(required = false))]
    pub author: Author,
}

impl Post {
    /// A post that has only an HTML body.
    pub fn new(body: impl Into<String>) -> Self {
        Self {
            body: body.into(),
            ..Self::default()
        }
    }

    /// The text of a field as the post gave it, which is what a hit's offsets point into.
    pub fn field(&self, field: Field) -> Option<&str> {
        match field {
            Field::Title => self.title.as_deref(),
            Field::Body => Some(&self.body),
            Field::Author => self.author.name.as_deref(),
            Field::AuthorUrl => self.author.url.as_deref(),
            Field::AuthorEmail => self.author.email.as_deref(),
            Field::AuthorIp => self.author.ip.as_deref(),
            Field::UserAgent => self.author.user_agent.as_deref(),
            Field::Honeypot => self.honeypot.as_deref(),
        }
    }
}

/// The writer of a post.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Author {
    /// The site's name for the account.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The display name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The standing on the site. An unknown reputation counts as 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reputation: Option<i64>,
    /// The website that the author gave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    /// The e-mail address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    /// The IP address that the post came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ip: Option<String>,
    /// The browser that the post came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user_agent: Option<String>,
    /// When the account was made.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "openapi", schema(value_type = Option<String>, format = DateTime))]
    pub created_at: Option<Timestamp>,
    /// How far the site trusts the account.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<AuthorRole>,
    /// What a store knew of the author when the post came. No sender can give it.
    #[doc(hidden)]
    #[serde(skip)]
    pub record: Option<AuthorRecord>,
}

/// How far a site trusts an account.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum AuthorRole {
    /// Anybody else.
    Member,
    /// Somebody whom the site has approved.
    Trusted,
    /// A moderator or an administrator.
    Moderator,
}

impl AuthorRole {
    /// The role's name in JSON.
    pub fn name(self) -> &'static str {
        ["member", "trusted", "moderator"][self as usize]
    }

    /// The role that a platform means by `name`, such as `administrator` or `subscriber`.
    pub fn named(name: &str) -> Option<Self> {
        spelling::role(name)
    }
}

/// An author's past, up to one of their posts.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AuthorRecord {
    /// Seconds since their first post.
    pub seen_for: i64,
    /// Their earlier posts that nobody called spam.
    pub good_posts: i64,
}

/// What sort of post something is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A question.
    Question,
    /// An answer. Reasons call its body `answer`.
    Answer,
    /// A comment.
    Comment,
    /// A revision of a page.
    Edit,
    /// Anything else.
    #[default]
    Post,
    /// A sign-up or a changed profile. Its body is what the author says of themselves.
    Profile,
}

/// The markup of a body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BodyFormat {
    /// HTML.
    #[default]
    Html,
    /// CommonMark.
    Markdown,
    /// MediaWiki's markup.
    Wikitext,
    /// No markup.
    Text,
}

/// What people judged an archived post to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum Label {
    /// Spam.
    Spam,
    /// Not spam.
    Ham,
}
