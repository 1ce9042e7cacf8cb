//! Finds the entries that would cost good posts, quickly enough to do it whenever lists are loaded.
//!
//! [`check`](super::check) compiles every entry a second time. Here the scanner that was built anyway is
//! shown the same unrelated texts, and only the few entries that hit any of them are checked.

use foldhash::HashSet;
use smokejumper_scan::internal::{Blocked, Usage};
use smokejumper_scan::lists::{Entry, Format, List, Problem};
use smokejumper_scan::{Post, Scanner};

use super::{Code, Diagnostic, breadth};

/// The faults of the scanner's entries that make ordinary posts spam, or excuse all spam.
#[doc(hidden)]
pub fn harmful(scanner: &Scanner) -> Vec<Diagnostic> {
    let texts = breadth::sentences()
        .map(String::from)
        .chain(breadth::links());
    let posts = texts.map(|text| {
        let mut post = Post::new(&*text);
        post.author.name = Some(text);
        post
    });
    let mut steps = Default::default();
    let mut suspects = HashSet::default();
    for post in posts {
        for (key, ..) in scanner.measure(&post, &mut steps) {
            suspects.insert(scanner.place_of(key));
        }
    }

    let mut found = Vec::new();
    for list in scanner.lists() {
        let blocked_kind = Usage::of(list.format()).target.blocked_kind();
        let blocks_too_much = |entry: &Entry| {
            let blocked = blocked_kind.and_then(|kind| Blocked::parse(kind, &entry.text).ok());
            blocked.is_some_and(|blocked| blocked.is_too_broad())
        };
        // A whitelist makes no hits, so all of it is checked.
        let is_suspect = |entry: &&Entry| {
            list.format() == Format::SpamWhitelist
                || blocks_too_much(entry)
                || suspects.contains(&(list.location(), entry.line, &*entry.text))
        };
        let suspects =
            list.with_entries(list.entries().iter().filter(is_suspect).cloned().collect());
        found.extend(too_broad(&suspects));
    }
    found
}

fn too_broad(list: &List) -> impl Iterator<Item = Diagnostic> + use<> {
    let diagnostics = if list.entries().is_empty() {
        Vec::new()
    } else {
        super::check(std::slice::from_ref(list))
    };
    diagnostics
        .into_iter()
        .filter(|diagnostic| diagnostic.code == Code::MatchesAnything)
}

impl Diagnostic {
    /// As a warning of whatever loads the list.
    #[doc(hidden)]
    pub fn to_problem(&self) -> Problem {
        let Self {
            entry,
            message,
            advice,
            ..
        } = self;
        Problem::new(
            &self.location,
            Some(self.line),
            format_args!("`{entry:.80}`: {message}; {advice}"),
        )
    }
}
