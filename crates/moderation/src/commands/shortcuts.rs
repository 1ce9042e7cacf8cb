//! `sd - k`: a word for each of the bot's latest messages, newest first.
//!
//! People count what they see, so every message counts, and not only reports. Counting otherwise would put a
//! verdict on another post than the one that was meant.

use super::parse::{DELETIONS, MOST_SHORTCUTS, SKIP, bare, is_reply_word, unpunctuated};
use super::replies::{self, Subject};
use super::{Conversation, Speaker, aloud};
use crate::chat::{Room, SentMessage};
use crate::reports::ReportFilter;
use crate::{Error, Paging, Result, Role, Service};

/// Enough for the shortcuts, and for all that the bot can have said since they were typed.
const MOST_MESSAGES: i64 = 1000;

pub(super) fn answer(
    service: &Service,
    speaker: &Speaker<'_>,
    conversation: &Conversation,
    words: &[&str],
) -> String {
    let subjects = match subjects_of(service, speaker, conversation, words) {
        Ok(subjects) => subjects,
        Err(error) => return aloud(Err(error), false),
    };
    let given = words
        .iter()
        .zip(&subjects)
        .filter(|(word, _)| !is_skip(word));
    let answers =
        given.map(|(word, subject)| replies::answer(service, speaker, subject, word, None));
    Vec::from_iter(answers.filter(|answer| !answer.is_empty())).join("\n")
}

fn is_skip(word: &str) -> bool {
    unpunctuated(word) == SKIP
}

/// One for each word. Fails unless every word fits, since one slip would shift the rest onto other reports.
fn subjects_of(
    service: &Service,
    speaker: &Speaker<'_>,
    conversation: &Conversation,
    words: &[&str],
) -> Result<Vec<Subject>> {
    for word in words.iter().filter(|word| !is_skip(word)) {
        if !is_reply_word(word) {
            return Err(Error::invalid(format_args!(
                "`{word}` is no reply to a report, so nothing was done"
            )));
        }
        replies::check_certain(word)?;
    }
    if words.len() > MOST_SHORTCUTS {
        return Err(Error::invalid(format_args!(
            "`sd` takes at most {MOST_SHORTCUTS} words"
        )));
    }
    let mut subjects = match speaker.room {
        Some(room) => latest_messages(service, room, conversation)?,
        None => latest_reports(service, speaker, words.len())?,
    };
    // Where nobody can reply to a message, a lone word is the way to answer the latest report.
    if conversation.number.is_none() && words.len() == 1 {
        subjects.retain(Subject::is_report);
    }
    for (at, word) in words.iter().enumerate().filter(|(_, word)| !is_skip(word)) {
        let too_far = || Error::not_found("report that far back, so nothing was done");
        let subject = subjects.get(at).ok_or_else(too_far)?;
        if !subject.is_report() && !DELETIONS.contains(&&*bare(word)) {
            return Err(Error::invalid(format_args!(
                "`{word}` falls on a message of mine that is not a report, so nothing was done"
            )));
        }
    }
    Ok(subjects)
}

/// Without those that came after the speaker's own, which they cannot have meant.
fn latest_messages(
    service: &Service,
    room: &Room,
    conversation: &Conversation,
) -> Result<Vec<Subject>> {
    let is_later = |message: &SentMessage| {
        let number = message
            .remote_id
            .as_deref()
            .and_then(|id| id.parse::<u64>().ok());
        number
            .zip(conversation.number)
            .is_some_and(|(bots, speakers)| bots > speakers)
    };
    let messages = service
        .store
        .read(|db| db.sent_messages(room.id, MOST_MESSAGES))?;
    let later = messages
        .iter()
        .rposition(is_later)
        .map_or(0, |oldest| oldest + 1);
    Ok(messages
        .into_iter()
        .skip(later)
        .map(Subject::of_message)
        .collect())
}

/// The console shows no messages, so there it is reports that count.
fn latest_reports(service: &Service, speaker: &Speaker<'_>, count: usize) -> Result<Vec<Subject>> {
    let paging = Paging {
        cursor: None,
        limit: Some(count as i64),
    };
    let found = service.reports.search_reports(
        speaker.actor(Role::Reviewer)?,
        &ReportFilter::default(),
        paging,
    )?;
    Ok(found
        .items
        .iter()
        .map(|report| Subject::of_report(report.id))
        .collect())
}
