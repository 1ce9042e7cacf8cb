//! The words that an author chose: no markup, quotation, code, link or label of a form.
//!
//! One rough pass serves every format. The scanner's readers are exact, but cost more than intake can spare.

/// In bytes, markup included.
const MOST_READ: usize = 6 << 10;
/// In bytes, up to its colon.
const LONGEST_LABEL: usize = 48;

/// What starts a stretch that is passed over, and what ends it. The first that fits counts.
const PASSED_OVER: [(&str, &str); 16] = [
    ("<blockquote", "</blockquote>"),
    ("<aside", "</aside>"),
    ("<pre", "</pre>"),
    ("<code", "</code>"),
    ("<h1", "</h1>"),
    ("<h2", "</h2>"),
    ("<h3", "</h3>"),
    ("<h4", "</h4>"),
    ("<!--", "-->"),
    ("[quote", "[/quote]"),
    ("[QUOTE", "[/QUOTE]"),
    ("[code", "[/code]"),
    ("[ ]", "\n"),
    ("[x]", "\n"),
    ("```", "```"),
    ("{{", "}}"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece<'a> {
    /// Letters. In a script without spaces, it is a whole clause.
    Word(&'a str),
    /// From a digit to the last that follows it closely.
    Digits(&'a str),
    Link,
    /// The end of a sentence or of a line.
    Stop,
}

pub(crate) fn read<'a>(text: &'a str, mut visit: impl FnMut(Piece<'a>)) {
    let text = &text[..text.floor_char_boundary(MOST_READ)];
    let bytes = text.as_bytes();
    let mut at = 0;
    let mut starts_line = true;
    while let Some(&byte) = bytes.get(at) {
        if byte == b' ' {
            at += 1;
            continue;
        }
        let rest = &text[at..];
        if starts_line && let Some(len) = form_or_quote(rest) {
            at += len;
            starts_line = false;
            continue;
        }
        at += match byte {
            b'a'..=b'z' | b'A'..=b'Z' | 0x80.. => {
                starts_line = false;
                let len = letters(rest);
                if rest[len..].starts_with("://") || rest.starts_with("www.") {
                    visit(Piece::Link);
                    rest.bytes()
                        .position(|byte| byte <= b' ' || b"<)]".contains(&byte))
                        .unwrap_or(rest.len())
                } else if len > 0 {
                    visit(Piece::Word(&rest[..len]));
                    len
                } else {
                    rest.ceil_char_boundary(1)
                }
            }
            b'0'..=b'9' => {
                let run = rest
                    .bytes()
                    .take_while(|byte| byte.is_ascii_digit() || b" -.()".contains(byte));
                let digits = rest[..run.count()].trim_end_matches([' ', '-', '.', '(', ')']);
                visit(Piece::Digits(digits));
                digits.len()
            }
            b'<' | b'[' | b'`' | b'{' => {
                let len = markup(rest);
                if rest.starts_with("<a ") {
                    visit(Piece::Link);
                } else if ["<p", "<li", "<br", "<div"]
                    .iter()
                    .any(|block| rest.starts_with(block))
                {
                    starts_line = true;
                    visit(Piece::Stop);
                }
                len
            }
            b'&' => {
                rest.bytes()
                    .take(8)
                    .position(|byte| byte == b';')
                    .unwrap_or(0)
                    + 1
            }
            b'\n' | b'.' | b'!' | b'?' | b':' => {
                starts_line = byte == b'\n';
                visit(Piece::Stop);
                1
            }
            _ => 1,
        };
    }
}

/// The length of the letters at the start.
fn letters(text: &str) -> usize {
    let ascii = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    if text.as_bytes().get(ascii).is_none_or(u8::is_ascii) {
        return ascii;
    }
    text.find(|c: char| !c.is_alphabetic())
        .unwrap_or(text.len())
}

/// The length of the markup at the start, with what it hides.
fn markup(text: &str) -> usize {
    if let Some((start, end)) = PASSED_OVER
        .iter()
        .find(|(start, _)| text.starts_with(start))
    {
        return text[start.len()..]
            .find(end)
            .map_or(text.len(), |at| start.len() + at + end.len());
    }
    match text.as_bytes() {
        [b'<', b'/' | b'a'..=b'z' | b'A'..=b'Z', ..] => {
            text.find('>').map_or(text.len(), |at| at + 1)
        }
        _ => 1,
    }
}

/// The length of the quotation, heading or label at the start of a line.
fn form_or_quote(text: &str) -> Option<usize> {
    if ["<", "\n"].iter().any(|start| text.starts_with(start)) {
        let bold = text
            .strip_prefix("<strong>")
            .or_else(|| text.strip_prefix("<b>"))?;
        let len = bold.find('<').filter(|&len| len <= 2 * LONGEST_LABEL)?;
        return Some(text.len() - bold.len() + len);
    }
    if [">", "&gt;", "# ", "##", "=="]
        .iter()
        .any(|start| text.starts_with(start))
    {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    if let Some(bold) = text.strip_prefix("**") {
        return bold
            .find("**")
            .filter(|&len| len <= 2 * LONGEST_LABEL)
            .map(|len| len + 4);
    }
    let end = text
        .bytes()
        .take(LONGEST_LABEL)
        .position(|byte| matches!(byte, b':' | b'\n' | b'<' | b'.'))?;
    (text[end..].starts_with(':') && !text[end..].starts_with("://")).then_some(end + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_authors_own_words_are_read() {
        let cases = [
            (
                "<p>one <a href='//x.test'>two</a></p><blockquote>no</blockquote>&amp; três",
                "one two três",
            ),
            ("> no\none ```no``` http://no.test/no two", "one two"),
            (
                "### No\n**No no** one\nNo no: two\n- [x] no\n{{no}}",
                "one two",
            ),
            ("one — 1 < two <pre>no", "one two"),
        ];
        for (text, want) in cases {
            let mut words = Vec::new();
            read(text, |piece| {
                words.extend(if let Piece::Word(word) = piece {
                    Some(word)
                } else {
                    None
                })
            });
            assert_eq!(words.join(" "), want);
        }
    }
}
