//! Decoding for an input that cannot be seen whole.

use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8};

use super::{DecodeError, declared_code_page, guess_code_page, is_mostly_utf8, sniff};

/// Decodes a stream as it arrives, never waiting for more than the rest of a character.
///
/// Line ends are left alone, and so are bad bytes in UTF-8: the reader of the format knows which
/// record they belong to. A [`DecodeError`] arrives as an error of kind `InvalidData`.
pub(crate) struct Utf8Stream<R> {
    source: R,
    mode: Mode,
    /// Read but not yet decoded.
    undecoded: Vec<u8>,
    decoded: io::Cursor<Vec<u8>>,
    declared: Option<&'static Encoding>,
    guessed: Option<&'static str>,
    ended: bool,
}

enum Mode {
    Unsniffed,
    /// Only ASCII so far, which is the same in UTF-8 and in every code page.
    Ascii,
    Utf8,
    Utf16(Decoder),
    CodePage(Decoder),
}

impl<R: Read> Utf8Stream<R> {
    pub(crate) fn new(source: R) -> Self {
        let (undecoded, decoded) = Default::default();
        Self {
            source,
            mode: Mode::Unsniffed,
            undecoded,
            decoded,
            declared: None,
            guessed: None,
            ended: false,
        }
    }

    pub(crate) fn source_mut(&mut self) -> &mut R {
        &mut self.source
    }

    /// The name of the legacy code page, once one has had to be guessed.
    pub(crate) fn guessed(&self) -> Option<&'static str> {
        self.guessed
    }

    /// Moves what can be decoded so far from `undecoded` to `decoded`.
    fn decode(&mut self) -> Result<(), DecodeError> {
        if matches!(self.mode, Mode::Unsniffed) {
            if self.undecoded.len() < 4 && !self.ended {
                return Ok(());
            }
            let (marked, mark_len) = sniff(&self.undecoded)?;
            self.undecoded.drain(..mark_len);
            self.declared = declared_code_page(&self.undecoded);
            self.mode = match marked {
                None => Mode::Ascii,
                Some(encoding) if encoding == UTF_8 => Mode::Utf8,
                Some(encoding) => Mode::Utf16(encoding.new_decoder_without_bom_handling()),
            };
        }
        let mut len = self.undecoded.len();
        if matches!(self.mode, Mode::Ascii | Mode::CodePage(_)) {
            len -= if self.ended {
                0
            } else {
                unfinished_utf8_len(&self.undecoded)
            };
            self.reconsider_mode(len);
        }
        let input = &self.undecoded[..len];
        let output = self.decoded.get_mut();
        output.clear();
        if let Mode::Utf16(decoder) | Mode::CodePage(decoder) = &mut self.mode {
            output.resize(
                decoder
                    .max_utf8_buffer_length(len)
                    .expect("one read is small"),
                0,
            );
            let (_, _, written, _) = decoder.decode_to_utf8(input, output, self.ended);
            output.truncate(written);
        } else {
            output.extend_from_slice(input);
        }
        if matches!(self.mode, Mode::Utf8) {
            output.extend_from_slice(&self.undecoded[len..]);
            len = self.undecoded.len();
        }
        self.decoded.set_position(0);
        self.undecoded.drain(..len);
        Ok(())
    }

    /// A guess is withdrawn when UTF-8 follows, since it may rest on a single damaged line.
    fn reconsider_mode(&mut self, len: usize) {
        let sample = &self.undecoded[..len];
        if sample.is_ascii() {
            return;
        }
        if is_mostly_utf8(sample) {
            self.mode = Mode::Utf8;
        } else if matches!(self.mode, Mode::Ascii) {
            let encoding = self.declared.unwrap_or_else(|| guess_code_page(sample));
            self.guessed = self.declared.is_none().then(|| encoding.name());
            self.mode = Mode::CodePage(encoding.new_decoder_without_bom_handling());
        }
    }
}

impl<R: Read> Read for Utf8Stream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.decoded.read(buffer)?;
            if len > 0 || self.ended || buffer.is_empty() {
                return Ok(len);
            }
            let len = self.source.read(buffer)?;
            match self.mode {
                Mode::Utf8 => return Ok(len),
                Mode::Ascii if self.undecoded.is_empty() && buffer[..len].is_ascii() => {
                    return Ok(len);
                }
                _ => {}
            }
            self.ended = len == 0;
            self.undecoded.extend_from_slice(&buffer[..len]);
            self.decode()
                .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error))?;
        }
    }
}

/// The length of the UTF-8 character that the end of `bytes` cuts short, if it does.
fn unfinished_utf8_len(bytes: &[u8]) -> usize {
    let is_unfinished = |tail: &[u8]| {
        str::from_utf8(tail)
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (1..=bytes.len().min(3))
        .find(|len| is_unfinished(&bytes[bytes.len() - len..]))
        .unwrap_or(0)
}
