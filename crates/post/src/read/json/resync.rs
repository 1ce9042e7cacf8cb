//! Finds the next post after a broken one, when quotes and brackets can no longer be trusted.
//!
//! Layout is all there is to go by: the next post is on the next line, or is indented no deeper
//! than the broken one, or in an array follows `},`.

use crate::read::position::is_line_end;

/// Which signs of the next post to trust.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Resume {
    /// Whatever begins the next line, as in JSON Lines.
    NextLine,
    /// A brace that begins a line.
    LeadingBrace,
    /// That, or the brace in `},{"`.
    NextElement,
    /// The end of an array's element that has no brackets or quotes, such as `null`.
    AfterScalar,
}

pub(super) struct Resync {
    resume: Resume,
    /// The column that the broken post began in.
    column: usize,
    /// The white space that began this line.
    indent: usize,
    line_is_blank: bool,
    /// The last two bytes that were not white space.
    previous: [u8; 2],
}

impl Resync {
    pub(super) fn new(resume: Resume, column: usize) -> Self {
        Self {
            resume,
            column,
            indent: 0,
            line_is_blank: false,
            previous: [0; 2],
        }
    }

    /// The offset to go on from, or else how much of `bytes` was passed over.
    pub(super) fn find(&mut self, bytes: &[u8]) -> Result<usize, usize> {
        for (at, byte) in bytes.iter().enumerate() {
            match (self.resume, byte) {
                (Resume::NextLine | Resume::AfterScalar, b'\n' | b'\r') => return Ok(at),
                (Resume::AfterScalar, b',' | b']' | b'{') => return Ok(at),
                (_, b'\n' | b'\r') => {
                    self.indent = 0;
                    self.line_is_blank = true;
                }
                (_, b' ' | b'\t') => self.indent += usize::from(self.line_is_blank),
                _ => {
                    if *byte == b'{' && self.indent <= self.column {
                        if self.line_is_blank {
                            return Ok(at);
                        }
                        if self.resume == Resume::NextElement && self.previous == *b"}," {
                            match bytes.get(at + 1) {
                                None => return Err(at),
                                Some(next) if *next == b'"' || is_line_end(next) => return Ok(at),
                                Some(_) => {}
                            }
                        }
                    }
                    self.previous = [self.previous[1], *byte];
                    self.line_is_blank = false;
                }
            }
        }
        Err(bytes.len())
    }
}
