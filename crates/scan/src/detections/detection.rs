//! What describes one detection.

use std::ops::Range;

use super::subject::Subject;
use crate::{BodyFormat, Field, Kind, Limits, Post};

/// Where in the field, as the post gave it, a check found what it looks for.
pub(super) type Found = Option<Range<usize>>;

/// A built-in test of a post.
#[derive(Debug)]
pub struct Detection {
    pub(super) name: &'static str,
    pub(super) reason: &'static str,
    pub(super) explanation: &'static str,
    pub(super) places: &'static [Place],
    pub(super) limits: Limits,
    pub(super) is_on_by_default: bool,
    pub(super) check: fn(&Subject) -> Found,
}

impl Detection {
    /// Its name in the configuration, such as `repeating-words`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The reason of its hits. Any `{}` stands for `title`, `body`, `answer` or `username`.
    pub fn reason(&self) -> &'static str {
        self.reason
    }

    /// What it looks for, in one line.
    pub fn explanation(&self) -> &'static str {
        self.explanation
    }

    /// The fields that it reads. Some read the body of only certain kinds of post.
    pub fn fields(&self) -> impl Iterator<Item = Field> + use<> {
        self.places.iter().map(|place| place.field())
    }

    /// Whom it checks, unless the configuration says otherwise.
    pub fn limits(&self) -> Limits {
        self.limits
    }

    /// Whether it runs without being asked for.
    pub fn is_on_by_default(&self) -> bool {
        self.is_on_by_default
    }
}

/// A field of certain kinds of post.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Title,
    /// The body of any post.
    Body,
    /// The body of anything but a remark, where `sooooo good!!!!!` is how people talk.
    Composed,
    /// The body of a post that starts a thread.
    Opening,
    /// The body of an answer or a comment.
    Reply,
    /// The body of a comment or a message.
    Remark,
    Author,
    Honeypot,
}

impl Place {
    pub(super) fn field(self) -> Field {
        match self {
            Self::Title => Field::Title,
            Self::Body | Self::Composed | Self::Opening | Self::Reply | Self::Remark => Field::Body,
            Self::Author => Field::Author,
            Self::Honeypot => Field::Honeypot,
        }
    }

    pub(super) fn is_in(self, post: &Post) -> bool {
        let kind = post.kind;
        match self {
            // The title of an edit is the name of the page, which its author seldom chose.
            Self::Title => kind != Kind::Edit,
            Self::Composed => !is_remark(post),
            Self::Remark => is_remark(post),
            Self::Opening => matches!(kind, Kind::Question | Kind::Post),
            Self::Reply => matches!(kind, Kind::Answer | Kind::Comment),
            Self::Body | Self::Author | Self::Honeypot => true,
        }
    }
}

fn is_remark(post: &Post) -> bool {
    match post.kind {
        // Comments from a table or a text file do not say what they are.
        Kind::Post => post.title.is_none() && post.format == BodyFormat::Text,
        kind => kind == Kind::Comment,
    }
}
