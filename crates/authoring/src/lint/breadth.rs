//! Finds entries that match nearly anything, by trying them on texts that have nothing in common.

use std::ops::{ControlFlow, Range};

use smokejumper_engine::{Budget, PatternSet, Visitor};
use smokejumper_scan::internal::Target;

use super::{Code, Compiled, Diagnostic};

const SENTENCES: [&str; 8] = [
    "Thanks, that worked on my laptop.",
    "Why does bread rise?",
    "I moved 12 old books upstairs",
    "Check if your kettle is plugged in!",
    "Maria Okafor",
    "We saw herons near Lyon last June.",
    "Fixed a typo; see talk page",
    "How long should rice simmer?",
];
const HOSTS: [&str; 8] = [
    "library.example",
    "www.museum.test",
    "docs.invalid",
    "wiki.birds.example",
    "a1.test",
    "town-hall.invalid",
    "old.maps.example",
    "www.choir.test",
];
const PATHS: [&str; 8] = [
    "/",
    "/rooms/12",
    "/guide.html",
    "/Heron",
    "/?q=rye",
    "/news#top",
    "/x/y",
    "/join",
];
/// Of the eight.
const TOO_MANY: usize = 6;

pub(super) fn sentences() -> impl Iterator<Item = &'static str> {
    SENTENCES.into_iter()
}

pub(super) fn links() -> impl Iterator<Item = String> {
    HOSTS
        .iter()
        .zip(PATHS)
        .map(|(host, path)| format!("https://{host}{path}"))
}

/// The keys of the patterns in `set` that match `text`.
pub(super) fn matching(set: &PatternSet, text: &str) -> Vec<usize> {
    struct Keys(Vec<usize>);

    impl Visitor for Keys {
        fn matched(&mut self, key: u64, _: Range<usize>) -> ControlFlow<()> {
            self.0.push(key as usize);
            ControlFlow::Break(())
        }

        fn gave_up(&mut self, _: u64) {}
    }

    let mut keys = Keys(Vec::new());
    set.search(text, &mut Budget::for_text(text), &mut keys);
    keys.0
}

/// Takes out of `patterns` those that match too many of the unrelated texts, and reports them.
pub(super) fn remove_too_broad(patterns: &mut Vec<Compiled<'_>>) -> Vec<Diagnostic> {
    let set: PatternSet = (0..)
        .zip(patterns.iter().map(|compiled| compiled.pattern.clone()))
        .collect();
    let mut counts = vec![0; patterns.len()];
    // An entry is judged only by the kind of text that it is run on.
    let mut count_hits = |text: &str, is_link: bool| {
        for index in matching(&set, text) {
            let is_for_links = patterns[index].checked.usage.target != Target::Text;
            if is_link == is_for_links {
                counts[index] += 1;
            }
        }
    };
    for sentence in sentences() {
        count_hits(sentence, false);
    }
    for link in links() {
        count_hits(&link, true);
    }
    let mut counts = counts.into_iter();
    let too_broad =
        patterns.extract_if(.., |_| counts.next().is_some_and(|count| count >= TOO_MANY));
    let advice = "write what only the spam has; look for a stray `.`, `*`, `?` or bar";
    too_broad
        .map(|Compiled { checked, .. }| {
            checked.diagnose(
                Code::MatchesAnything,
                "this entry matches nearly anything",
                advice,
            )
        })
        .collect()
}
