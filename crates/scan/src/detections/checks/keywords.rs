//! Phrases of the commonest trades in spam, for a site that has no list yet.

use super::start_of;
use crate::detections::cue::{Cue, Scope};
use crate::detections::detection::Found;
use crate::detections::subject::Subject;

pub static ANYWHERE: Cue = Cue::new(
    Scope::ProseAndCode,
    &[
        r"male\W?enhancement",
        r"testosterone\W?booster",
        r"vashikaran",
        r"\bketo\W?(?:gummies|pills|burn)\b",
        r"\b(?:escorts?|call girls?) (?:services? )?in (?:bangalore|chennai|delhi|dubai|goa|hyderabad|islamabad|jaipur|karachi|kolkata|lahore|mumbai|pune)\b",
        r"\bblack magic specialist\b",
        r"\blove problem solution\b",
        r"\bbuy (?:fake|counterfeit) (?:passports?|money|diplomas?)\b",
        r"毕业证.{0,3}成绩单",
    ],
);

pub static IN_HEADING: Cue = Cue::new(
    Scope::Heading,
    &[
        r"\b(?:watch|download) (?:\w+ ){0,4}full movie\b",
        r"\bfree movies? (?:online|download)\b",
        r"\bpackers (?:and |& )?movers\b",
        r"\bskin ?care (?:cream|serum|reviews?)\b",
        r"\bonline training (?:in|institute|classes)\b",
    ],
);

pub static POTENCY_AND_GAMBLING: Cue = Cue::new(
    Scope::Prose,
    &[
        r"\b(?:buy|cheap|generic) (?:viagra|cialis|levitra|tramadol)\b",
        r"\bpenis enlargement\b",
        r"\bweight.loss (?:pills?|supplements?|formula)\b",
        r"\bgarcinia cambogia\b",
        r"\b(?:best|top|trusted) online casinos?\b",
        r"\bonline casino bonus",
    ],
);

pub static HOME_SERVICES: Cue = Cue::new(
    Scope::Prose,
    &[r"\broof(?:ing)? repairs? (?:company|services?|contractors?|near me)\b"],
);

pub static PITCH_AT_END: Cue = Cue::new(
    Scope::Heading,
    &[
        r"\b(?:best|cheap|affordable|expert) seo\s*\Z",
        r"\bseo (?:services?|company|agency)\s*\Z",
        r"\bwatch online\s*\Z",
        r"\bpayday loans?\s*\Z",
        r"\bwe offer\s*\Z",
    ],
);

pub static GRATIS: Cue = Cue::new(Scope::Prose, &[r"\bgratis\b"]);
pub static AUBERGINE: Cue = Cue::new(Scope::Prose, &["🍆"]);
pub static HELP_DESK: Cue = Cue::new(
    Scope::Prose,
    &[
        r"\b(?:customer (?:care|service|support)|tech(?:nical)? support|helpline) (?:phone )?number\b",
    ],
);

pub fn gratis(subject: &Subject) -> Found {
    let found = subject.matches(&GRATIS).next()?;
    (found.end <= start_of(subject.prose(), 200).len()).then(|| subject.source(found))
}
