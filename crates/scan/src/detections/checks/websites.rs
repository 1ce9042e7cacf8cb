//! Addresses that say by themselves what they sell.

use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::domain::main_label;
use crate::detections::subject::Subject;

pub static SPAM_TRADE: Cue = Cue::new(
    Scope::Hosts,
    &[
        r"(?:support|helpline|customer-?care|tollfree|contact)-?(?:phone-?)?numbers?",
        r"(?:printer|antivirus|quickbooks|router)-?(?:support|help)",
        r"(?:payday|instant|quick|fast)-?(?:cash-?)?loans?",
        r"(?:essay|assignment|dissertation)s?-?(?:writ|help|service)",
        r"(?:buy|cheap|custom)-?essay",
        r"garcinia|forskolin|viagra|levitra|(?<![a-z])cialis",
        r"male-?enhance|testo-?(?:boost|max)|muscle-?(?:boost|gain)",
        r"keto-?(?:diet|pill|slim|burn|gumm)|weight-?loss|diet-?pill",
        r"supplements?-?(?:review|offer|guide|mart|fact|\d)",
        r"(?:anti-?aging|skin-?care)-?(?:cream|serum|review|tips)",
        r"(?:health|wellness)[a-z-]{0,12}(?:facts|offers?|trial|order|reviews?|advi[cs]e|chat)\.",
        r"(?:try|buy|ultra|trim|pure)[a-z-]{0,12}cleanse|cleanse(?:blog|\d)",
        r"(?:free|watch|123)-?movies|live-?stream-?(?:free|hd|tv)",
        r"seo-?(?:services?|company|agency|expert)|buy-?(?:backlinks|followers|likes)",
        r"(?:crack|keygen)-?(?:download|soft|full|serial)|(?:hack|cheats?)-?(?:tool|generator)",
        r"escorts?-?(?:service|agency|girls?)|call-?girls?",
        r"packers-?(?:and-?)?movers",
        r"online-?casino|casino-?(?:online|bonus)",
        r"replica-?(?:watch|bags|handbag)|cheap-?(?:jerseys|nike|uggs?)",
        r"spell-?caster|love-?spells?|vashikaran",
    ],
);

pub static COUNTRY: Cue = Cue::new(
    Scope::Hosts,
    &[
        r"(?:[a-z\d-]{6}|shop[a-z\d-]{0,2})(?:australia|canada|denmark|france|india|ireland|malaysia|mexico|norway|pakistan|sweden)\.(?:com|net)\n",
    ],
);

pub static FITNESS: Cue = Cue::new(
    Scope::Hosts,
    &[
        "bodybuilding",
        "workout",
        "fitness",
        "diet",
        "perfecthealth",
        "muscle",
        "nutrition",
        "prostate",
    ],
);

pub fn country_ending(subject: &Subject) -> Found {
    let host = subject
        .hosts()
        .iter()
        .find(|host| match host.name.rsplit('.').next() {
            Some("ae" | "ir" | "pk") => host.is_linked,
            Some("tk") => host.is_linked || host.text.end == subject.page.content.end,
            _ => false,
        })?;
    Some(host.source.clone())
}

pub fn review_or_support_path(subject: &Subject) -> Found {
    subject.link_where(|link, _| {
        let mut words = link.path.rsplit('-');
        let last = words
            .next()
            .filter(|_| link.depth() == 1)
            .unwrap_or_default();
        let is_review = |word: &str| matches!(word, "review" | "reviews");
        match last {
            "canada" | "scam" => words.take(2).any(is_review),
            "support" => matches!(
                words.next(),
                Some("customer" | "tech" | "technical" | "printer")
            ),
            _ => is_review(last),
        }
    })
}

pub fn like_the_author(subject: &Subject) -> Found {
    /// Nobody who promotes a site buries it deeper, and comparing takes time.
    const MAX_LINKS: usize = 100;
    subject.untrusted_links().next()?;
    let letters = |text: &str| text.replace([' ', '-'], "").to_lowercase();
    let name = subject.post.author.name.as_deref()?;
    if name.len() > 100 {
        return None;
    }
    let name = letters(name);
    let link = subject.untrusted_links().take(MAX_LINKS).find(|link| {
        let label = letters(main_label(&link.host));
        // One letter more or less in ten or over is a similarity of 0.95.
        let allowed = usize::from(label.len().min(name.len()) >= 10);
        label.len().abs_diff(name.len()) <= allowed && strsim::levenshtein(&label, &name) <= allowed
    })?;
    Some(link.source.clone())
}
