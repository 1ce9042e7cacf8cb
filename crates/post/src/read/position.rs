//! Counts lines, whichever way they end.

use memchr::memchr2_iter;

/// A place in the input. Both numbers count from 0, and the column counts bytes.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    pub(super) line: u64,
    pub(super) column: usize,
    after_return: bool,
}

impl Position {
    pub(super) fn advance(&mut self, bytes: &[u8]) {
        let mut line_start = 0;
        for at in memchr2_iter(b'\n', b'\r', bytes) {
            let ends_crlf = bytes[at] == b'\n' && self.after_return && at == line_start;
            self.line += u64::from(!ends_crlf);
            self.column = 0;
            self.after_return = bytes[at] == b'\r';
            line_start = at + 1;
        }
        self.column += bytes.len() - line_start;
        self.after_return &= line_start == bytes.len();
    }
}

pub(super) fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
