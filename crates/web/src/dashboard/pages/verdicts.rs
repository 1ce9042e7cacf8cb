//! The buttons that give a verdict, and the words for one.

use maud::{Markup, html};
use smokejumper_moderation::acting::Reach;
use smokejumper_moderation::connectors::Fate;
use smokejumper_moderation::reports::{FeedbackKind, Report};
use smokejumper_scan::{Field, Kind};

use FeedbackKind::{Fp, Fpu, Ignore, Naa, Tp, Tpu};

struct Button {
    kind: FeedbackKind,
    key: &'static str,
    /// The letter that Charcoal's volunteers know.
    charcoal_key: &'static str,
}

const BUTTONS: [Button; 6] = [
    Button {
        kind: Tp,
        key: "s",
        charcoal_key: "t",
    },
    Button {
        kind: Tpu,
        key: "b",
        charcoal_key: "k",
    },
    Button {
        kind: Fp,
        key: "n",
        charcoal_key: "f",
    },
    Button {
        kind: Fpu,
        key: "w",
        charcoal_key: "w",
    },
    Button {
        kind: Naa,
        key: "a",
        charcoal_key: "n",
    },
    Button {
        kind: Ignore,
        key: "i",
        charcoal_key: "i",
    },
];

pub(super) fn label(kind: FeedbackKind) -> &'static str {
    match kind {
        Tp => "Spam",
        Tpu => "Spam, block author",
        Fp => "Not spam",
        Fpu => "Not spam, trust name",
        Naa => "Not an answer",
        Ignore => "Ignore",
    }
}

fn applies(kind: FeedbackKind, report: &Report) -> bool {
    let author = &report.post.author;
    match kind {
        // A reviewer does not see the e-mail address, by which a nameless author is known.
        Tpu => author.id.is_some() || author.name.is_some() || author.email.is_some(),
        Fpu => report
            .hits
            .iter()
            .any(|hit| hit.field == Field::Author.name()),
        Naa => report.post.kind == Kind::Answer,
        Tp | Fp | Ignore => true,
    }
}

fn effect(kind: FeedbackKind, fate: Fate, reach: Reach) -> &'static str {
    let is_gone = matches!(fate, Fate::Removed | Fate::Refused);
    match kind {
        Tp if is_gone => "keeps it out",
        Tp | Tpu if reach == Reach::RemovesForGood && !is_gone => "deletes it for good",
        Tp if reach == Reach::Removes => "removes it",
        Tpu if reach == Reach::Removes => "holds their next posts too",
        Tpu => "reports their next posts",
        Fp if fate == Fate::Removed && reach == Reach::RemovesForGood => "cannot bring it back",
        Fp if matches!(fate, Fate::Held | Fate::Removed) && reach != Reach::None => "publishes it",
        Tp | Fp => "teaches the filter",
        Fpu => "lets the name pass",
        Naa => "but not spam",
        Ignore => "gives no verdict",
    }
}

pub(super) fn buttons(report: &Report, own: Option<FeedbackKind>, reach: Reach) -> Markup {
    html! {
        div.verdicts role="group" aria-label="Verdict" {
            @for button in BUTTONS.iter().filter(|button| applies(button.kind, report)) {
                button type="button" data-verdict=(button.kind.name()) data-key=(button.key) data-charcoal-key=(button.charcoal_key)
                    aria-pressed=(own == Some(button.kind)) {
                    span { span.label { (label(button.kind)) } kbd aria-hidden="true" {} }
                    small { (effect(button.kind, report.fate, reach)) }
                }
            }
        }
    }
}

/// The script fills in the verdicts, with the letters that the visitor has chosen.
pub(super) fn list_of_keys() -> Markup {
    html! {
        dialog #keys .card aria-labelledby="keys-title" {
            h2 #keys-title { "Keys" }
            dl.words {
                @for button in &BUTTONS {
                    dt data-key=(button.key) data-charcoal-key=(button.charcoal_key) { kbd {} }
                    dd { (label(button.kind)) }
                }
                dt { kbd { "j" } kbd { "↓" } kbd { "→" } } dd { "The next post" }
                dt { kbd.unless-charcoal { "k" } kbd { "↑" } kbd { "←" } } dd { "The post before" }
                dt { kbd { "x" } } dd { "Tick this post and its near-copies" }
                dt { kbd { "v" } } dd { "Show its source" }
                dt { kbd { "e" } } dd { "Block the text that is selected" }
                dt { kbd { "u" } } dd { "Undo" }
            }
            label {
                "Letters"
                select #letters {
                    option value="usual" { "The usual ones" }
                    option value="charcoal" { "Charcoal's: k, t, f, n" }
                    option value="off" { "None, for speech input and screen readers" }
                }
            }
            form method="dialog" { button { "Close" } }
        }
    }
}
