//! Links whose text hides, misleads or sells.

use super::phone::names_a_help_desk;
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::domain::{is_evident_name, main_label, normalized};
use crate::detections::subject::Subject;
use crate::links::host_range;

static SALES_TALK: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"(?m)^buy (?:\w+ ){1,4}online\b",
        r"\bcheap(?:est)? (?:\w+ )?(?:flights|hosting|insurance|jerseys|pills|shoes|watches|online)\b",
        r"\blive ?stream(?:ing)? (?:free|online)\b",
        r"\b(?:make|earn) money (?:online|fast|from home)\b",
        r"\b(?:coupon|promo) codes?\b",
        r"\b(?:essay|assignment|dissertation) (?:writing|writers?|help)\b",
        r"\b(?:porn|escorts|call girls|payday loans?)\b",
        r"\b(?:support|helpline|toll.?free) number\b",
        r"\b(?:company|services?|training|course|dealers?) in (?:ahmedabad|bangalore|chandigarh|chennai|delhi|dubai|gurgaon|hyderabad|jaipur|karachi|kolkata|lahore|mumbai|noida|pune)\b",
    ],
);

/// A link whose text is the name of one site, and which leads to another.
pub fn misleading(subject: &Subject) -> Found {
    const MAX_LABEL_LEN: usize = 63;
    subject.link_where(|link, text| {
        let shown = host_range(text).map_or(text, |host| &text[host]);
        if !is_evident_name(shown) || text.contains(' ') {
            return false;
        }
        let shown = normalized(shown);
        let claimed = main_label(&shown);
        let real = main_label(&link.host);
        // A path that has the name is a page about it, a copy of it or a redirect to it.
        !link.host.contains(claimed)
            && !link.path.to_ascii_lowercase().contains(claimed)
            && (real.len() > MAX_LABEL_LEN || strsim::levenshtein(claimed, real) > 3)
    })
}

/// A link on one letter of a word.
pub fn one_character(subject: &Subject) -> Found {
    let prose = subject.prose();
    // Only scripts with letter case part their words with spaces, and a digit is a footnote.
    let is_letter = |c: char| c.is_lowercase() || c.is_uppercase();
    subject.link_where(|link, _| {
        let mut chars = prose[link.text.clone()].chars();
        matches!((chars.next(), chars.next()), (Some(c), None) if is_letter(c))
            && (prose[..link.text.start].ends_with(is_letter)
                || prose[link.text.end..].starts_with(is_letter))
    })
}

pub fn punctuation(subject: &Subject) -> Found {
    subject.link_where(|_, text| {
        !text.is_empty()
            && text
                .chars()
                .all(|c| matches!(c, '.' | ',' | ';' | ':' | '!' | '\'' | '"' | '-'))
    })
}

pub fn false_google_search(subject: &Subject) -> Found {
    subject.link_where(|link, text| {
        link.host.ends_with(".xyz")
            && link.host.len() <= 16
            && text.to_ascii_lowercase().contains("google")
    })
}

pub fn sales_talk(subject: &Subject) -> Found {
    let labelled = || subject.untrusted_links().filter(|link| !link.is_bare);
    labelled().next()?;
    // One search for all the links, with the text of each on a line.
    let lines: String = labelled()
        .flat_map(|link| [subject.text_of(link), "\n"])
        .collect();
    let at = SALES_TALK
        .search(&lines)
        .next()
        .map_or(usize::MAX, |found| found.start);
    let mut line_end = 0;
    for link in labelled() {
        let text = subject.text_of(link);
        line_end += text.len() + 1;
        if at < line_end || names_a_help_desk(text) {
            return Some(link.source.clone());
        }
    }
    None
}
