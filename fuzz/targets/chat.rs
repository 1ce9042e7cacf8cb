//! A line of chat. The parser is private and its crate brings two databases, so its file is included.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/moderation/src/commands/parse.rs"]
mod parse;

/// Stands in for the one type that the parser takes from its crate.
mod reports {
    pub struct FeedbackKind;

    impl std::str::FromStr for FeedbackKind {
        type Err = ();

        fn from_str(word: &str) -> Result<Self, ()> {
            ["k", "f", "tp", "tpu", "fp"]
                .contains(&word.trim_end_matches('-'))
                .then_some(Self)
                .ok_or(())
        }
    }
}

use parse::{Line, Target};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for is_reply in [false, true] {
        match parse::line(text, is_reply) {
            Some(Line::Command { name, argument, .. }) => {
                assert!(!name.contains(char::is_whitespace) && text.trim_end().ends_with(argument));
            }
            Some(Line::Reply { to, word, comment }) => {
                assert!(parse::is_reply_word(word) && comment != Some(""));
                assert!(is_reply || to != Target::Replied);
            }
            Some(Line::Shortcuts(words)) => assert!(words.len() <= parse::MOST_SHORTCUTS + 1),
            None => {}
        }
    }
});
