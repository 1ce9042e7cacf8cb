use std::io::Read;

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use super::*;

const FRENCH: &str = "pilules bon marché\ncrème à prix réduit\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn streamed(source: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    Utf8Stream::new(source).read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn unicode_is_read_with_or_without_a_mark_wherever_a_read_ends() {
    for text in [FRENCH, "代开发票\n办证刻章\n", "a 😀 b\n"] {
        for saved in [text.to_owned(), format!("\u{feff}{text}")] {
            let forms = [
                utf16(&saved, u16::to_le_bytes),
                utf16(&saved, u16::to_be_bytes),
                saved.into(),
            ];
            for bytes in forms {
                let decoded = decode_all(&bytes).unwrap();
                assert_eq!((&*decoded.text, decoded.guessed), (text, None), "{bytes:?}");
                for cut in 20.min(bytes.len())..=bytes.len() {
                    assert_eq!(
                        streamed(bytes[..cut].chain(&bytes[cut..])),
                        text.as_bytes(),
                        "{cut}"
                    );
                }
            }
        }
    }
}

#[test]
fn code_pages_are_guessed_and_named() {
    let cases = [
        (WINDOWS_1252, FRENCH),
        (WINDOWS_1251, "купить диплом недорого\nонлайн казино\n"),
        (SHIFT_JIS, "激安のブランドコピーを販売しています\n"),
        (GBK, "我们提供代开发票和办理证件的服务\n"),
    ];
    for (encoding, text) in cases {
        let bytes = encoding.encode(text).0;
        let decoded = decode_all(&bytes).unwrap();
        assert_eq!(
            (&*decoded.text, decoded.guessed),
            (text, Some(encoding.name()))
        );
        assert_eq!(streamed(&*bytes), text.as_bytes());
    }
}

#[test]
fn one_bad_line_does_not_garble_the_others() {
    let decoded = decode_all(b"caf\xc3\xa9\r\nplain\r\nbad \xe9\r\n").unwrap();
    assert_eq!(decoded.text, "café\nplain\nbad \u{fffd}\n");
    assert_eq!((decoded.guessed, decoded.damaged_lines), (None, vec![3]));
}

#[test]
fn a_stream_withdraws_its_guess_when_utf8_follows() {
    let source = b"bon march\xe9 ici\n".chain(FRENCH.as_bytes());
    assert_eq!(
        streamed(source),
        format!("bon marché ici\n{FRENCH}").as_bytes()
    );
}

#[test]
fn every_line_end_becomes_a_line_feed() {
    assert_eq!(
        decode_all(b"a\r\nb\rc\r\r\nd\n\re").unwrap().text,
        "a\nb\nc\nd\n\ne"
    );
}

#[test]
fn what_is_not_text_is_refused() {
    let junk: Vec<u8> = (0..2000u32)
        .map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8)
        .collect();
    let cases: [(&[u8], _); 4] = [
        (&junk, DecodeError::Binary),
        (&[0; 64], DecodeError::Binary),
        (b"\x1f\x8b\x08\0", DecodeError::Packed("gzip")),
        (b"\xff\xfe\0\0a\0\0\0", DecodeError::Utf32),
    ];
    for (bytes, want) in cases {
        assert_eq!(decode_all(bytes).unwrap_err(), want);
        let error = Utf8Stream::new(bytes)
            .read_to_end(&mut Vec::new())
            .unwrap_err();
        assert_eq!(error.to_string(), want.to_string());
    }
}
