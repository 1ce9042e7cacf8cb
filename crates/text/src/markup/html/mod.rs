//! Cuts HTML into tags, comments and text where a browser would, as ranges of the source.
//!
//! `html5gum` decides where they are. But nearly all HTML that sites make is text between tags such as
//! `<a href="…">`, which `plain` reads several times faster. It gives way to the library for good at the
//! first thing that it is unsure of, and a property test holds the two together.
//!
//! There is one departure from the standard: a tag that the end of the input cuts off is still a
//! tag, since the page around a post would close it.

mod context;
mod plain;
mod standard;
#[cfg(test)]
mod tests;
mod token;

pub use token::{Token, TokenKind};

/// The tokens of `html`. Their spans follow each other and cover all of it.
pub fn tokens(html: &str) -> impl Iterator<Item = Token<'_>> {
    let mut at = 0;
    let mut rest = None;
    std::iter::from_fn(move || {
        if rest.is_none() && at < html.len() {
            if let Some(token) = plain::token_at(html, at) {
                at = token.span.end;
                return Some(token);
            }
            rest = Some(standard::tokens_from(html, at));
        }
        rest.as_mut()?.next()
    })
}
