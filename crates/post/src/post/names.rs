//! What exports call the fields of a post. A table's columns and the keys of JSON go by the same names.

use std::sync::LazyLock;

use foldhash::HashMap;

/// A field of a post that a column or a key can fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Body,
    Title,
    Id,
    Site,
    Kind,
    Url,
    CreatedAt,
    Format,
    LinkedEndings,
    Honeypot,
    Score,
    PreviousBody,
    Label,
    Author,
    AuthorId,
    AuthorReputation,
    AuthorUrl,
    AuthorEmail,
    AuthorIp,
    UserAgent,
    AuthorCreatedAt,
    AuthorRole,
}

/// Each field's own name, then its usual ones, the surest first. The rows are in the order of [`Target`].
#[rustfmt::skip]
pub(crate) const NAMES: &[(Target, &[&str])] = &[
    (Target::Body, &["body", "comment_content", "content", "text", "comment_text", "comment_body", "post_body",
        "post_content", "message", "comment"]),
    (Target::Title, &["title", "subject", "post_title"]),
    (Target::Id, &["id", "comment_id", "message_id", "post_id"]),
    (Target::Site, &["site"]),
    (Target::Kind, &["kind", "post_type", "post_type_id"]),
    (Target::Url, &["url", "link", "permalink"]),
    (Target::CreatedAt, &["created_at", "comment_date_gmt", "comment_date", "creation_date", "date", "created",
        "published_at", "timestamp", "datetime"]),
    (Target::Format, &["format"]),
    (Target::LinkedEndings, &["linked_endings"]),
    (Target::Honeypot, &["honeypot"]),
    (Target::Score, &["score"]),
    (Target::PreviousBody, &["previous_body"]),
    (Target::Label, &["label", "class", "is_spam", "spam", "labels", "spam_label", "is_ham", "comment_approved",
        "is_approved", "approved", "classification", "category", "status", "type"]),
    (Target::Author, &["author", "author_name", "comment_author", "username", "display_name",
        "owner_display_name", "user", "name"]),
    (Target::AuthorId, &["author_id", "user_id", "owner_user_id"]),
    (Target::AuthorReputation, &["author_reputation", "reputation", "user_reputation"]),
    (Target::AuthorUrl, &["author_url", "comment_author_url", "website"]),
    (Target::AuthorEmail, &["author_email", "comment_author_email", "email"]),
    (Target::AuthorIp, &["author_ip", "comment_author_ip", "user_ip", "ip", "ip_address"]),
    (Target::UserAgent, &["user_agent", "author_user_agent", "comment_agent"]),
    (Target::AuthorCreatedAt, &["author_created_at", "user_created_at", "account_created_at", "user_registered",
        "registered_at", "joined_at"]),
    (Target::AuthorRole, &["author_role", "user_role", "role"]),
];

/// A row and a place in [`NAMES`].
#[derive(Clone, Copy)]
pub(crate) struct Known {
    pub(crate) target: Target,
    /// 0 for the field's own name.
    pub(crate) rank: usize,
}

impl Known {
    /// What `name` is a name of, in any spelling.
    pub(crate) fn of(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<String, Known>> = LazyLock::new(|| {
            let mut by_name = HashMap::default();
            for &(target, names) in NAMES {
                for (rank, name) in names.iter().enumerate() {
                    by_name.insert((*name).to_owned(), Known { target, rank });
                    by_name.insert(letters(name).collect(), Known { target, rank });
                }
            }
            by_name
        });
        let as_written = BY_NAME.get(name);
        as_written
            .or_else(|| BY_NAME.get(&String::from_iter(letters(name))))
            .copied()
    }
}

impl Target {
    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    /// The field whose own name this is.
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        let own = Known::of(name).filter(|known| known.rank == 0);
        own.map(|known| known.target).ok_or_else(|| {
            let fields = Vec::from_iter(NAMES.iter().map(|(_, names)| names[0])).join(", ");
            format!("`{name}` is not a field; the fields are {fields}")
        })
    }
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
}

/// `Comment ID`, `comment_id` and `commentId` are one name.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    letters(one).eq(letters(other))
}

/// Whether a record is a blog's comment form, whose `url` is the website that the visitor typed. That is
/// searched, and a post's own address is not. `name_of` gives the name that a field came by, if it came.
pub(crate) fn is_comment_form<'a>(name_of: impl Fn(Target) -> Option<&'a str>) -> bool {
    let goes_by = |target, name| name_of(target).is_some_and(|given| is_same_name(given, name));
    goes_by(Target::AuthorEmail, "email")
        && goes_by(Target::Url, "url")
        && name_of(Target::AuthorUrl).is_none()
}

/// What to say when [`is_comment_form`] holds.
pub(crate) const COMMENT_FORM_GUESS: &str =
    "`url` stands beside `email`, so it is read as the author's website";

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_leads_to_its_own_row() {
        for (row, &(target, names)) in NAMES.iter().enumerate() {
            assert_eq!(target as usize, row);
            for name in names {
                assert_eq!(
                    Known::of(&name.to_uppercase()).map(|known| known.target),
                    Some(target),
                    "{name}"
                );
            }
        }
    }
}
