//! The ways to read a link once its disguises are undone.
//!
//! `http://user@sp%61m.example./` reads as `http://spam.example/`. One link can have several
//! readings, because a list may hold either spelling of an international host, and because a link
//! may carry another in its query. Each reading knows what was undone to get it.

use std::borrow::Cow;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD_INDIFFERENT;
use percent_encoding::percent_decode_str;

use super::{Disguise, Disguises, words};
use crate::links::host_range;

/// How often a link is decoded, and how deep links inside links are followed.
const DEEPEST: usize = 3;
/// Bounds the work that one link can cause.
const MOST_READINGS: usize = 8;
/// The longest that a label of a host can be. Decoding punycode takes quadratic time.
const LONGEST_LABEL: usize = 63;
/// Browsers take these for a dot in a host.
const DOTS: [char; 5] = ['\u{3002}', '\u{ff0e}', '\u{ff61}', '\u{2024}', '\u{fe52}'];
/// How `http` begins in Base64.
const HTTP_IN_BASE64: &str = "aHR0c";

/// A link with some disguises undone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub url: String,
    pub disguises: Disguises,
}

/// None if `url` has no disguise, as nearly none has.
pub fn readings(url: &str) -> Vec<Reading> {
    let mut readings = Vec::new();
    read(url, Disguises::NONE, DEEPEST, &mut readings);
    readings
}

/// Adds the readings of `url`. `disguises` are those that were undone to find it.
fn read(url: &str, mut disguises: Disguises, depth: usize, readings: &mut Vec<Reading>) {
    let mut add = |url: &str, disguises: Disguises| {
        let is_wanted = !disguises.is_empty() && readings.len() < MOST_READINGS;
        if is_wanted && readings.iter().all(|known| known.url != url) {
            readings.push(Reading {
                url: url.into(),
                disguises,
            });
        }
    };
    // The host is found before anything is decoded, or `%2F` and `%40` could move it.
    let place = host_range(url).unwrap_or(0..0);
    let scheme = &url[..place.start];
    let host = &url[place.clone()];
    let rest = &url[place.end..];
    // A carried link does not take on the disguises of this one's own host and path.
    let inherited = disguises;
    let scheme = match scheme.find('@').and(scheme.find("//")) {
        Some(slashes) => {
            disguises.add(Disguise::UserInfo);
            &scheme[..slashes + "//".len()]
        }
        None => scheme,
    };
    let host = plain_host(host, &mut disguises);
    let plain_rest = decoded(rest, &mut disguises);

    if !disguises.is_empty() || !host.is_ascii() || has_punycode(&host) || !plain_rest.is_ascii() {
        let mut add_spelling = |host: &str, spelling: Disguises| {
            let url = format!("{scheme}{host}{plain_rest}");
            let mut disguises = disguises;
            disguises.add(spelling);
            add(&url, disguises);
            let (plain, places) = words::undo(&url);
            for place in &places {
                disguises.add(place.disguises);
            }
            add(plain.text(), disguises);
        };
        add_spelling(&host, Disguises::NONE);
        if let Some(other) = respelled(&host) {
            add_spelling(&other, Disguise::Punycode.into());
        }
    }
    if depth > 0 {
        for inner in carried(rest).take(MOST_READINGS) {
            let mut disguises = inherited;
            if inner.is_encoded {
                disguises.add(Disguise::CarriedLink);
            }
            read(&inner.url, disguises, depth - 1, readings);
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
        disguises.add(Disguise::PercentEncoding);
        text = plain.into();
    }
    text
}

fn plain_host<'a>(host: &'a str, disguises: &mut Disguises) -> Cow<'a, str> {
    let mut host = decoded(host, disguises);
    if !host.is_ascii() && host.contains(DOTS) {
        disguises.add(Disguise::DotLookAlikes);
        host = host.replace(DOTS, ".").into();
    }
    if host.ends_with('.') {
        disguises.add(Disguise::FinalDot);
        host = host.trim_end_matches('.').to_owned().into();
    }
    host
}

fn has_punycode(host: &str) -> bool {
    host.as_bytes()
        .windows(4)
        .any(|four| four.eq_ignore_ascii_case(b"xn--"))
}

/// An international host in Unicode if it is in punycode, and the other way round.
fn respelled(host: &str) -> Option<String> {
    let to_unicode = has_punycode(host);
    let respell = |label: &str| match label.strip_prefix("xn--") {
        _ if label.chars().count() > LONGEST_LABEL => None,
        Some(encoded) => idna::punycode::decode_to_string(encoded),
        None if to_unicode || label.is_ascii() => None,
        None => idna::punycode::encode_str(label).map(|encoded| format!("xn--{encoded}")),
    };
    let host = host.to_lowercase();
    let labels: Vec<_> = host
        .split('.')
        .map(|label| respell(label).unwrap_or_else(|| label.into()))
        .collect();
    let respelled = labels.join(".");
    (respelled != host).then_some(respelled)
}

/// A link inside another.
struct Carried {
    url: String,
    /// Whether it had to be decoded to be seen as a link.
    is_encoded: bool,
}

/// The links in the path and query of another.
fn carried(rest: &str) -> impl Iterator<Item = Carried> {
    // A link is plain, percent-encoded or in Base64, and each leaves one of these.
    let may_carry = rest.contains('%') || rest.contains("//") || rest.contains(HTTP_IN_BASE64);
    let most_parts = if may_carry { usize::MAX } else { 0 };
    rest.split('&').take(most_parts).filter_map(carried_in)
}

/// The link in one parameter of a query.
fn carried_in(part: &str) -> Option<Carried> {
    let plain = decoded(part, &mut Disguises::default());
    if let Some(start) = url_start(&plain) {
        return Some(Carried {
            url: plain[start..].to_owned(),
            is_encoded: url_start(part).is_none(),
        });
    }
    let start = plain.find(HTTP_IN_BASE64)?;
    let ends_base64 = |c: char| !c.is_ascii_alphanumeric() && !"+/-_".contains(c);
    let encoded = plain[start..].split(ends_base64).next()?;
    // Either alphabet of Base64 may have been used.
    let url_safe = encoded.replace('+', "-").replace('/', "_");
    let bytes = URL_SAFE_NO_PAD_INDIFFERENT.decode(url_safe).ok()?;
    let url = String::from_utf8(bytes).ok()?;
    Some(Carried {
        url,
        is_encoded: true,
    })
}

/// Where the first `http://` or `https://` begins, in any case.
fn url_start(text: &str) -> Option<usize> {
    text.match_indices("://").find_map(|(colon, _)| {
        let is_at = |scheme: &&str| {
            text.get(colon.wrapping_sub(scheme.len())..colon)
                .is_some_and(|found| found.eq_ignore_ascii_case(scheme))
        };
        ["https", "http"]
            .into_iter()
            .find(is_at)
            .map(|scheme| colon - scheme.len())
    })
}
