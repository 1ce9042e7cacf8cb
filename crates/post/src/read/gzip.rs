//! Unpacks an input if its first bytes say that it is gzip.
//!
//! A pipe has no name to go by. A small file can unpack to a vast one, so the ratio is watched
//! while it is read.

use std::io::{self, BufRead, BufReader, Read, Take};

use flate2::bufread::MultiGzDecoder;

/// Posts shrink to a third or so, and repetitive archives to a hundredth. Deflate ends at 1,032.
pub(super) const MAX_RATIO: u64 = 250;
/// This much may be unpacked at any ratio.
pub(super) const FREE_BYTES: u64 = 16 << 20;
/// The first read passes through this buffer, and the encoding is told from it.
const BUFFER_BYTES: usize = 64 << 10;

pub(super) enum Unpacked<R> {
    /// The source is `None` once it has proved empty, and while it moves to another variant.
    Unsniffed(Option<BufReader<R>>),
    Plain(BufReader<R>),
    /// `Take` is here to count the packed bytes.
    Gzip {
        decoder: Box<MultiGzDecoder<Take<BufReader<R>>>>,
        unpacked: u64,
    },
}

impl<R: Read> Unpacked<R> {
    pub(super) fn new(source: R) -> Self {
        Self::Unsniffed(Some(BufReader::with_capacity(BUFFER_BYTES, source)))
    }

    /// Up to `limit` bytes of the source, if it is a zip file and nothing has been read yet.
    pub(super) fn take_zip(&mut self, limit: u64) -> io::Result<Option<Vec<u8>>> {
        let Self::Unsniffed(slot) = self else {
            return Ok(None);
        };
        let Some(source) = slot else { return Ok(None) };
        let head = loop {
            match source.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                head => break head?,
            }
        };
        if head.starts_with(b"PK\x03\x04") {
            let mut packed = Vec::new();
            source.take(limit).read_to_end(&mut packed)?;
            return Ok(Some(packed));
        }
        // A terminal would wait for its end a second time.
        if head.is_empty() {
            *slot = None;
        }
        Ok(None)
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Unsniffed(slot) => {
                let head = slot.as_mut().map_or(Ok(&[][..]), BufReader::fill_buf)?;
                // A pipe may have brought only the first byte so far.
                let is_gzip = matches!(head, [0x1f] | [0x1f, 0x8b, ..]);
                if head.is_empty() {
                    return Ok(0);
                }
                let Some(source) = slot.take() else {
                    return Ok(0);
                };
                *self = if is_gzip {
                    Self::Gzip {
                        decoder: Box::new(MultiGzDecoder::new(source.take(u64::MAX))),
                        unpacked: 0,
                    }
                } else {
                    Self::Plain(source)
                };
                self.read(buffer)
            }
            Self::Plain(source) => source.read(buffer),
            Self::Gzip { decoder, unpacked } => {
                let len = decoder.read(buffer).map_err(reword)?;
                *unpacked += len as u64;
                let packed = u64::MAX - decoder.get_ref().limit();
                if *unpacked > FREE_BYTES && *unpacked / MAX_RATIO > packed {
                    return Err(io::Error::other(format!(
                        "the gzip data grows past the limit of {MAX_RATIO} times its size; if you trust it, unpack it first"
                    )));
                }
                Ok(len)
            }
        }
    }
}

fn reword(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut short"),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
            io::Error::other(format!("the gzip data is damaged: {error}"))
        }
        _ => error,
    }
}
