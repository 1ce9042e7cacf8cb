//! The ways to read a link once its disguises are undone.
//!
//! `http://user@sp%61m.example./` reads as `http://spam.example/`. One link can have several
//! readings, because a list may hold either spelling of an international host, and because a link
//! may carry another in its query. Each reading knows what was undone to get it.

use std::borrow::Cow;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD_INDIFFERENT;
use percent_encoding::percent_decode_str;

use super::browser::{Destination, is_international, is_plain};
use super::host::host_range;
use super::text::address_lens;
use crate::disguise::{Disguise, Disguises};
use crate::undo::words::{self, Guess};

/// How often a link is decoded, and how deep links inside links are followed.
const DEEPEST: usize = 3;
/// Bounds the work that one link can cause.
const MOST_READINGS: usize = 8;
/// How `http` begins in Base64.
const HTTP_IN_BASE64: &str = "aHR0c";

/// A link with some disguises undone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct UndoneUrl {
    pub(crate) url: String,
    pub(crate) disguises: Disguises,
    /// Where it begins in the link, if it is written there as it reads.
    pub(crate) carried_at: Option<usize>,
}

/// None if `url` has no disguise, as nearly none has.
pub(crate) fn readings(url: &str) -> Vec<UndoneUrl> {
    let mut readings = Readings::default();
    readings.read(url, Disguises::NONE, DEEPEST);
    for reading in &mut readings.0 {
        if reading.disguises == Disguise::CarriedLink.into() {
            reading.carried_at = url.find(&reading.url);
        }
    }
    readings.0
}

#[derive(Default)]
struct Readings(Vec<UndoneUrl>);

impl Readings {
    /// Adds the readings of `url`. `inherited` are the disguises that were undone to find it.
    fn read(&mut self, url: &str, inherited: Disguises, depth: usize) {
        if is_plain(url) {
            self.add(url, inherited);
        } else {
            self.read_own(url, inherited);
        }
        // The host is found before anything is decoded, or `%2F` and `%40` could move it.
        let rest = &url[host_range(url).map_or(0, |host| host.end)..];
        for inner in carried(rest).take(MOST_READINGS) {
            if depth > 0 && self.0.len() < MOST_READINGS {
                self.read(&inner, inherited | Disguise::CarriedLink, depth - 1);
            }
        }
    }

    /// Adds those that leave out the links which `url` carries.
    fn read_own(&mut self, url: &str, mut disguises: Disguises) {
        let Some(read) = Destination::of(url) else {
            let plain = decoded(url, &mut disguises);
            return self.add_with_plain_letters(&plain, disguises);
        };
        disguises |= read.disguises;
        let rest = decoded(&read.rest, &mut disguises);
        let host = decoded(&read.host, &mut disguises);
        let mut add = |host: &str, is_as_written: bool| {
            let spelling = if is_as_written {
                Disguises::NONE
            } else {
                Disguise::Punycode.into()
            };
            self.add_with_plain_letters(
                &format!("{}{host}{rest}", read.scheme),
                disguises | spelling,
            );
        };
        if !is_international(&host) {
            return add(&host, true);
        }
        // A list may hold either spelling.
        let is_in_punycode = url.to_ascii_lowercase().contains(&*host);
        add(&idna::domain_to_unicode(&host).0, !is_in_punycode);
        add(&host, is_in_punycode);
    }

    fn add_with_plain_letters(&mut self, url: &str, disguises: Disguises) {
        self.add(url, disguises);
        let plain = words::undo(url, Guess::Likelier);
        let undone = plain.disguises_around(0..plain.text().len());
        self.add(plain.text(), disguises | undone);
    }

    fn add(&mut self, url: &str, disguises: Disguises) {
        let is_wanted = !disguises.is_empty() && self.0.len() < MOST_READINGS;
        if is_wanted && self.0.iter().all(|known| known.url != url) {
            self.0.push(UndoneUrl {
                url: url.into(),
                disguises,
                carried_at: None,
            });
        }
    }
}

