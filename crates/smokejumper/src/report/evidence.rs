//! The model's evidence in words.

use smokejumper_learn::{Evidence, EvidenceKind};

use super::excerpt::abridge;

/// As in `«casino» +0.31`. It is still the author's text.
pub fn describe(evidence: &Evidence) -> String {
    let Evidence {
        kind, text, weight, ..
    } = evidence;
    match kind {
        EvidenceKind::Word => format!("«{}» {weight:+.2}", abridge(text)),
        EvidenceKind::Host => format!("a link to {} {weight:+.2}", abridge(text)),
        EvidenceKind::Trait => format!("{text} {weight:+.2}"),
    }
}
