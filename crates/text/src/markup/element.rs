//! What each element of HTML does to the text around it and in it.

use super::html::{self, TokenKind};

/// How an element is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    /// It parts nothing. Browsers take an unknown element for this.
    Inline,
    Link,
    InlineCode,
    LineBreak,
    Block,
    CodeBlock,
    Quote,
    Image,
    /// Something else that takes room in a line, such as a video.
    Object,
    /// Its content is not shown.
    Hidden,
}

impl Element {
    #[rustfmt::skip]
    pub(crate) fn named(name: &str) -> Self {
        let mut buffer = [0; "blockquote".len()];
        let Some(lower) = buffer.get_mut(..name.len()) else {
            return Self::Inline;
        };
        lower.copy_from_slice(name.as_bytes());
        lower.make_ascii_lowercase();
        match &*lower {
            b"a" => Self::Link,
            b"code" | b"kbd" | b"math" => Self::InlineCode,
            b"br" => Self::LineBreak,
            b"pre" | b"listing" | b"plaintext" | b"textarea" | b"xmp" => Self::CodeBlock,
            b"blockquote" => Self::Quote,
            b"img" => Self::Image,
            b"audio" | b"canvas" | b"embed" | b"iframe" | b"input" | b"object" | b"svg" | b"video" => {
                Self::Object
            }
            b"noembed" | b"noframes" | b"noscript" | b"script" | b"style" | b"title" => Self::Hidden,
            b"address" | b"article" | b"aside" | b"body" | b"button" | b"caption" | b"center" | b"dd"
            | b"details" | b"dialog" | b"dir" | b"div" | b"dl" | b"dt" | b"fieldset" | b"figcaption"
            | b"figure" | b"footer" | b"form" | [b'h', b'1'..=b'6'] | b"head" | b"header" | b"hgroup"
            | b"hr" | b"html" | b"legend" | b"li" | b"main" | b"menu" | b"nav" | b"ol" | b"option"
            | b"p" | b"q" | b"search" | b"section" | b"select" | b"summary" | b"table" | b"tbody" | b"td"
            | b"tfoot" | b"th" | b"thead" | b"tr" | b"ul" => Self::Block,
            _ => Self::Inline,
        }
    }

    fn parts_text(self) -> bool {
        !matches!(self, Self::Inline | Self::Link | Self::InlineCode)
    }
}

/// A tag or a comment.
pub(crate) struct Tag {
    pub(crate) len: usize,
    /// Whether the text on either side of it runs together.
    pub(crate) is_inline: bool,
}

/// The tag or comment that `text` begins with.
pub(crate) fn leading_tag(text: &str) -> Option<Tag> {
    let opens = |next: &u8| next.is_ascii_alphabetic() || b"/!".contains(next);
    text.strip_prefix('<')?.bytes().next().filter(opens)?;
    let token = html::tokens(text).next()?;
    let is_inline = match token.kind {
        TokenKind::StartTag { name, .. } | TokenKind::EndTag { name } => {
            !Element::named(name).parts_text()
        }
        TokenKind::Comment => true,
        TokenKind::Text | TokenKind::RawText => return None,
    };
    Some(Tag {
        len: token.span.end,
        is_inline,
    })
}
