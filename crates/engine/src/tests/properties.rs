use std::collections::BTreeMap;
use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;

use super::generate::example;
use super::{search, seeded};
use crate::gate::{Clause, Literal};
use crate::simd::Simd;
use crate::sweep::Sweeper;
use crate::view::{self, Shown};
use crate::{Pattern, PatternSet, Syntax, reference};

static SYNTAXES: LazyLock<[Syntax; 3]> = LazyLock::new(|| {
    let python = Syntax::python().ignoring_case();
    [
        python.clone(),
        python.dot_matching_newline().at_edges(),
        Syntax::pcre().ignoring_case(),
    ]
});

fn is_met(clause: &Clause, text: &str) -> bool {
    clause.literals.iter().any(|Literal { view, bytes }| {
        let shown: String = text.chars().filter_map(|c| view.show(c)).collect();
        shown.contains(str::from_utf8(bytes).unwrap())
    })
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn the_gate_never_drops_a_match(example in example(), syntax in 0..SYNTAXES.len()) {
        let pattern = Pattern::new(&example.pattern, &SYNTAXES[syntax]).unwrap();
        if reference::matches(&pattern, &example.text).is_some_and(|found| !found.is_empty()) {
            for clause in pattern.gate().trigger.iter().chain(&pattern.gate().conditions) {
                prop_assert!(is_met(clause, &example.text), "{clause:?}");
            }
        }
    }

    #[test]
    fn the_sweep_never_drops_a_match(example in example(), syntax in 0..SYNTAXES.len(), padding in 0..70usize) {
        let pattern = Pattern::new(&example.pattern, &SYNTAXES[syntax]).unwrap();
        let text = "~".repeat(padding.saturating_sub(10)) + &example.text;
        if reference::matches(&pattern, &text).is_some_and(|found| !found.is_empty()) {
let mut views = <[Shown; 2]>::default();
let simd = Simd::best();
            view::show(&text, &mut views, simd);
            prop_assert!(Sweeper::default().admits(pattern.plan(), &views[0], simd, u64::MAX).is_admitted);
        }
    }

    #[test]
    fn the_fast_path_equals_the_slow_matcher(example in example(), syntax in 0..SYNTAXES.len()) {
        let pattern = Pattern::new(&example.pattern, &SYNTAXES[syntax]).unwrap();
        if let Some(want) = reference::matches(&pattern, &example.text) {
            let mut results = search(&[(0, pattern)].into_iter().collect(), &example.text, true);
            prop_assert!(results.gave_up.is_empty());
            prop_assert_eq!(results.matches.remove(&0).unwrap_or_default(), want);
        }
    }

    #[test]
    fn no_source_panics(source in r"([()\[\]{}\\?*+|^$<>=!:#,PLQEpkx12a é-]|\(\?){0,12}", syntax in 0..SYNTAXES.len()) {
        match Pattern::new(&source, &SYNTAXES[syntax]) {
            Ok(pattern) => prop_assert!(search(&[(0, pattern)].into_iter().collect(), &source, true).gave_up.is_empty()),
            Err(error) => prop_assert!(source.get(error.span()).is_some()),
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_set_built_by_edits_equals_one_built_at_once(
        edits in vec((0..10u64, example(), 0..4), 0..25),
        syntax in 0..SYNTAXES.len(),
    ) {
let mut edited = PatternSet::default();
let mut wanted = BTreeMap::new();
        for (key, example, action) in &edits {
            if *action == 0 {
                prop_assert_eq!(edited.remove(*key), wanted.remove(key).is_some());
            } else {
                let pattern = Pattern::new(&example.pattern, &SYNTAXES[syntax]).unwrap();
                edited.insert(*key, pattern.clone());
                wanted.insert(*key, pattern);
            }
        }
        prop_assert_eq!(edited.len(), wanted.len());
let at_once = wanted.into_iter().collect();
let compacted = edited.compacted();
        for (_, example, _) in &edits {
            let want = search(&at_once, &example.text, false).matches;
            prop_assert_eq!(&search(&edited, &example.text, false).matches, &want);
            prop_assert_eq!(&search(&compacted, &example.text, false).matches, &want);
        }
    }
}
