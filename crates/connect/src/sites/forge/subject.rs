//! A post's id, such as `7/issues/12`, `7/comments/345` or `users/8`.
//!
//! It has numbers only, of which the first is the repository's. Names can be changed, and then taken by
//! somebody else.

use std::fmt;

use smokejumper_scan::Post;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Writing(WritingId),
    /// With the account's id.
    Profile(i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WritingId {
    pub(super) repository: u64,
    pub(super) form: Form,
    /// An issue's or a pull request's number, or a comment's id.
    pub(super) number: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Issue,
    PullRequest,
    Comment,
}

impl Form {
    const ALL: [Self; 3] = [Self::Issue, Self::PullRequest, Self::Comment];

    fn name(self) -> &'static str {
        ["issues", "pulls", "comments"][self as usize]
    }

    /// Its path below its repository's. The API takes a pull request for an issue.
    pub(super) fn path(self, number: u64) -> String {
        match self {
            Self::Issue | Self::PullRequest => format!("/issues/{number}"),
            Self::Comment => format!("/issues/comments/{number}"),
        }
    }
}

impl Subject {
    /// `None` if this connector did not name the post.
    pub(super) fn of(post: &Post) -> Option<Self> {
        let parts = Vec::from_iter(post.id.as_deref()?.split('/'));
        match parts[..] {
            ["users", account] => Some(Self::Profile(account.parse().ok()?)),
            [repository, form, number] => Some(Self::Writing(WritingId {
                repository: repository.parse().ok()?,
                form: Form::ALL.into_iter().find(|known| known.name() == form)?,
                number: number.parse().ok()?,
            })),
            _ => None,
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Writing(id) => write!(f, "{}/{}/{}", id.repository, id.form.name(), id.number),
            Self::Profile(account) => write!(f, "users/{account}"),
        }
    }
}
