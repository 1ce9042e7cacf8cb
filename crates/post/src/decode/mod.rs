//! Turns files into UTF-8, however people saved them.
//!
//! A byte-order mark is believed. Without one, UTF-16 is told by its zero bytes, and a legacy code
//! page is guessed only if the text is not mostly UTF-8: one bad line must not garble the others.

mod stream;
#[cfg(test)]
mod tests;

pub(crate) use stream::Utf8Stream;

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// How much of a file's start decides whether it is text at all.
const SNIFFED_BYTES: usize = 4096;
/// How much text a code page is guessed from. The detector is slow, and settles long before this.
const GUESSED_BYTES: usize = 256 << 10;

/// Why a file is not text that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    /// It is no text at all.
    #[error("this is binary data, not text")]
    Binary,
    /// It is an archive of this kind.
    #[error("this is a {0} file; unpack it first")]
    Packed(&'static str),
    /// It is a document that only Office opens.
    #[error("this is an old or a locked Office file; save it as .xlsx or CSV, without a password")]
    Office,
    /// It is text in an encoding that nobody means to use.
    #[error("this is UTF-32; save it as UTF-8")]
    Utf32,
}

/// A whole file as text.
#[derive(Debug)]
pub struct Decoded<'a> {
    /// The text, with no byte-order mark and with `\n` for every line end.
    pub text: Cow<'a, str>,
    /// The name of the legacy code page, if one had to be guessed.
    pub guessed: Option<&'static str>,
    /// The lines, from 1, where U+FFFD stands for bytes that could not be decoded.
    pub damaged_lines: Vec<u32>,
}

/// Decodes a whole file. Clean UTF-8 is not copied.
pub fn decode_all(bytes: &[u8]) -> Result<Decoded<'_>, DecodeError> {
    let (marked, mark_len) = sniff(bytes)?;
    let bytes = &bytes[mark_len..];
    let guessed = (marked.is_none() && !is_mostly_utf8(bytes)).then(|| guess_code_page(bytes));
    let (text, damaged) = marked
        .or(guessed)
        .unwrap_or(UTF_8)
        .decode_without_bom_handling(bytes);
    let text = unify_line_ends(text);
    let damaged_lines = if damaged {
        let lines = (1..).zip(text.lines());
        lines
            .filter(|(_, line)| line.contains(char::REPLACEMENT_CHARACTER))
            .map(|(n, _)| n)
            .collect()
    } else {
        Vec::new()
    };
    Ok(Decoded {
        text,
        guessed: guessed.map(Encoding::name),
        damaged_lines,
    })
}

/// The encoding that [`decode_all`] reads a file in, and the length of its byte-order mark.
pub fn encoding_of(bytes: &[u8]) -> Result<(&'static Encoding, usize), DecodeError> {
    let (marked, mark_len) = sniff(bytes)?;
    let unmarked = || {
        if is_mostly_utf8(bytes) {
            UTF_8
        } else {
            guess_code_page(bytes)
        }
    };
    Ok((marked.unwrap_or_else(unmarked), mark_len))
}

/// `text` with a line feed for each line end.
pub fn unify_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    if !text.contains('\r') {
        return text;
    }
    // CR CR LF is what a Windows file becomes when it is converted for Windows once more.
    Cow::Owned(
        text.replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n"),
    )
}

/// The encoding that a file's first bytes prove, if any, and the length of its byte-order mark.
fn sniff(head: &[u8]) -> Result<(Option<&'static Encoding>, usize), DecodeError> {
    let head = &head[..head.len().min(SNIFFED_BYTES)];
    match head {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(DecodeError::Utf32),
        [0x1f, 0x8b, ..] => return Err(DecodeError::Packed("gzip")),
        [b'P', b'K', 3, 4, ..] => return Err(DecodeError::Packed("zip")),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return Err(DecodeError::Office),
        [b'7', b'z', 0xbc, 0xaf, ..] => return Err(DecodeError::Packed("7z")),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => return Err(DecodeError::Packed("bzip2")),
        [0xfd, b'7', b'z', b'X', ..] => return Err(DecodeError::Packed("xz")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(DecodeError::Packed("zstd")),
        _ => {}
    }
    if let Some((encoding, mark_len)) = Encoding::for_bom(head) {
        return Ok((Some(encoding), mark_len));
    }
    let utf16 = unmarked_utf16(head);
    let binary = match utf16 {
        Some(encoding) => is_binary(encoding.decode_without_bom_handling(head).0.as_bytes()),
        None => is_binary(head),
    };
    if binary {
        Err(DecodeError::Binary)
    } else {
        Ok((utf16, 0))
    }
}

/// Even a Chinese list has ASCII line ends, and in UTF-16 each comes with a zero byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = head.as_chunks::<2>();
    // White space decides the byte order, since common ideographs such as U+4E00 are letters backwards.
    let evidence = |from_bytes: fn([u8; 2]) -> u16| {
        let narrow = || {
            units
                .iter()
                .filter_map(|&unit| u8::try_from(from_bytes(unit)).ok())
        };
        (
            narrow().filter(u8::is_ascii_whitespace).count(),
            narrow().filter(u8::is_ascii_graphic).count(),
        )
    };
    let little = evidence(u16::from_le_bytes);
    let big = evidence(u16::from_be_bytes);
    let (encoding, (spaces, graphics)) = if little >= big {
        (UTF_16LE, little)
    } else {
        (UTF_16BE, big)
    };
    let ascii = spaces + graphics;
    (ascii >= 2 && ascii * 16 >= units.len()).then_some(encoding)
}

/// A tenth of random bytes are control codes. Text may have a stray one.
fn is_binary(head: &[u8]) -> bool {
    let controls = head
        .iter()
        .filter(|byte| matches!(byte, 0..=8 | 0x0e..=0x1a | 0x1c..=0x1f))
        .count();
    controls >= 3 && controls * 32 > head.len()
}

/// Whether no more lines are broken UTF-8 than prove to be UTF-8. In a legacy code page hardly any
/// line with a non-ASCII character is valid by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return true;
    }
    let lines = bytes
        .split(|byte| matches!(byte, b'\n' | b'\r'))
        .filter(|line| !line.is_ascii());
    lines
        .map(|line| if is_utf8_line(line) { 1 } else { -1 })
        .sum::<i64>()
        >= 0
}

/// A whole file can be one line, so a line may have some damage. In double-byte code pages up to a
/// third of the sequences are valid UTF-8 by chance.
fn is_utf8_line(line: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in line.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= 3 * invalid
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // The detector needs the letters before the first non-ASCII byte, but not pages of them.
    let sample = &bytes[Encoding::ascii_valid_up_to(bytes).saturating_sub(16)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample[..sample.len().min(GUESSED_BYTES)], false);
    detector.guess(None, Utf8Detection::Deny)
}

/// The code page that an XML declaration names. Editors change the encoding and leave the
/// declaration, so it counts only for text that is not UTF-8.
fn declared_code_page(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let after_key = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let encoding = Encoding::for_label(
        after_key
            .split(|byte| matches!(byte, b'"' | b'\''))
            .nth(1)?,
    )?;
    (encoding != UTF_8 && encoding.is_ascii_compatible()).then_some(encoding)
}
