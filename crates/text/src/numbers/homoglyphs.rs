//! Characters that are written in place of digits. They are the ones that SmokeDetector reads so,
//! since its lists were made against them.

use unicode_normalization::UnicodeNormalization;

use super::Digits;

/// Blocks that count up: the first code point, the last, the first value and the step.
const COUNTING: [(u32, u32, u32, u32); 17] = [
    (0x2070, 0x2079, 0, 1),
    (0x2080, 0x2089, 0, 1),
    (0x2460, 0x2473, 1, 1),
    (0x2474, 0x2487, 1, 1),
    (0x2488, 0x249b, 1, 1),
    (0x24eb, 0x24f4, 11, 1),
    (0x24f5, 0x24fe, 1, 1),
    (0x2776, 0x277f, 1, 1),
    (0x2780, 0x2789, 1, 1),
    (0x278a, 0x2793, 1, 1),
    (0x3248, 0x324f, 10, 10),
    (0x3251, 0x325f, 21, 1),
    (0x3280, 0x3289, 1, 1),
    (0x32b1, 0x32bf, 36, 1),
    (0xff10, 0xff19, 0, 1),
    (0x1f101, 0x1f10a, 0, 1),
    (0x1fbf0, 0x1fbf9, 0, 1),
];

/// The digits that `c`, which is not itself an ASCII digit, can be read as.
#[inline]
pub(super) fn digits_of(c: char) -> Option<Digits> {
    let value = match c {
        'O' | 'o' => 0,
        'I' | 'l' | '|' => 1,
        'S' => 5,
        _ => return if c.is_ascii() { None } else { beyond_ascii(c) },
    };
    Some(Digits { value, len: 1 })
}

fn beyond_ascii(c: char) -> Option<Digits> {
    let plain = || [c].into_iter().nfkc().collect::<String>();
    let value = match c as u32 {
        // Fractions and mathematical digits.
        0xbc..=0xbe | 0x2150..=0x215e | 0x2189 | 0x1d7ce..=0x1d7ff => {
            return Some(Digits::of(&plain()));
        }
        0x1d400..=0x1d7cb => match &*plain() {
            "O" | "o" | "\u{39f}" | "\u{3bf}" | "\u{3c3}" => 0,
            "I" | "l" | "\u{399}" => 1,
            _ => return None,
        },
        code => by_look(code).or_else(|| {
            let &(first, _, value, step) = COUNTING
                .iter()
                .find(|block| (block.0..=block.1).contains(&code))?;
            Some(value + (code - first) * step)
        })?,
    };
    Some(Digits {
        value: value.into(),
        len: value.max(1).ilog10() as usize + 1,
    })
}

/// The digits of other scripts go by their look too: an Arabic five is a zero.
fn by_look(code: u32) -> Option<u32> {
    Some(match code {
        0xd8
        | 0x39f
        | 0x3bf
        | 0x3c3
        | 0x41e
        | 0x43e
        | 0x555
        | 0x585
        | 0x5e1
        | 0x647
        | 0x665
        | 0x6be
        | 0x6c1
        | 0x6d5
        | 0x6f5
        | 0x7c0
        | 0x966
        | 0x9e6
        | 0xa66
        | 0xae6
        | 0xb20
        | 0xb66
        | 0xbe6
        | 0xc02
        | 0xc66
        | 0xc82
        | 0xce6
        | 0xd02
        | 0xd20
        | 0xd66
        | 0xd82
        | 0xe50
        | 0xed0
        | 0x101d
        | 0x1040
        | 0x10ff
        | 0x12d0
        | 0x1d0f
        | 0x1d11
        | 0x2134
        | 0x2205
        | 0x2298
        | 0x24ea
        | 0x24ff
        | 0x2c9e..=0x2c9f
        | 0x2d54
        | 0x3007
        | 0xa4f3
        | 0xab3d
        | 0xfba6..=0xfbad
        | 0xfee9..=0xfeec
        | 0xff2f
        | 0xff4f
        | 0x10292
        | 0x102ab
        | 0x10404
        | 0x1042c
        | 0x104a0
        | 0x104c2
        | 0x104ea
        | 0x10516
        | 0x110f0
        | 0x11136
        | 0x114d0
        | 0x118b5
        | 0x118c8
        | 0x118d7
        | 0x118e0
        | 0x1e950
        | 0x1ee24
        | 0x1ee64
        | 0x1ee84
        | 0x1f100
        | 0x1f10b..=0x1f10c => 0,
        0xb9
        | 0x196
        | 0x1c0
        | 0x399
        | 0x406
        | 0x4c0
        | 0x5c0
        | 0x5d5
        | 0x5df
        | 0x627
        | 0x661
        | 0x6f1
        | 0x7ca
        | 0x16c1
        | 0x2110..=0x2111
        | 0x2113
        | 0x215f..=0x2160
        | 0x2170
        | 0x217c
        | 0x2223
        | 0x23fd
        | 0x2c92
        | 0x2d4f
        | 0xa4f2
        | 0xfe8d..=0xfe8e
        | 0xff29
        | 0xff4c
        | 0xffe8
        | 0x1028a
        | 0x10309
        | 0x10320
        | 0x16f28
        | 0x1e8c7
        | 0x1e951..=0x1e952
        | 0x1ee00
        | 0x1ee80 => 1,
        0xb2 | 0x1a7 | 0x3e8..=0x3e9 | 0x577 | 0x14bf | 0xa644 | 0xa6ef | 0xa75a => 2,
        0xb3
        | 0x1b7
        | 0x21c
        | 0x3f6
        | 0x417
        | 0x498..=0x499
        | 0x4de..=0x4e1
        | 0x4ec..=0x4ed
        | 0x15f1
        | 0x1d08
        | 0x1d1f
        | 0x1d23
        | 0x1d32
        | 0x1d94
        | 0x1d9a
        | 0x1dbe
        | 0x2ccc
        | 0xa76a
        | 0xa7ab
        | 0x118ca
        | 0x16f3b
        | 0x1d206 => 3,
        0x4b6..=0x4b7 | 0x4cb..=0x4cc | 0x96b | 0xaeb | 0x13ce | 0xa78d | 0x118af => 4,
        0x1bc | 0x405 | 0x118bb => 5,
        0x3ec..=0x3ed | 0x431 | 0x13ee | 0x2cd2 | 0x118d5 => 6,
        0x104d2 | 0x118c6 | 0x1d212 => 7,
        0x222..=0x223 | 0x9ea | 0xa6a | 0xb03 | 0x1031a | 0x1e8cb => 8,
        0x9ed | 0xa67 | 0xb68 | 0xd6d | 0x1564 | 0x2cca | 0xa76e | 0x1113d | 0x118ac | 0x118cc
        | 0x118d6 => 9,
        0x2161 | 0x2171 => 11,
        0x2162 | 0x2172 => 111,
        _ => return None,
    })
}
