//! The domains of links, in MediaWiki's JSON or in any of the texts that people share them in.

mod adblock;
pub(super) mod editing;
mod items;
mod json;
mod mastodon;
mod name;
#[cfg(test)]
mod tests;
pub(super) mod text;

use smokejumper_post::decode::decode_all;

use super::mediawiki::is_saved_page;
use crate::lists::edit::Layout;
use crate::lists::reading::Notation;
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::spec::{Spec, Standing};
use crate::lists::syntax::Collector;
use crate::lists::usage::{LINKED, Target, Topic, Usage};
use crate::lists::{ListFile, Problem};

pub(super) const BLOCKED_DOMAINS: Spec = Spec {
    name: "blocked-domains",
    file_names: &["BlockedExternalDomains.json", "blocked-domains.txt"],
    is_other_name: |name| is_saved_page(name, "blockedexternaldomains.json"),
    likeness,
    standing: Standing::Proven,
    parser: parse,
    usage: Usage::new(Topic::Links, Target::Host, LINKED, "blocked domain in {}"),
    notation: Notation::LITERAL,
    layout,
    pasted: editing::pasted,
};

fn parse(text: &str, found: &mut Collector<'_>) -> Result<(), Problem> {
    if is_json(found.file_name(), text) {
        json::parse(text, found)
    } else {
        text::parse(text, found)
    }
}

fn layout(file: &ListFile) -> Layout {
    match decode_all(&file.bytes) {
        Ok(decoded) if is_json(&file.name, &decoded.text) => Layout::Json,
        _ => Layout::Lines(editing::LINES),
    }
}

/// The name counts too, so that a damaged or an empty `.json` does not pass for text.
fn is_json(file_name: &str, text: &str) -> bool {
    let text = text.trim_start_matches('\u{feff}').trim_start();
    let opens_json = text.starts_with(['[', '{']) && !adblock::is_header(text);
    opens_json || file_name.to_ascii_lowercase().ends_with(".json")
}

fn likeness(sample: &Sample<'_>) -> Likeness {
    if is_json("", sample.text) {
        return json::likeness(sample);
    }
    match text::likeness(sample) {
        Likeness::Certain if text::is_named_for_mail(sample) => Likeness::Likely,
        likeness => likeness,
    }
}
