//! The domains of authors' e-mail addresses, such as those of throwaway mailboxes. They are written as
//! the domains of links are, so only a file's name can tell the two apart.

use super::blocked_domains::{editing, text};
use crate::Field;
use crate::lists::edit::Layout;
use crate::lists::reading::Notation;
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::spec::{Spec, Standing};
use crate::lists::usage::{Target, Topic, Usage};

pub(super) const BLOCKED_EMAIL_DOMAINS: Spec = Spec {
    name: "blocked-email-domains",
    file_names: &["blocked-email-domains.txt"],
    is_other_name: |_| false,
    likeness,
    standing: Standing::Proven,
    parser: text::parse,
    usage: Usage::new(
        Topic::Senders,
        Target::EmailDomain,
        &[Field::AuthorEmail],
        "blocked e-mail domain",
    ),
    notation: Notation::LITERAL,
    layout: |_| Layout::Lines(editing::LINES),
    pasted: editing::pasted,
};

fn likeness(sample: &Sample<'_>) -> Likeness {
    match text::likeness(sample) {
        Likeness::Certain if text::is_named_for_mail(sample) => Likeness::Certain,
        likeness => likeness.min(Likeness::Likely),
    }
}
