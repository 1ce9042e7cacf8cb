use super::Disguise::*;
use super::*;

fn undo(body: &str) -> Option<(String, Vec<Disguise>)> {
    let written = markup::as_written(body, BodyFormat::Html);
    let undone = Undone::of(body, Some(BodyFormat::Html), &written, &[])?;
    Some((
        undone.text.text().into(),
        undone.around(&(0..body.len())).to_vec(),
    ))
}

#[test]
fn disguises_in_text_are_undone() {
    let cases: &[(&str, &str, &[Disguise])] = &[
        (
            "𝐜𝐡𝐞𝐚𝐩 ｐｉｌｌｓ．ｔｅｓｔ ⓝⓞⓦ 🅱🅴🆃 ʟᴏᴀɴ",
            "cheap pills.test now bet loan",
            &[StyledLetters],
        ),
        ("сasіnо СІALIS lοαn", "casino CIALIS loan", &[LookAlikes]),
        (
            "быстрый кpeдит и ceкс",
            "быстрый кредит и секс",
            &[LookAlikes],
        ),
        (
            "lo\u{2060}a\u{e0041}n\u{200d}.test",
            "loan.test",
            &[Invisibles],
        ),
        (
            "l\u{351}\u{34a}o\u{301}an b\u{336}e\u{336}t",
            "loan bet",
            &[StackedMarks],
        ),
        (
            "<b>ja</b><x>ck<!-- - -->p&#111;<i>t</i>",
            "<b>jackpot</i>",
            &[Markup],
        ),
        (
            "pills<b>.</b>test 202<i> 555</i>-01",
            "pills.test 202 555-01",
            &[Markup],
        ),
        (
            "с<b></b>𝐚\u{2062}sh",
            "cash",
            &[StyledLetters, LookAlikes, Invisibles, Markup],
        ),
    ];
    for &(body, text, disguises) in cases {
        assert_eq!(undo(body), Some((text.into(), disguises.into())), "{body}");
    }
}

#[test]
fn ordinary_writing_is_left_alone() {
    let cases = [
        "café, 1ª, x², Brand™ and 5 µm",
        "cafe\u{301} Vie\u{323}\u{302}t",
        "сор and ροζ",
        "हिन्दी ที่นี่",
        "你好，世界！用Python写",
        "I ❤\u{fe0f} 👩\u{200d}💻 🇩🇪",
        "<li>pay</li><li>day</li> pay<br>day <b>pay</b> <i>day</i>.",
        "pay&lt;b&gt;day, a<b and c",
    ];
    for body in cases {
        assert_eq!(undo(body), None, "{body}");
    }
}

#[test]
fn links_are_read_as_a_browser_or_a_redirector_would() {
    let cases: &[(&str, &str, &[Disguise])] = &[
        (
            "http://%70ills.test/%2561",
            "http://pills.test/a",
            &[PercentEncoding],
        ),
        (
            "http://XN--bcher-kva.test/",
            "http://bücher.test/",
            &[Punycode],
        ),
        (
            "http://bücher.test/",
            "http://xn--bcher-kva.test/",
            &[Punycode],
        ),
        (
            "http://xn--pple-43d.test/",
            "http://apple.test/",
            &[LookAlikes, Punycode],
        ),
        (
            "http://pills。test./a.",
            "http://pills.test/a.",
            &[DotLookAlikes, FinalDot],
        ),
        (
            "http://good.test%2F:x@pills.test:81/",
            "http://pills.test:81/",
            &[UserInfo],
        ),
        (
            "http://hop.test/?a=1&u=https%3A%2F%2Fx%40pills.test&b=2",
            "https://pills.test",
            &[UserInfo, CarriedLink],
        ),
        (
            "http://hop.test/?u=a1aHR0cDovL3BpbGxzLnRlc3Qv",
            "http://pills.test/",
            &[CarriedLink],
        ),
        (
            "/out?u=http%3a//pills.test",
            "http://pills.test",
            &[CarriedLink],
        ),
    ];
    for &(url, want, disguises) in cases {
        let readings = link::readings(url);
        let found = readings.iter().find(|reading| reading.url == want);
        assert_eq!(
            found.map(|reading| reading.disguises.to_vec()),
            Some(disguises.into()),
            "{readings:?}"
        );
    }
    for url in [
        "https://pills.test/a?b=100%",
        "http://a.test/2013/http://b.test/",
        "mailto:me@a.test",
        "#top",
    ] {
        assert_eq!(link::readings(url), [], "{url}");
    }
}
