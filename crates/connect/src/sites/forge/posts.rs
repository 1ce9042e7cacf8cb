//! Issues, pull requests and comments, as posts.
//!
//! A webhook and a poll must make the same revision of one text, so a post has nothing that only one of
//! them knows, such as the text before an edit.

use jiff::Timestamp;
use serde::Deserialize;
use serde::de::IgnoredAny;
use smokejumper_moderation::Result;
use smokejumper_scan::{BodyFormat, Kind, Post};

use super::Forge;
use super::authors::Account;
use super::repositories::Repository;
use super::subject::{Form, Subject, WritingId};

/// An issue, a pull request or a comment.
#[derive(Clone, PartialEq, Deserialize)]
pub(super) struct Writing {
    id: u64,
    /// A comment has none.
    number: Option<u64>,
    /// Its name in GitHub's GraphQL.
    #[serde(default)]
    pub(super) node_id: String,
    title: Option<String>,
    body: Option<String>,
    html_url: Option<String>,
    user: Option<Account>,
    pub(super) author_association: Option<String>,
    pub(super) created_at: Option<Timestamp>,
    pub(super) updated_at: Option<Timestamp>,
    state: Option<String>,
    #[serde(default, alias = "locked")]
    pub(super) is_locked: bool,
    /// Only where a pull request is given as an issue.
    pull_request: Option<IgnoredAny>,
}

/// A writing as the forge has it now.
pub(super) struct Live {
    pub(super) repository: Repository,
    pub(super) writing: Writing,
    /// In the API.
    pub(super) path: String,
}

impl Writing {
    /// For what the API lists among issues or comments.
    pub(super) fn form(&self) -> Form {
        match (self.number, self.pull_request) {
            (None, _) => Form::Comment,
            (Some(_), None) => Form::Issue,
            (Some(_), Some(_)) => Form::PullRequest,
        }
    }

    pub(super) fn subject(&self, repository: &Repository, form: Form) -> Subject {
        Subject::Writing(WritingId {
            repository: repository.id,
            form,
            number: self.number.unwrap_or(self.id),
        })
    }

    pub(super) fn account(&self) -> Account {
        self.user.clone().unwrap_or_default()
    }

    pub(super) fn is_closed(&self) -> bool {
        self.state.as_deref() == Some("closed")
    }

    pub(super) fn says_the_same_as(&self, post: &Post) -> bool {
        self.title == post.title && self.body.as_deref().unwrap_or_default() == post.body
    }
}

impl Forge {
    /// Calls nothing, and so lacks what [`Self::describe`] adds.
    pub(super) fn bare_post(&self, repository: &Repository, writing: &Writing, form: Form) -> Post {
        let mut post = Post::new(writing.body.clone().unwrap_or_default());
        post.id = Some(writing.subject(repository, form).to_string());
        post.site = Some(self.site().into());
        post.kind = match form {
            Form::Issue | Form::PullRequest => Kind::Post,
            Form::Comment => Kind::Comment,
        };
        post.format = BodyFormat::Markdown;
        post.title.clone_from(&writing.title);
        post.url.clone_from(&writing.html_url);
        post.created_at = writing.created_at;
        post.author = writing.account().author();
        post
    }

    pub(super) fn post(&self, repository: &Repository, writing: &Writing, form: Form) -> Post {
        let mut post = self.bare_post(repository, writing, form);
        self.describe(&mut post.author, repository, writing);
        post
    }

    /// `None` if it has been deleted.
    pub(super) fn live(
        &self,
        repository: Repository,
        form: Form,
        number: u64,
    ) -> Result<Option<Live>> {
        let path = format!("{}{}", repository.path(), form.path(number));
        let writing = self.api.find(&path, "read issues")?;
        Ok(writing.map(|writing| Live {
            repository,
            writing,
            path,
        }))
    }
}
