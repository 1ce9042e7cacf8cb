//! A guess at how rarely a literal occurs in posts. It steers choices; it never changes a result.

/// The surprise of each letter from `a` to `z` after the letter of the row, as a hex digit that counts
/// two thirds of a bit. Measured on the letters of Stack Exchange posts, most of them in English.
const LETTER_PAIRS: [&[u8; 26]; 27] = [
    b"b767ca8c8e9574d8c55498be8e", // a
    b"59ab3bec5be5ad5ce7895bbf7f", // b
    b"4b8c5cf46f77dc3ce7a57fdfbf", // c
    b"578749a94cd99959b7667b8f9f", // d
    b"6866789a7ed77588a456a9899e", // e
    b"598a55bb5fe8ab4aa5857dad8f", // f
    b"599a49855ee69859b6767d9faf", // g
    b"3bac2cec4febab5cd9a7aebf9f", // h
    b"8a67888cdfa77359c844c8bbfb", // i
    b"5bac3bcc9ababa4bba7a2ccdcd", // j
    b"688b29ba4ed9a67aca669d9f8f", // k
    b"59963aac5fc5bb69cb777aaf5f", // l
    b"489c3bcc5feb7b55dc787eaf8f", // m
    b"6975595b6d99a95acb549aaf9e", // n
    b"9887a69a8ea76487e476597ecf", // o
    b"5cbb4cd76fe5be47f4776dbfbf", // p
    b"acaecdedafebcddbc7cc1eddff", // q
    b"59873aab5fa98959c8669baf7f", // r
    b"597959b75da99957ba637c7faf", // s
    b"599a5ac34fe9ab5ad7768d8c9f", // t
    b"67786b8c7cc565b7f554ccbcdf", // u
    b"4dde1fff4fdcdd5dfbbdcdffdf", // v
    b"4baa4ce43ffab85cd998bf9fcf", // w
    b"485a6aba5dcaaa64a984aba99d", // x
    b"677778986cc87837a8559b7fbe", // y
    b"479a2baa4cc99b6aba98aaaa86", // z
    b"597758976eb78668c6657a9c9e", // anything else
];

/// Pieces of URLs and markup that are common however long they are.
const BOILERPLATE: &[&str] = &[
    "https://",
    "http://",
    "https",
    "http",
    "www.",
    "www",
    ".com",
    "com",
    ".org",
    "<a href=\"",
    "a href=\"",
    "ahref",
    "href",
    "</a>",
    "<p>",
    "</p>",
    "nofollow",
    "noreferrer",
    "blockquote",
    "strong",
    "code",
];

/// Tenths of a bit of surprise at `byte` after `previous`.
pub(crate) fn of_byte(previous: u8, byte: u8) -> u32 {
    match byte {
        b'a'..=b'z' => {
            let row = LETTER_PAIRS[usize::from(previous.wrapping_sub(b'a')).min(26)];
            let digit = char::from(row[usize::from(byte - b'a')]);
            // From two thirds of a bit to tenths.
            digit.to_digit(16).unwrap_or(0) * 20 / 3
        }
        b' ' => 20,
        b'0'..=b'9' if previous.is_ascii_digit() => 35,
        b'<' | b'>' | b'/' | b'.' | b',' | b'\n' | b'"' => 50,
        b'0'..=b'9' | b'-' | b':' | b'=' | b'\'' | b'(' | b')' => 75,
        0x80.. => 50,
        _ => 125,
    }
}

/// Tenths of a bit of surprise at finding `literal` at a given place in a view.
pub(crate) fn of(mut literal: &[u8]) -> u32 {
    let mut rarity = 0;
    let mut previous = 0;
    while let Some(&first) = literal.first() {
        let boilerplate = BOILERPLATE
            .iter()
            .find(|piece| piece.as_bytes()[0] == first && literal.starts_with(piece.as_bytes()));
        // Whole words are more common than their pairs of letters suggest.
        let damping = if rarity > 100 { 6 } else { 10 };
        let surprise = match boilerplate {
            Some(_) => 105,
            None => of_byte(previous, first),
        };
        rarity += surprise * damping / 10;
        let (read, rest) = literal.split_at(boilerplate.map_or(1, |piece| piece.len()));
        previous = read[read.len() - 1];
        literal = rest;
    }
    rarity
}
