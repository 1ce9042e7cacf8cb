//! Invitations to carry on in a messenger, where no moderator reads along.

use std::ops::Range;

use memchr::memchr_iter;

use super::numerals::is_no_telephone;
use super::start_of;
use crate::Field;
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::domain::is_messenger;
use crate::detections::page::Link;
use crate::detections::subject::Subject;

/// So many of a field are judged, since each takes a search of its own.
const MOST_ADDRESSES: usize = 20;

/// The addresses that open a chat or join a group. A link to one message, as `t.me/news/12`, is a citation.
static ADDRESS: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"\A(?:t\.me|telegram\.(?:me|dog))/(?:\+|joinchat/|(?!share\b|proxy\b))[\w-]{4,64}+(?!/\w)",
        r"\A(?:wa\.me|wa\.link|m\.me|zalo\.me(?:/g)?|lin\.ee|discord\.gg|chat\.whatsapp\.com|open\.kakao\.com/o|join\.skype\.com)/\+?[\w-]{3,}",
        r"\A(?:api\.)?whatsapp\.com/(?:channel/|send/?\?phone=\+?)\w{5,}",
        r"\Adiscord(?:app)?\.com/invite/[\w-]{3,}",
        r"\Aline\.me/(?:r/)?ti/[pg]2?/[\w@~%-]{3,}",
        r"\Asignal\.(?:group|me)/#[\w/+-]{5,}",
        r"\Ainvite\.viber\.com/\?g2?=\w+",
    ],
);

/// Only a post with one of these is searched for a [`CONTACT`], whose short literals would slow the shared search.
pub static NAME: Cue = Cue::new(
    Scope::Prose,
    &[
        "telegram|whatsap|whats app|watsap|wattsapp|wasap|wechat|snapchat|viber|skype|wickr|kakao|zalo|line id",
        "телег|тг|ватсап|вотсап|вацап|вайбер",
        "تلگرام|تلغرام|تليجرام|تيليجرام|واتس|व्हाट्सएप|ไลน์",
        "电报|飞机|微信|薇信|威信|微訊|加微|加薇|加vx|加wx|加v信|加賴|加line|テレグラム|텔레|카톡|카카오톡",
    ],
);

static CONTACT: Cue = Cue::new(
    Scope::OnDemand,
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
    linked_address(subject).or_else(|| named_address(subject))
}

fn linked_address(subject: &Subject) -> Found {
    let links = subject
        .untrusted_links()
        .filter(|link| is_messenger(&link.host));
    let invites = |link: &&Link| ADDRESS.is_in(&format!("{}{}", link.host, link.path));
    let link = links.take(MOST_ADDRESSES).find(invites)?;
    Some(link.source.clone())
}

fn named_address(subject: &Subject) -> Found {
    const LONGEST: usize = 120;
    let hosts = subject
        .hosts()
        .iter()
        .filter(|host| !host.is_linked && is_messenger(&host.name));
    hosts.take(MOST_ADDRESSES).find_map(|host| {
        // This leaves out any `www.`.
        let start = host.text.end - host.name.len();
        let found = ADDRESS
            .search(start_of(&subject.prose()[start..], LONGEST))
            .next()?;
        Some(subject.source(start..start + found.end))
    })
}

pub fn contact(subject: &Subject) -> Found {
    subject.matches(&NAME).next()?;
    let prose = subject.prose();
    // The digits of a handle may be anything.
    let is_contact = |found: &Range<usize>| {
        prose[found.clone()].contains(['@', ':', '：']) || !is_no_telephone(prose, found.clone())
    };
    let found = CONTACT.search(prose).find(is_contact)?;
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
