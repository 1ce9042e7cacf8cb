//! How exports spell a label, a kind, a role and a format.

use super::names::is_same_name;
use super::{AuthorRole, BodyFormat, Kind, Label};

/// What the values of a label's column mean. `1` is spam under `is_spam`, ham under `comment_approved`, and
/// some forum's first category under `category`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelScale {
    IsSpam,
    IsHam,
    /// What is not approved may only be waiting, and so is not spam unless it says so.
    IsApproved,
    /// The column may be about something else, so only the words count.
    Words,
}

/// A value that should have been a label, and is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NotALabel;

impl LabelScale {
    pub(crate) fn of_column(name: &str) -> Self {
        let is_one_of = |names: &[&str]| names.iter().any(|known| is_same_name(known, name));
        if is_one_of(&["comment_approved", "is_approved", "approved"]) {
            Self::IsApproved
        } else if is_one_of(&["is_ham", "not_spam"]) {
            Self::IsHam
        } else if is_one_of(&["classification", "category", "status", "type"]) {
            Self::Words
        } else {
            Self::IsSpam
        }
    }

    /// What to say of a column that is read the other way round.
    pub(crate) fn guess(self, column: &str) -> Option<String> {
        let meaning = match self {
            Self::IsApproved => {
                "1 or approved is ham, spam is spam, and held or trashed is no label"
            }
            Self::IsHam => "1 is ham, and 0 is spam",
            Self::IsSpam | Self::Words => return None,
        };
        Some(format!("\"{column:.40}\" is read as the label: {meaning}"))
    }

    pub(crate) fn read(self, text: &str) -> Result<Option<Label>, NotALabel> {
        if let Some(label) = label_word(text) {
            return Ok(Some(label));
        }
        let word = text.trim().to_ascii_lowercase();
        match (self, truth(&word)) {
            (Self::IsSpam, Some(true)) | (Self::IsHam, Some(false)) => Ok(Some(Label::Spam)),
            (Self::IsSpam, Some(false)) | (Self::IsHam | Self::IsApproved, Some(true)) => {
                Ok(Some(Label::Ham))
            }
            (Self::IsApproved | Self::Words, _) if word == "approved" => Ok(Some(Label::Ham)),
            (Self::IsApproved | Self::Words, _) => Ok(None),
            (Self::IsSpam | Self::IsHam, None) => Err(NotALabel),
        }
    }
}

/// A label that means the same under any column's name.
pub(crate) fn label_word(text: &str) -> Option<Label> {
    match &*text.trim().to_ascii_lowercase() {
        "spam" | "tp" => Some(Label::Spam),
        "ham" | "fp" | "not spam" | "not_spam" | "not-spam" | "non-spam" | "nonspam" => {
            Some(Label::Ham)
        }
        _ => None,
    }
}

/// `1.0` has been through a data frame. `0.9` is a probability, and no judgement.
fn truth(word: &str) -> Option<bool> {
    let (whole, fraction) = word.split_once(['.', ',']).unwrap_or((word, ""));
    if fraction.bytes().any(|digit| digit != b'0') {
        return None;
    }
    match whole {
        "1" | "true" | "t" | "yes" | "y" => Some(true),
        "0" | "false" | "f" | "no" | "n" => Some(false),
        _ => None,
    }
}

/// The numbers are Stack Exchange's.
pub(crate) fn kind(text: &str) -> Kind {
    match &*text.trim().to_ascii_lowercase() {
        "question" | "1" => Kind::Question,
        "answer" | "2" => Kind::Answer,
        "comment" => Kind::Comment,
        "edit" => Kind::Edit,
        "profile" | "signup" | "sign-up" => Kind::Profile,
        _ => Kind::Post,
    }
}

/// An account may have several, with commas between them. The highest counts.
pub(crate) fn role(text: &str) -> Option<AuthorRole> {
    let roles = text.split(',').filter_map(|name| {
        Some(match &*name.trim().to_ascii_lowercase() {
            "moderator" | "mod" | "admin" | "administrator" | "editor" | "owner" | "staff"
            | "sysop" => AuthorRole::Moderator,
            "trusted" | "approved" | "author" | "contributor" => AuthorRole::Trusted,
            "member" | "user" | "subscriber" | "customer" | "registered" | "unregistered"
            | "guest" => AuthorRole::Member,
            _ => return None,
        })
    });
    roles.max_by_key(|&role| role as u8)
}

pub(crate) fn body_format(text: &str) -> Option<BodyFormat> {
    match &*text.trim().to_ascii_lowercase() {
        "html" => Some(BodyFormat::Html),
        "markdown" => Some(BodyFormat::Markdown),
        "wikitext" => Some(BodyFormat::Wikitext),
        "text" => Some(BodyFormat::Text),
        _ => None,
    }
}