/// `text` without its percent-encoding, which may be several layers deep.
fn decoded<'a>(text: &'a str, disguises: &mut Disguises) -> Cow<'a, str> {
    let mut text = Cow::from(text);
    for _ in 0..DEEPEST {
        if !text.contains('%') {
            break;
        }
        // It comes back borrowed if there was nothing to decode.
        let Cow::Owned(plain) = percent_decode_str(&text).decode_utf8_lossy() else {
            break;
        };
        *disguises |= Disguise::PercentEncoding;
        text = plain.into();
    }
    text
}

/// The links in the path and query of another.
fn carried(rest: &str) -> impl Iterator<Item = String> {
    // A link is plain, percent-encoded or in Base64, and each leaves one of these.
    let may_carry = rest.contains('%') || rest.contains("//") || rest.contains(HTTP_IN_BASE64);
    let most_parts = if may_carry { usize::MAX } else { 0 };
    rest.split('&').take(most_parts).filter_map(carried_in)
}

/// The link in one parameter of a query.
fn carried_in(part: &str) -> Option<String> {
    let plain = decoded(part, &mut Disguises::default());
    if let Some(scheme) = web_scheme_in(&plain) {
        let len = address_lens(&plain[scheme.end..]).last()?;
        return Some(plain[scheme.start..scheme.end + len].to_owned());
    }
    let start = plain.find(HTTP_IN_BASE64)?;
    let ends_base64 = |c: char| !c.is_ascii_alphanumeric() && !"+/-_".contains(c);
    let encoded = plain[start..].split(ends_base64).next()?;
    // Either alphabet of Base64 may have been used.
    let url_safe = encoded.replace('+', "-").replace('/', "_");
    let bytes = URL_SAFE_NO_PAD_INDIFFERENT.decode(url_safe).ok()?;
    String::from_utf8(bytes).ok()
}

/// Where the first `http://` or `https://` is, in any case.
fn web_scheme_in(text: &str) -> Option<Range<usize>> {
    text.match_indices("://").find_map(|(colon, _)| {
        let is_at = |scheme: &&str| {
            text.get(colon.wrapping_sub(scheme.len())..colon)
                .is_some_and(|found| found.eq_ignore_ascii_case(scheme))
        };
        ["https", "http"]
            .into_iter()
            .find(is_at)
            .map(|scheme| colon - scheme.len()..colon + "://".len())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Disguise::*;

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
            (
                "http://a.test/2013/http://b.test/",
                "http://b.test/",
                &[CarriedLink],
            ),
            (
                r"https:\\pills.test\a",
                "https://pills.test/a",
                &[BrowserSpelling],
            ),
            ("http:pills.test", "http://pills.test", &[BrowserSpelling]),
            (
                "https://pills.test:443/a?b",
                "https://pills.test/a?b",
                &[BrowserSpelling],
            ),
            (
                "//pills.test/a/%2E%2e/./b",
                "//pills.test/b",
                &[BrowserSpelling],
            ),
            (
                "http://0xCB.0.0161.7/",
                "http://203.0.113.7/",
                &[NumericHost],
            ),
            ("http://3405803783", "http://203.0.113.7", &[NumericHost]),
            (
                "http://ｐills.test/",
                "http://pills.test/",
                &[StyledLetters],
            ),
        ];
        for &(url, want, disguises) in cases {
            let readings = readings(url);
            let found = readings.iter().find(|reading| reading.url == want);
            assert_eq!(
                found.map(|reading| reading.disguises.to_vec()),
                Some(disguises.into()),
                "{readings:?}"
            );
        }
        for url in [
            "https://pills.test/a?b=100%",
            "HTTP://A.test?b=/./c",
            "//a.test:81/é",
            "http://203.0.113.7",
            "mailto:me@a.test",
            "#top",
        ] {
            assert_eq!(readings(url), [], "{url}");
        }
    }
}
