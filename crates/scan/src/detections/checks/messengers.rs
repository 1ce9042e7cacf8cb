//! Invitations to carry on in a messenger, where no moderator reads along.

use memchr::memchr_iter;

use super::numerals::is_no_telephone;
use crate::Field;
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::domain::main_label;
use crate::detections::page::Link;
use crate::detections::subject::Subject;

/// The addresses that open a chat or join a group. A link to one message, as `t.me/news/12`, is a citation.
pub static ADDRESS: Cue = Cue::new(
    Scope::Prose,
    &[
        r"(?<![\w.-])t\.me/(?:\+|joinchat/|(?!share\b|proxy\b))[\w-]{4,64}+(?!/\w)",
        r"\btelegram\.(?:me|dog)/(?:\+|joinchat/|(?!share\b))[\w-]{4,64}+(?!/\w)",
        r"(?<![\w.-])wa\.(?:me|link)/\+?\w{5,}",
        r"\bchat\.whatsapp\.com/\w{5,}",
        r"\bwhatsapp\.com/(?:channel/|send/?\?phone=\+?)\w{5,}",
        r"\bdiscord(?:\.gg|(?:app)?\.com/invite)/[\w-]{3,}",
        r"(?<![\w.-])(?:line\.me/(?:r/)?ti/[pg]2?|lin\.ee)/[\w@~%-]{3,}",
        r"\bsignal\.(?:group|me)/#[\w/+-]{5,}",
        r"\binvite\.viber\.com/\?g2?=\w+",
        r"\bopen\.kakao\.com/o/\w{4,}",
        r"\bzalo\.me/(?:g/)?\w{5,}",
        r"\bjoin\.skype\.com/[\w/]{5,}",
    ],
);

/// The main labels of those addresses' hosts.
const HOSTS: [&str; 11] = [
    "t", "telegram", "wa", "whatsapp", "discord", "line", "lin", "signal", "viber", "kakao", "zalo",
];

pub static CONTACT: Cue = Cue::new(
    Scope::Prose,
    &[
        // A handle with its `@`.
        r"\b(?:telegram|whats ?app|wechat|snapchat|viber|skype)(?: (?:me|us|him|her|at|on|id|handle|channel))*[^\w\n.,?@]{1,6}@[a-z]\w{4,31}\b",
        r"\b(?:телеграм{1,2}[ае]?|телег[аеу]|тг)[^\w\n.,?@]{1,6}@[a-z]\w{4,31}\b",
        r"(?:تلگرام|تلغرام|تليجرام|تيليجرام|电报|飞机|텔레그램|텔레|テレグラム|ไลน์)[^\w\n.,?@]{0,6}@[a-z\d]\w{3,31}\b",
        // A name that is said to be one.
        r"\b(?:telegram|wechat|wickr|kakao(?:talk)?|skype|snapchat) ?id ?[:：] ?@?[a-z][\w.-]{4,31}",
        r"\bline id ?[:：] ?@\w[\w.-]{3,31}",
        r"(?:微信|薇信|威信|微訊|加微|加薇|加vx|加wx|加v信|加賴|加line)(?:号|號|id)?(?:[:： ]{1,3}[a-z]|[:： ]{0,3}(?=[a-z_-]{0,12}\d))[a-z\d_-]{5,19}",
        r"(?:카톡|카카오톡|텔레그램) ?(?:아이디|id|문의|상담)? ?[:：] ?[a-z][a-z\d_]{3,19}",
        r"(?:ไอดีไลน์|แอดไลน์) ?[:：]? ?@?[a-z\d][a-z\d_.]{3,19}",
        // A number. Those of WhatsApp under its own name are `messaging-number`'s.
        r"\b(?:telegram|viber|wechat|zalo|watsapp?|whatsap|wasap|wattsapp)(?: (?:me|us|on|at|no|number))*[^\w\n]{0,6}\d(?:[ ()-]{0,2}\d){8,12}(?!\d)",
        r"(?:ватсап|вотсап|вацап|вайбер|телеграм|واتساب|واتس اب|واتساپ|व्हाट्सएप)\w{0,2}[^\w\n]{0,6}\d(?:[ ()-]{0,2}\d){8,12}(?!\d)",
    ],
);

pub fn invitation(subject: &Subject) -> Found {
    // An address with not a word beside it is the answer to somebody who asked for it.
    let is_alone =
        || !subject.page.links.is_empty() && subject.page.letters_and_marks().next().is_none();
    address(subject).filter(|_| subject.field != Field::Body || !is_alone())
}

fn address(subject: &Subject) -> Found {
    /// Each is a search of its own.
    const MOST_LINKS: usize = 20;
    let is_trusted = |at: usize| subject.page.link_at(at).is_some_and(|link| link.is_trusted);
    if let Some(found) = subject
        .matches(&ADDRESS)
        .find(|found| !is_trusted(found.start))
    {
        return Some(subject.source(found));
    }
    let is_messengers = |link: &&Link| HOSTS.contains(&main_label(&link.host));
    let mut labelled = subject
        .untrusted_links()
        .filter(is_messengers)
        .take(MOST_LINKS);
    let link = labelled.find(|link| ADDRESS.is_in(&format!("{}{}", link.host, link.path)))?;
    Some(link.source.clone())
}

pub fn contact(subject: &Subject) -> Found {
    let mut matches = subject.matches(&CONTACT);
    let found = matches.find(|found| !is_no_telephone(subject.prose(), found.clone()))?;
    Some(subject.source(found))
}

const POINTERS: [char; 10] = ['👉', '👇', '➡', '➤', '➜', '⏩', '⬇', '📩', '📲', '☞'];

pub fn pointed_at(subject: &Subject) -> Found {
    let prose = subject.prose();
    let follows_pointer = |at: usize| {
        let gap = prose[..at].chars().rev().take(6);
        gap.take_while(|c| !c.is_alphanumeric())
            .any(|c| POINTERS.contains(&c))
    };
    let is_in_handle = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let handle = memchr_iter(b'@', prose.as_bytes()).find_map(|at| {
        let len = prose[at + 1..].bytes().take_while(is_in_handle).count();
        (len >= 5 && follows_pointer(at)).then(|| subject.source(at..at + 1 + len))
    });
    handle
        .or_else(|| subject.link_where(|link, _| link.is_bare && follows_pointer(link.text.start)))
}
