//! What is said in reply to a report.

use super::parse::{DELETIONS, bare, is_doubt, unpunctuated};
use super::testing::explain;
use super::{Conversation, Speaker, aloud};
use crate::chat::{Room, SentMessage};
use crate::connectors::FlagKind;
use crate::feedback::is_silent;
use crate::flagging::FlagCause;
use crate::reports::FeedbackKind;
use crate::{Actor, Error, Result, Role, Service};

/// What a reply is about. A report may be named without its message, and a message may be no report.
pub(super) struct Subject {
    report: Option<i64>,
    message: Option<SentMessage>,
}

impl Subject {
    pub(super) fn of_report(report: i64) -> Self {
        Self {
            report: Some(report),
            message: None,
        }
    }

    pub(super) fn of_message(message: SentMessage) -> Self {
        Self {
            report: message.report,
            message: Some(message),
        }
    }

    pub(super) fn is_report(&self) -> bool {
        self.report.is_some()
    }

    fn report(&self) -> Result<i64> {
        self.report
            .ok_or_else(|| Error::invalid("that message is not a report"))
    }

    /// `None` if the room was not told of it lately.
    fn message_in(&self, service: &Service, room: &Room) -> Result<Option<SentMessage>> {
        if self.message.is_some() {
            return Ok(self.message.clone());
        }
        let report = self.report()?;
        let messages = service
            .store
            .read(|db| db.sent_messages_of_report(room.id, report))?;
        Ok(messages.into_iter().next())
    }
}

/// Fails for a word that would change something and is put as a question.
pub(super) fn check_certain(word: &str) -> Result<()> {
    if is_doubt(word) {
        return Err(Error::invalid(format_args!(
            "`{word}` is a question, so nothing was done"
        )));
    }
    Ok(())
}

pub(super) fn answer(
    service: &Service,
    speaker: &Speaker<'_>,
    subject: &Subject,
    typed: &str,
    comment: Option<&str>,
) -> String {
    let word = bare(typed);
    let is_silent = unpunctuated(typed).ends_with('-') || is_silent(&word);
    let result = check_certain(typed).and_then(|()| run(service, speaker, subject, &word, comment));
    aloud(result, is_silent)
}

pub(super) fn run(
    service: &Service,
    speaker: &Speaker<'_>,
    subject: &Subject,
    word: &str,
    comment: Option<&str>,
) -> Result<String> {
    if word == "postgone" || DELETIONS.contains(&word) {
        return take_back(service, speaker, subject, word).map(|()| String::new());
    }
    let id = subject.report()?;
    if let Ok(kind) = word.parse::<FeedbackKind>() {
        return give_verdict(service, speaker.actor(Role::Reviewer)?, id, kind, comment);
    }
    // A stranger learns only of what this room was told anyway.
    let told = speaker
        .room
        .map(|room| subject.message_in(service, room))
        .transpose()?;
    if told.flatten().is_none() {
        speaker.actor(Role::Reviewer)?;
    }
    match word {
        "why" => {
            let report = service.reports.report(&Actor::reader(), id)?;
            Ok(format!(
                "#{id}: {}",
                explain(&report.hits, report.learned.as_ref())
            ))
        }
        "autoflagged" => flaggers(service, id),
        "comment" => {
            service.reports.comment_on_report(
                speaker.actor(Role::Reviewer)?,
                id,
                comment.unwrap_or_default(),
                None,
            )?;
            Ok(format!("Kept as a comment on #{id}."))
        }
        "flag-spam" => flag(service, speaker, id, FlagKind::Spam),
        "flag-rude" | "flag-abusive" => flag(service, speaker, id, FlagKind::Abusive),
        _ => Err(Error::invalid(format_args!(
            "`{word}` is no reply to a report"
        ))),
    }
}

/// `None` unless a member replied to a report. The answer is empty if the comment was kept.
pub(super) fn keep_as_comment(
    service: &Service,
    speaker: &Speaker<'_>,
    conversation: &Conversation,
    text: &str,
) -> Option<String> {
    let report = conversation.replies_to.as_ref()?.report?;
    let actor = speaker.actor.as_ref()?;
    let room = speaker.room?;
    let origin = conversation
        .number
        .map(|number| format!("{}/{number}", room.id));
    let kept = service
        .reports
        .comment_on_report(actor, report, text, origin.as_deref());
    Some(aloud(kept.map(|()| String::new()), true))
}

fn give_verdict(
    service: &Service,
    actor: &Actor,
    id: i64,
    kind: FeedbackKind,
    comment: Option<&str>,
) -> Result<String> {
    let report = service.reviews.give_feedback(actor, id, kind, comment)?;
    // While people disagree, the room still needs the message.
    if matches!(kind, FeedbackKind::Fp | FeedbackKind::Fpu) && !report.is_conflicted {
        service.outbox.retract_report(id)?;
    }
    let effect = match kind {
        _ if report.is_conflicted => " Others disagree, so it is in the queue of conflicts.",
        _ if report.post.author.name.is_none() && report.post.author.id.is_none() => "",
        FeedbackKind::Tpu => " The author is blacklisted.",
        FeedbackKind::Fpu => " The author is whitelisted.",
        _ => "",
    };
    Ok(format!("Recorded {} on #{id}.{effect}", kind.name()))
}

fn take_back(
    service: &Service,
    speaker: &Speaker<'_>,
    subject: &Subject,
    word: &str,
) -> Result<()> {
    speaker.actor(Role::Reviewer)?;
    let elsewhere = || Error::refused("not_possible", "say that in the room that has the message");
    let room = speaker.room.ok_or_else(elsewhere)?;
    let message = subject.message_in(service, room)?.ok_or_else(elsewhere)?;
    if word == "postgone" {
        return service
            .outbox
            .take_post_out(room, &message, subject.report()?, speaker.name);
    }
    if room.settings.wants.main && subject.is_report() && word != "delete-force" {
        let why =
            "the main room keeps its reports as a record; `delete-force` deletes one all the same";
        return Err(Error::refused("not_possible", why));
    }
    service.outbox.delete_sent(room, &message, speaker.name)
}

fn flag(service: &Service, speaker: &Speaker<'_>, id: i64, kind: FlagKind) -> Result<String> {
    let actor = speaker.actor(Role::Reviewer)?;
    let flags = service.flags.flag_by_hand(actor, id, kind)?.items;
    let own = flags.iter().rfind(|flag| flag.user == actor.name);
    let own = own.ok_or_else(|| Error::internal("a flag by hand is not in the log"))?;
    Ok(format!(
        "#{id}: your {} flag is {}.",
        own.kind.name(),
        own.state.name()
    ))
}

fn flaggers(service: &Service, id: i64) -> Result<String> {
    let flags = service.flags.flags_of_report(&Actor::reader(), id)?;
    let automatic = flags
        .items
        .iter()
        .filter(|flag| flag.cause != FlagCause::Manual);
    let names =
        Vec::from_iter(automatic.map(|flag| format!("{} ({})", flag.user, flag.state.name())));
    Ok(format!(
        "#{id}: {}{}{}.",
        flags.why,
        if names.is_empty() { "" } else { ": " },
        names.join(", ")
    ))
}
