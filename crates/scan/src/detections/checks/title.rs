//! Titles that no asker would write.

use super::is_listed;
use crate::detections::detection::Found;
use crate::detections::domain::{dotted_words, main_label};
use crate::detections::subject::{Host, Subject};

pub fn numbers_only(subject: &Subject) -> Found {
    let title = subject.prose();
    subject.whole_if(!title.contains(char::is_alphabetic) && title.contains(char::is_numeric))
}

pub fn several_emoji(subject: &Subject) -> Found {
    const MAX_GAP: usize = 15;
    let mut previous = None;
    for (index, (at, c)) in subject.prose().char_indices().enumerate() {
        if c == '\u{200d}' {
            // A joiner makes one picture of its neighbours.
            previous = None;
        } else if is_emoji(c)
            && let Some((previous_index, start)) = previous.replace((index, at))
            && index - previous_index <= MAX_GAP + 1
        {
            return Some(subject.source(start..at + c.len_utf8()));
        }
    }
    None
}

pub fn ends_with_comma(subject: &Subject) -> Found {
    subject.whole_if(subject.prose().trim_end().ends_with(','))
}

pub fn between_slashes(subject: &Subject) -> Found {
    let title = subject.prose().trim();
    subject.whole_if(title.len() > 2 && title.starts_with('/') && title.ends_with('/'))
}

/// A link, or a second name in `.com` or `.net`.
pub fn has_url(subject: &Subject) -> Found {
    let hosts = || subject.hosts().iter().filter(|host| !is_placeholder(host));
    let named =
        || hosts().filter(|host| host.name.ends_with(".com") || host.name.ends_with(".net"));
    let is_product = |host: &&Host| is_listed(&host.name, "asp.net vb.net ado.net json.net");
    let found = hosts()
        .find(|host| host.is_linked)
        .or_else(|| named().filter(|it| !is_product(it)).nth(1));
    found.map(|host| host.source.clone())
}

pub fn is_url(subject: &Subject) -> Found {
    let host = subject.hosts().first()?;
    subject.whole_if(host.is_linked && !is_placeholder(host) && host.text == subject.page.content)
}

pub fn dotted_letters(subject: &Subject) -> Found {
    let title = subject.prose();
    let is_dotted = |word: &str| {
        word.len() >= "a.b.c.d.e".len()
            && word
                .split('.')
                .all(|part| matches!(part.as_bytes(), [letter] if letter.is_ascii_alphabetic()))
    };
    let found = dotted_words(title).find(|word| is_dotted(&title[word.clone()]));
    found.map(|word| subject.source(word))
}

fn is_placeholder(host: &Host) -> bool {
    is_listed(
        main_label(&host.name),
        "example domain mydomain site mysite foo",
    )
}

/// Pictures and ornaments, but not skin tones or the signs of music.
fn is_emoji(c: char) -> bool {
    matches!(c, '\u{25a0}'..='\u{2668}' | '\u{2670}'..='\u{27bf}' | '\u{2b00}'..='\u{2bff}')
        || matches!(c, '\u{1f300}'..='\u{1f3fa}' | '\u{1f400}'..='\u{1faff}')
}
