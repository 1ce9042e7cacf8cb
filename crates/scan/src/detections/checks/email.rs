//! E-mail addresses, and the offers that come with them.

use std::ops::Range;

use memchr::memchr_iter;

use super::is_listed;
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::domain::{is_in_name, main_label};
use crate::detections::subject::Subject;

pub static SPELT_OUT: Cue = Cue::new(
    Scope::Prose,
    &[
        r"\w ?(?: at |[\[(]at[\])]|@) ?(?:gmail|yahoo|hotmail|outlook) ?(?: dot |[\[(]dot[\])]| \.|\. ) ?com\b",
    ],
);

static SPACED_OUT: Cue = Cue::new(
    Scope::OnDemand,
    &[r"@ ?(?:g m a i l|y a h o o) ?\. ?c ?o ?m\b"],
);

static SCAM_TALK: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"\b(?:loan (?:offer|lender|company)|(?:need|get|got|offer) (?:an? |my )?(?:urgent )?loans?)\b",
        r"\b(?:(?:professional|ethical|real|great) hacker|hire a hacker|hacking services?)\b",
        r"\b(?:spell ?caster|love spells?|herbalist|illuminati)\b",
        r"\bmy (?:ex|husband|wife|lover) (?:came )?back\b",
        r"\b(?:binary options?|(?:recover(?:ed)?|double) (?:my|your) (?:lost |stolen )?(?:funds|bitcoins?|money))\b",
        r"\b(?:(?:fake|real|buy) passports?|blank atm)\b",
    ],
);

static SCAM_MAILBOX: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"loan(?:s|firm|comp|offer|home|lend|\d)|hackers?|hacking|spell(?:cast|temple|home)|lovespell",
        r"(?:solution|healing|spiritual)(?:temple|home)|herbal|illuminati|vampire|blankatm|atmcard",
    ],
);

pub fn anywhere(subject: &Subject) -> Found {
    addresses(subject)
        .next()
        .map(|address| subject.source(address))
}

pub fn near_end(subject: &Subject) -> Found {
    addresses(subject)
        .find(|address| subject.is_near_end(address.end, 100))
        .map(|it| subject.source(it))
}

/// An address in a post that talks like a scam, or one that is spaced out, whatever the post says.
pub fn with_scam_talk(subject: &Subject) -> Found {
    let prose = subject.prose();
    let address = addresses(subject)
        .next()
        .or_else(|| subject.matches(&SPELT_OUT).next());
    if let Some(address) = address
        && SCAM_TALK.is_in(prose)
    {
        return Some(subject.source(address));
    }
    if !prose.contains('@') {
        return None;
    }
    let spaced = SPACED_OUT.search(prose).next()?;
    Some(subject.source(spaced))
}

pub fn scam_mailbox(subject: &Subject) -> Found {
    /// A real post has few, and each takes a search.
    const MAX_ADDRESSES: usize = 100;
    let found = addresses(subject).take(MAX_ADDRESSES).find(|address| {
        subject.prose()[address.clone()]
            .split_once('@')
            .is_some_and(|(local, _)| SCAM_MAILBOX.is_in(local))
    });
    found.map(|address| subject.source(address))
}

/// Where the prose has an address that is no placeholder and no part of a URL.
fn addresses(subject: &Subject) -> impl Iterator<Item = Range<usize>> {
    let prose = subject.prose();
    let bytes = prose.as_bytes();
    // Neither part can hold an `@`, so no byte is read more than twice.
    memchr_iter(b'@', bytes).filter_map(move |at| {
        let is_in_local = |&&byte: &&u8| is_in_name(byte) || matches!(byte, b'_' | b'+');
        let start = at - bytes[..at].iter().rev().take_while(is_in_local).count();
        let len = bytes[at + 1..]
            .iter()
            .take_while(|&&byte| is_in_name(byte))
            .count();
        let host = prose[at + 1..][..len].trim_end_matches(['.', '-']);
        let (_, ending) = host.rsplit_once('.')?;
        let is_address = start < at
            && ending.len() >= 2
            && ending.bytes().all(|byte| byte.is_ascii_alphabetic())
            && !is_listed(main_label(host), "example domain site foo test")
            && !subject.page.link_at(at).is_some_and(|link| link.is_bare);
        is_address.then(|| start..at + 1 + host.len())
    })
}
