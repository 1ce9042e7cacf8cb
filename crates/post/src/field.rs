//! The parts of a post that are searched.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A part of a post that is searched by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Field {
    /// The title.
    Title,
    /// The body.
    Body,
    /// The author's name.
    Author,
    /// The author's website.
    AuthorUrl,
    /// The author's e-mail address.
    AuthorEmail,
    /// The author's IP address.
    AuthorIp,
    /// The author's browser.
    UserAgent,
    /// The form's hidden field. No list searches it.
    Honeypot,
}

impl Field {
    /// Every field, in the order that hits are listed in.
    pub const ALL: &[Self] = &[
        Self::Title,
        Self::Body,
        Self::Author,
        Self::AuthorUrl,
        Self::AuthorEmail,
        Self::AuthorIp,
        Self::UserAgent,
        Self::Honeypot,
    ];

    /// The field's name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Body => "body",
            Self::Author => "author",
            Self::AuthorUrl => "author_url",
            Self::AuthorEmail => "author_email",
            Self::AuthorIp => "author_ip",
            Self::UserAgent => "user_agent",
            Self::Honeypot => "honeypot",
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
