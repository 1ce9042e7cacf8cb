//! Finds where a JSON value ends without parsing it.
//!
//! This checks just enough grammar to notice a lost quote or bracket early. Otherwise one post that
//! was cut short would swallow all that follow it.

use memchr::memchr3;

use crate::read::position::is_line_end;

/// One bit of `Extent::arrays` for each level.
pub(super) const MAX_DEPTH: u32 = u128::BITS;

/// How a look at some more bytes ended. Offsets count from the first of those bytes.
pub(super) enum Progress {
    /// The value goes on. Look again from this offset once there is more.
    Unfinished(usize),
    /// The value ends just before this offset.
    Complete(usize),
    /// The byte at this offset cannot be there.
    Broken(usize),
    /// The bracket at this offset is past [`MAX_DEPTH`].
    TooDeep(usize),
}

/// The state of a look through one object, array or string.
#[derive(Default)]
pub(super) struct Extent {
    depth: u32,
    /// For each open bracket, from the innermost, whether it is an array's.
    arrays: u128,
    in_string: bool,
    /// The last byte outside strings that was not white space.
    previous: u8,
}

impl Extent {
    /// Whether the last thing seen was a comma.
    pub(super) fn is_after_comma(&self) -> bool {
        !self.in_string && self.previous == b','
    }

    pub(super) fn advance(&mut self, bytes: &[u8]) -> Progress {
        let mut at = 0;
        loop {
            if self.in_string {
                match string_end(&bytes[at..]) {
                    Ok(len) if is_line_end(&bytes[at + len]) => return Progress::Broken(at + len),
                    Ok(len) => at += len + 1,
                    Err(len) => return Progress::Unfinished(at + len),
                }
                self.in_string = false;
                if self.depth == 0 {
                    return Progress::Complete(at);
                }
            }
            let Some(&byte) = bytes.get(at) else {
                return Progress::Unfinished(at);
            };
            match byte {
                b' ' | b'\t' | b'\n' | b'\r' => {
                    at += 1;
                    continue;
                }
                b':' | b',' => {}
                b'}' | b']' if self.in_array() != (byte == b']') => return Progress::Broken(at),
                b'}' | b']' if self.depth == 1 => return Progress::Complete(at + 1),
                b'}' | b']' => {
                    self.depth -= 1;
                    self.arrays >>= 1;
                }
                // A value has just ended, and only the marks above can follow one.
                _ if matches!(self.previous, b'"' | b'}' | b']') => return Progress::Broken(at),
                b'"' => self.in_string = true,
                b'{' | b'[' if !self.expects_value() => return Progress::Broken(at),
                b'{' | b'[' if self.depth == MAX_DEPTH => return Progress::TooDeep(at),
                b'{' | b'[' => {
                    self.depth += 1;
                    self.arrays = self.arrays << 1 | u128::from(byte == b'[');
                }
                _ => {}
            }
            self.previous = byte;
            at += 1;
        }
    }

    fn in_array(&self) -> bool {
        self.arrays & 1 == 1
    }

    fn expects_value(&self) -> bool {
        self.depth == 0
            || matches!(self.previous, b':' | b'[')
            || self.previous == b',' && self.in_array()
    }
}

/// The offset of the closing quote or of a line end, or else how much can be passed over without
/// parting a backslash from what it escapes.
fn string_end(bytes: &[u8]) -> Result<usize, usize> {
    let is_escaped = |at: usize| {
        let backslashes = bytes[..at].iter().rev().take_while(|&&byte| byte == b'\\');
        backslashes.count() % 2 == 1
    };
    let mut from = 0;
    while let Some(found) = memchr3(b'"', b'\n', b'\r', &bytes[from..]) {
        let at = from + found;
        if bytes[at] != b'"' || !is_escaped(at) {
            return Ok(at);
        }
        from = at + 1;
    }
    Err(bytes.len() - usize::from(is_escaped(bytes.len())))
}
