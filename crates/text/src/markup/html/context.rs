//! The part of HTML's tree construction that decides how the input is cut into tokens.
//!
//! `<style>` holds raw text in HTML, but tags in SVG and MathML. So a tokenizer must know where those
//! begin and end. The standard's whole tree builder would know, but takes quadratic time on deep nesting.
//! This follows its rules for foreign content, and takes the HTML around that to be well nested.

use html5gum::State;

/// Elements deeper than this are not remembered. Browsers stop nesting there too.
const DEEPEST: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Namespace {
    Html,
    Svg,
    MathMl,
}

struct OpenElement {
    name: Vec<u8>,
    namespace: Namespace,
    /// Whether the tags in it are read as HTML.
    holds_html: bool,
}

/// A start tag, as far as it matters here.
#[derive(Default)]
pub(super) struct StartTag {
    /// In lower case.
    pub(super) name: Vec<u8>,
    pub(super) is_self_closing: bool,
    /// Whether it has `color`, `face` or `size`.
    pub(super) has_font_attribute: bool,
    /// Whether its `encoding` is HTML's or XHTML's.
    pub(super) has_html_encoding: bool,
}

#[derive(Default)]
pub(super) struct Context {
    /// Innermost last.
    open: Vec<OpenElement>,
}

/// Whether what follows this start tag in HTML is cut in another way.
pub(super) fn changes_tokens(name: &[u8]) -> bool {
    matches!(name, b"svg" | b"math") || raw_state(name).is_some()
}

/// Scripts are taken to be on, as they are for nearly every reader.
fn raw_state(name: &[u8]) -> Option<State> {
    match name {
        b"textarea" | b"title" => Some(State::RcData),
        b"style" | b"xmp" | b"iframe" | b"noembed" | b"noframes" | b"noscript" => {
            Some(State::RawText)
        }
        b"script" => Some(State::ScriptData),
        b"plaintext" => Some(State::PlainText),
        _ => None,
    }
}

impl Context {
    /// Whether the innermost element is of SVG or MathML, where `<![CDATA[` begins text.
    pub(super) fn is_foreign(&self) -> bool {
        self.open
            .last()
            .is_some_and(|element| element.namespace != Namespace::Html)
    }

    /// Gives the state in which the element's content is read, unless that is the usual one.
    pub(super) fn start(&mut self, tag: &StartTag) -> Option<State> {
        if leaves_foreign_content(tag) {
            self.leave_foreign_content();
        }
        let name = &*tag.name;
        let namespace = match self.open.last() {
            Some(parent) if parent.name == b"annotation-xml" && name == b"svg" => Namespace::Svg,
            Some(parent) if !parent.holds_html => parent.namespace,
            _ if name == b"svg" => Namespace::Svg,
            _ if name == b"math" => Namespace::MathMl,
            _ => Namespace::Html,
        };
        let (is_empty, holds_html) = match namespace {
            Namespace::Html => (is_void(name), true),
            Namespace::Svg => (
                tag.is_self_closing,
                matches!(name, b"foreignobject" | b"desc" | b"title"),
            ),
            Namespace::MathMl => (
                tag.is_self_closing,
                matches!(name, b"mi" | b"mo" | b"mn" | b"ms" | b"mtext")
                    || (name == b"annotation-xml" && tag.has_html_encoding),
            ),
        };
        if !is_empty {
            if self.open.len() == DEEPEST {
                self.open.drain(..DEEPEST / 2);
            }
            self.open.push(OpenElement {
                name: name.into(),
                namespace,
                holds_html,
            });
        }
        raw_state(name).filter(|_| namespace == Namespace::Html)
    }

    /// `name` is in lower case.
    pub(super) fn end(&mut self, name: &[u8]) {
        if matches!(name, b"p" | b"br") {
            self.leave_foreign_content();
        }
        // An end tag closes foreign elements up to the first of HTML, and from there on only those
        // of HTML, unless a foreign element that holds HTML is in the way.
        let mut has_passed_html = false;
        let mut is_fenced = false;
        for (depth, element) in self.open.iter().enumerate().rev() {
            let is_html = element.namespace == Namespace::Html;
            has_passed_html |= is_html;
            if has_passed_html && is_fenced {
                return;
            }
            if element.name == name && is_html == has_passed_html {
                return self.open.truncate(depth);
            }
            is_fenced |= !is_html && (element.holds_html || element.name == b"annotation-xml");
        }
    }

    fn leave_foreign_content(&mut self) {
        while self.open.pop_if(|element| !element.holds_html).is_some() {}
    }
}

fn leaves_foreign_content(tag: &StartTag) -> bool {
    #[rustfmt::skip]
    let is_only_html = matches!(&*tag.name,
        b"b" | b"big" | b"blockquote" | b"body" | b"br" | b"center" | b"code" | b"dd" | b"div" | b"dl"
        | b"dt" | b"em" | b"embed" | [b'h', b'1'..=b'6'] | b"head" | b"hr" | b"i" | b"img" | b"li"
        | b"listing" | b"menu" | b"meta" | b"nobr" | b"ol" | b"p" | b"pre" | b"ruby" | b"s" | b"small"
        | b"span" | b"strong" | b"strike" | b"sub" | b"sup" | b"table" | b"tt" | b"u" | b"ul" | b"var");
    is_only_html || (tag.name == b"font" && tag.has_font_attribute)
}

/// Also the elements that a page has opened already, whose tags in a post open nothing.
#[rustfmt::skip]
fn is_void(name: &[u8]) -> bool {
    matches!(name,
        b"area" | b"base" | b"br" | b"col" | b"embed" | b"hr" | b"img" | b"input" | b"link" | b"meta"
        | b"source" | b"track" | b"wbr" | b"html" | b"head" | b"body")
}
