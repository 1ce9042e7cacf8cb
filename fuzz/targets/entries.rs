//! A pattern, a line break and a text. The engine must find what the reference matcher finds.

#![no_main]

use std::ops::{ControlFlow, Range};

use smokejumper_engine::{Budget, Pattern, PatternSet, Syntax, Visitor, reference};

/// The reference matcher recurses on the text.
const LONGEST_TEXT: usize = 150;

/// `None` once the pattern has given up.
struct EveryMatch(Option<Vec<Range<usize>>>);

impl Visitor for EveryMatch {
    fn matched(&mut self, _key: u64, range: Range<usize>) -> ControlFlow<()> {
        self.0
            .iter_mut()
            .for_each(|found| found.push(range.clone()));
        ControlFlow::Continue(())
    }

    fn gave_up(&mut self, _key: u64) {
        self.0 = None;
    }
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (source, text) = input.split_once('\n').unwrap_or((input, input));
    let text = &text[..text.floor_char_boundary(LONGEST_TEXT)];
    let keywords = Syntax::python()
        .ignoring_case()
        .dot_matching_newline()
        .at_edges();
    for syntax in [Syntax::python(), keywords, Syntax::pcre().ignoring_case()] {
        match Pattern::new(source, &syntax) {
            Ok(pattern) => compare(pattern, text),
            Err(error) => assert!(source.get(error.span()).is_some(), "{error:?}"),
        }
    }
});

fn compare(pattern: Pattern, text: &str) {
    let want = reference::matches(&pattern, text);
    let mut found = EveryMatch(Some(Vec::new()));
    PatternSet::from_iter([(0, pattern)]).search(text, &mut Budget::for_text(text), &mut found);
    if let Some((found, want)) = found.0.zip(want) {
        assert_eq!(found, want);
    }
}
