//! Finds the next byte of interest in a text, many bytes at a time.
//!
//! Every post is looked through for spacing, single letters, digits and dots. Byte by byte, those
//! passes would together take as long as the search for all entries.

/// As many as the vector instructions of any processor take in one or two steps.
const CHUNK: usize = 32;

/// The first position from `from` on that passes `test`, which is given the bytes before it, at it and
/// after it. Beyond the text they are 0. `test` should not branch, or it is not vectorised.
#[inline(always)]
pub(crate) fn find(text: &str, from: usize, test: impl Fn(u8, u8, u8) -> bool) -> Option<usize> {
    let bytes = text.as_bytes();
    let passes = |at: usize| {
        let byte_at = |at: usize| bytes.get(at).copied().unwrap_or(0);
        test(byte_at(at.wrapping_sub(1)), bytes[at], byte_at(at + 1))
    };
    // The first byte has none before it to load, and in a dense text it is often the answer.
    if from < bytes.len() && passes(from) {
        return Some(from);
    }
    let mut at = from + 1;
    while let Some(window) = bytes
        .get(at - 1..)
        .and_then(<[u8]>::first_chunk::<{ CHUNK + 2 }>)
    {
        let results: [u8; CHUNK] =
            std::array::from_fn(|i| u8::from(test(window[i], window[i + 1], window[i + 2])));
        for eight in results.as_chunks().0 {
            let passed = u64::from_le_bytes(*eight);
            if passed != 0 {
                return Some(at + passed.trailing_zeros() as usize / 8);
            }
            at += eight.len();
        }
    }
    (at..bytes.len()).find(|&at| passes(at))
}

/// As the method of `u8`, without its branches.
#[inline(always)]
pub(crate) fn is_letter(byte: u8) -> bool {
    (byte | 0x20).wrapping_sub(b'a') < 26
}

/// As the method of `u8`, without its branches.
#[inline(always)]
pub(crate) fn is_digit(byte: u8) -> bool {
    byte.wrapping_sub(b'0') < 10
}

/// Whether a character beyond ASCII begins with `byte`.
#[inline(always)]
pub(crate) fn is_lead(byte: u8) -> bool {
    byte >= 0xc0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_is_found_with_its_neighbours_wherever_it_is() {
        for len in 1..3 * CHUNK {
            for at in 0..len {
                let text = format!("{}x{}", "a".repeat(at), "b".repeat(len - at - 1));
                let test = |before, byte, after| before <= b'a' && byte == b'x' && after != b'a';
                for from in 0..=len {
                    assert_eq!(find(&text, from, test), (from <= at).then_some(at));
                }
            }
        }
    }
}
