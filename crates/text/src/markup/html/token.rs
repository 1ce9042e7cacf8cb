//! The pieces that HTML is cut into.

use std::ops::Range;

/// A stretch of HTML.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token<'a> {
    /// What it is.
    pub kind: TokenKind<'a>,
    /// Where it is, angle brackets included.
    pub span: Range<usize>,
}

/// What a token is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenKind<'a> {
    /// `<a>`.
    StartTag {
        /// In the case that it was written in.
        name: &'a str,
        /// Its attributes that lead somewhere. A repeated one is given each time.
        addresses: Vec<Address>,
    },
    /// `</a>`.
    EndTag {
        /// In the case that it was written in.
        name: &'a str,
    },
    /// Also whatever else browsers skip, such as `<!DOCTYPE html>` and `<?php ?>`.
    Comment,
    /// Text, with its character references as they were written.
    Text,
    /// The content of an element such as `<script>` or `<textarea>`, in which `<` opens no tag.
    RawText,
}

/// Where the value of an attribute that holds a URL is, without its quotes.
pub type Address = Range<usize>;

pub(super) fn holds_address(element: &str, attribute: &[u8]) -> bool {
    let is = |name: &str| attribute.eq_ignore_ascii_case(name.as_bytes());
    is("href")
        || is("src")
        || is("xlink:href")
        || is("formaction")
        || (is("action") && element.eq_ignore_ascii_case("form"))
}
