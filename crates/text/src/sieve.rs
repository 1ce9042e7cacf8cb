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
    while let Some(window) = bytes.get(at - 1..)?.first_chunk() {
        if let Some(offset) = first_in(window, &test) {
            return Some(at + offset);
        }
        at += CHUNK;
    }
    let rest = &bytes[at - 1..];
    let mut window = [0; CHUNK + 2];
    window[..rest.len()].copy_from_slice(rest);
    first_in(&window, &test)
        .map(|offset| at + offset)
        .filter(|&found| found < bytes.len())
}

/// Counting from the second byte of `window`.
#[inline(always)]
fn first_in(window: &[u8; CHUNK + 2], test: &impl Fn(u8, u8, u8) -> bool) -> Option<usize> {
    let mut results = [0; CHUNK];
    for (at, result) in results.iter_mut().enumerate() {
        *result = u8::from(test(window[at], window[at + 1], window[at + 2]));
    }
    let words: [u64; CHUNK / 8] =
        std::array::from_fn(|word| u64::from_le_bytes(results.as_chunks().0[word]));
    // Most chunks have none, and take this one branch.
    if words.iter().fold(0, |any, word| any | word) == 0 {
        return None;
    }
    let first = words.iter().position(|&word| word != 0)?;
    Some(8 * first + words[first].trailing_zeros() as usize / 8)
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
