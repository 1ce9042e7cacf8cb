//! A text with each of its bytes as a character of its own, which is how MediaWiki's patterns see it.
//!
//! The engine matches characters, while PCRE without its Unicode option matches bytes. So `é`, which
//! is the bytes C3 A9, is given to the engine as `Ã©`. Entries are widened the same way, and `.`
//! then takes one byte, as it does on a wiki. ASCII needs no copy.

use std::borrow::Cow;
use std::ops::Range;

pub(super) struct ByteText<'a> {
    original: &'a str,
    text: Cow<'a, str>,
    /// Where in `text` each byte beyond ASCII is. Those take two bytes there.
    widened: Vec<usize>,
}

impl<'a> ByteText<'a> {
    pub(super) fn new(original: &'a str) -> Self {
        if original.is_ascii() {
            return Self {
                original,
                text: original.into(),
                widened: Vec::new(),
            };
        }
        let text: String = original.bytes().map(char::from).collect();
        let widened = text
            .char_indices()
            .filter(|(_, c)| !c.is_ascii())
            .map(|(at, _)| at)
            .collect();
        Self {
            original,
            text: text.into(),
            widened,
        }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The whole characters of the original that `range` of the text touches.
    pub(super) fn original_range(&self, range: Range<usize>) -> Range<usize> {
        let narrow = |at: usize| at - self.widened.partition_point(|&wide| wide < at);
        let start = self.original.floor_char_boundary(narrow(range.start));
        let end = self.original.ceil_char_boundary(narrow(range.end));
        start..end
    }
}
