//! Links placed where a post was written only to carry them.

use super::{is_listed, start_of};
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::domain::main_label;
use crate::detections::page::Link;
use crate::detections::subject::Subject;

static ARROW: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"(?:>>|==>|={4}|[▶►➤➡👉])[^\w\n]{0,20}\s*\Z",
        r"\b(?:click here|visit here|visit (?:us|now)|(?:buy|order|shop) now)\W{0,20}\Z",
    ],
);

static FLATTERY: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"\bthank(?:s| you)(?: so much| a lot)? for (?:sharing|posting|this (?:post|article|blog))\b",
        r"\b(?:visit|check out|follow|subscribe to) (?:my|our) (?:blog|channel|page|(?:web ?)?site)\b",
        r"\bkeep (?:on )?(?:sharing|posting|blogging)\b",
    ],
);
static THANKS: Cue = Cue::new(Scope::OnDemand, &[r"\bthank(?:s| you)\b"]);
static PRAISE: Cue = Cue::new(
    Scope::OnDemand,
    &[
        r"\b(?:nice|great|awesome|wonderful|informative) (?:article|blog|post)\b",
        r"\bvery informative\b",
    ],
);

/// The untrusted link that nothing follows.
fn final_link<'a>(subject: &'a Subject) -> Option<&'a Link> {
    subject
        .page
        .links
        .last()
        .filter(|link| !link.is_trusted && subject.is_near_end(link.text.end, 0))
}

pub fn shallow_url_at_end(subject: &Subject) -> Found {
    final_link(subject)
        .filter(|link| link.is_bare && link.depth() <= 1)
        .map(|link| link.source.clone())
}

pub fn home_page_at_end(subject: &Subject) -> Found {
    let is_profile = |link: &Link| link.host == "facebook.com" && link.depth() == 1;
    let link = final_link(subject).filter(|link| link.depth() == 0 || is_profile(link))?;
    Some(link.source.clone())
}

pub fn bbcode_at_end(subject: &Subject) -> Found {
    let end = subject.page.content.end;
    let start = end.checked_sub("[/url]".len())?;
    let tag = subject.prose().get(start..end)?;
    if !tag.eq_ignore_ascii_case("[/url]") {
        return None;
    }
    let link = subject.untrusted_links().next_back()?;
    Some(link.source.start..subject.source(start..end).end)
}

pub fn name_at_end(subject: &Subject) -> Found {
    let host = subject.hosts().last()?;
    let is_at_end = !host.is_linked && host.text.end == subject.page.content.end;
    (is_at_end && main_label(&host.name).len() >= 6 && subject.is_at_most(365))
        .then(|| host.source.clone())
}

pub fn at_beginning(subject: &Subject) -> Found {
    let page = &subject.page;
    let link = page
        .links
        .first()
        .filter(|link| !link.is_trusted && link.text.start <= page.content.start)?;
    (page.code_len == 0 && !page.has_quote && page.images.is_empty()).then(|| link.source.clone())
}

pub fn after_arrow(subject: &Subject) -> Found {
    const LOOK_BACK: usize = 40;
    let prose = subject.prose();
    let mut near_end = subject
        .untrusted_links()
        .rev()
        .take_while(|it| subject.is_near_end(it.text.start, 200));
    let link = near_end.find(|link| {
        let from = prose.floor_char_boundary(link.text.start.saturating_sub(LOOK_BACK));
        link.is_bare && ARROW.is_in(&prose[from..link.text.start])
    })?;
    Some(link.source.clone())
}

pub fn repeated_at_end(subject: &Subject) -> Found {
    let last = final_link(subject).filter(|link| link.is_bare && link.depth() <= 1)?;
    let first = subject
        .untrusted_links()
        .find(|link| link.host == last.host && link.path == last.path)?;
    (first.text.end + 300 <= last.text.start).then(|| last.source.clone())
}

/// A body that begins by repeating its title, and ends with a URL.
pub fn title_then_url(subject: &Subject) -> Found {
    const COMPARED: usize = 200;
    let link = shallow_url_at_end(subject).filter(|_| subject.page.code_len == 0)?;
    let squeezed = |text: &str| text.split_whitespace().collect::<String>().to_lowercase();
    let title = squeezed(start_of(subject.post.title.as_deref()?, COMPARED));
    let body = squeezed(subject.prose());
    let len = title.chars().count();
    (len > 10 && strsim::normalized_levenshtein(&title, start_of(&body, len)) >= 0.9)
        .then_some(link)
}

pub fn in_deep_quote(subject: &Subject) -> Found {
    subject.page.deep_quotes.iter().find_map(|quote| {
        let text = subject.prose()[quote.clone()].trim_start();
        let link = subject.page.link_at(quote.end - text.len())?;
        let is_alone = link.text.len() == text.trim_end().len();
        (is_alone && link.is_bare && !link.is_trusted).then(|| link.source.clone())
    })
}

pub fn with_flattery(subject: &Subject) -> Found {
    let link = subject
        .page
        .links
        .first()
        .filter(|link| !link.is_trusted && subject.is_at_most(400))?;
    let prose = subject.prose();
    (FLATTERY.is_in(prose) || THANKS.is_in(prose) && PRAISE.is_in(prose))
        .then(|| link.source.clone())
}

/// Services that anybody can point anywhere. A site's own, such as `youtu.be`, is not one.
const SHORTENERS: &str = "
    adf.ly adfoc.us amzn.to bc.vc bit.do bit.ly bitly.com buff.ly clck.ru cutt.ly cutt.us goo.gl is.gd
    j.mp linkbucks.com ouo.io ow.ly q.gs rb.gy rebrand.ly s.id sh.st shorte.st shorturl.at soo.gd t.co
    t.ly tiny.cc tinyurl.com tr.im u.to v.gd x.co";

fn is_shortened(link: &Link) -> bool {
    link.is_bare && link.depth() == 1 && is_listed(&link.host, SHORTENERS)
}

pub fn shortened(subject: &Subject) -> Found {
    subject
        .link_where(|link, _| is_shortened(link))
        .filter(|_| subject.is_at_most(300))
}

pub fn shortened_near_end(subject: &Subject) -> Found {
    subject.link_where(|link, _| is_shortened(link) && subject.is_near_end(link.text.end, 200))
}
