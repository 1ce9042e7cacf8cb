//! Makes a post of a row's cells.
//!
//! As in JSON, a value that decides what is found must make sense, and any other odd one is dropped.

use crate::Post;
use crate::date::{self, Written};
use crate::post::names::Target;
use crate::post::spelling::{self, LabelScale};
use crate::read::problem::{not_a_date, not_a_label};
use crate::read::value;

pub(super) enum Oddity {
    /// The post cannot be scanned.
    Refused(String),
    /// The post goes without this field.
    Dropped(String),
    /// The date has to be weighed with the others of its file.
    Unsettled(Written),
}

pub(super) fn set(
    post: &mut Post,
    target: Target,
    text: &str,
    labels: LabelScale,
) -> Result<(), Oddity> {
    let number = |name: &str| {
        value::integer(text).ok_or_else(|| {
            Oddity::Refused(format!("`{name}` must be a number, not \"{text:.40}\""))
        })
    };
    match target {
        Target::Body => text.clone_into(&mut post.body),
        Target::PreviousBody => post.previous_body = (!text.is_empty()).then(|| text.to_owned()),
        Target::Title => post.title = value::filled(text),
        Target::Id => post.id = value::filled(text),
        Target::Author => post.author.name = value::filled(text),
        _ if value::is_unknown(text) => {}
        Target::Site => post.site = value::filled(text),
        Target::LinkedEndings => post.linked_endings = value::filled(text),
        Target::Honeypot => post.honeypot = value::filled(text),
        Target::Url => post.url = value::filled(text),
        Target::AuthorId => post.author.id = value::filled(text),
        Target::AuthorUrl => post.author.url = value::filled(text),
        Target::AuthorEmail => post.author.email = value::filled(text),
        Target::AuthorIp => post.author.ip = value::filled(text),
        Target::UserAgent => post.author.user_agent = value::filled(text),
        Target::AuthorCreatedAt => {
            let time = date::parse(text).map_err(|error| {
                Oddity::Dropped(format!(
                    "the author's \"{text:.40}\" {error}, so it is left out"
                ))
            })?;
            post.author.created_at = Some(time);
        }
        Target::AuthorRole => {
            let role = spelling::role(text).ok_or_else(|| {
                Oddity::Dropped(format!(
                    "the role \"{text:.40}\" is not member, trusted or moderator, so it is left out"
                ))
            })?;
            post.author.role = Some(role);
        }
        Target::Score => post.score = Some(number("score")?),
        Target::AuthorReputation => post.author.reputation = Some(number("author_reputation")?),
        Target::Kind => post.kind = spelling::kind(text),
        Target::Format => {
            let refusal =
                || format!("`format` must be html, markdown, wikitext or text, not \"{text:.40}\"");
            post.format = spelling::body_format(text).ok_or_else(|| Oddity::Refused(refusal()))?;
        }
        Target::Label => {
            post.label = labels
                .read(text)
                .map_err(|_| Oddity::Dropped(not_a_label(text)))?
        }
        Target::CreatedAt => {
            let written = date::read(text).ok_or_else(|| Oddity::Dropped(not_a_date(text)))?;
            post.created_at = written.time(None).ok();
            if !matches!(written, Written::Plain(_)) {
                return Err(Oddity::Unsettled(written));
            }
        }
    }
    Ok(())
}
