//! The forge's webhooks: new, edited and deleted issues, pull requests and comments.

use ring::hmac;
use serde::Deserialize;
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Error, Result, Time};

use super::Forge;
use super::posts::Writing;
use super::repositories::Repository;
use super::subject::Form;

type Header<'a> = &'a dyn Fn(&str) -> Option<String>;

/// Gitea and Forgejo send GitHub's headers beside their own.
const SIGNATURE_HEADERS: [&str; 3] = [
    "x-hub-signature-256",
    "x-gitea-signature",
    "x-forgejo-signature",
];
const EVENT_HEADERS: [&str; 3] = ["x-github-event", "x-gitea-event", "x-forgejo-event"];

#[derive(Deserialize)]
struct Event {
    action: String,
    repository: Repository,
    issue: Option<Writing>,
    pull_request: Option<Writing>,
    comment: Option<Writing>,
}

impl Forge {
    pub(super) fn check_signature(&self, header: Header<'_>, body: &[u8]) -> Result<()> {
        let Some(key) = &self.webhook_key else {
            return Err(Error::Unauthorized(
                "this connector has no `webhook_secret`".into(),
            ));
        };
        let signature = SIGNATURE_HEADERS.into_iter().find_map(header);
        let tag = signature.and_then(|text| from_hex(text.trim_start_matches("sha256=")));
        // `verify` takes the same time wherever the tags differ.
        match tag.is_some_and(|tag| hmac::verify(key, body, &tag).is_ok()) {
            true => Ok(()),
            false => Err(Error::Unauthorized(
                "the webhook's signature is missing or wrong".into(),
            )),
        }
    }

    /// The same event again changes nothing.
    pub(super) fn take_event(
        &self,
        feed: &Feed<'_>,
        header: Header<'_>,
        body: &[u8],
    ) -> Result<()> {
        let form = match EVENT_HEADERS.into_iter().find_map(header).as_deref() {
            Some("issues") => Form::Issue,
            Some("pull_request") => Form::PullRequest,
            Some("issue_comment") => Form::Comment,
            Some(_) => return Ok(()),
            None => return Err(Error::invalid("the webhook names no event")),
        };
        let event: Event = serde_json::from_slice(body).map_err(|error| {
            let line = error.line();
            let column = error.column();
            Error::invalid(format_args!(
                "this is no event of a forge (line {line}, column {column}); a webhook's content type has to be application/json"
            ))
        })?;
        let repository = &event.repository;
        if !self.scope.covers(repository) {
            tracing::info!(
                site = self.site(),
                repository = repository.id,
                "passed over a webhook of a repository that is private, or not among `repositories`"
            );
            return Ok(());
        }
        let writing = match form {
            Form::Issue => event.issue,
            Form::PullRequest => event.pull_request,
            Form::Comment => event.comment,
        };
        let writing = writing.ok_or_else(|| Error::invalid("the event lacks its post"))?;
        match event.action.as_str() {
            "opened" | "created" | "edited" => {
                let changed_at = writing.updated_at.map(|at| Time(at.as_second()));
                feed.submit_as_of(vec![self.post(repository, &writing, form)], changed_at)
            }
            "deleted" => {
                let id = writing.subject(repository, form).to_string();
                feed.deleted(self.site(), &id, None)
            }
            _ => Ok(()),
        }
    }
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| u8::try_from(digit(pair[0])? * 16 + digit(*pair.get(1)?)?).ok();
    text.as_bytes().chunks(2).map(byte).collect()
}
