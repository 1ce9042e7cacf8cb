//! The ways to read a link once its disguises are undone.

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    pub(crate) url: String,
    pub(crate) disguises: Disguises,
}

/// None if `url` has no disguise, as nearly none has.
pub(crate) fn readings(url: &str) -> Vec<Reading> {
    let mut readings = Vec::new();
    read(url, Disguises::NONE, DEEPEST, &mut readings);
    readings
}

fn read(url: &str, mut disguises: Disguises, depth: usize, readings: &mut Vec<Reading>) {
    let mut add = |url: &str, disguises: Disguises| {
        if !disguises.is_empty()
            && readings.len() < MOST_READINGS
            && readings.iter().all(|known| known.url != url)
        {
            readings.push(Reading {
                url: url.into(),
                disguises,
            });
        }
    };
    // The host is found before anything is decoded, or `%2F` and `%40` could move it.
    let (scheme, host, rest) = match host_range(url) {
        Some(host) => (&url[..host.start], &url[host.clone()], &url[host.end..]),
        None => ("", "", url),
    };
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
        let other_spelling = respelled(&host).map(|host| (host, Disguise::Punycode.into()));
        for (host, spelling) in [(host.to_string(), Disguises::NONE)]
            .into_iter()
            .chain(other_spelling)
        {
            let url = format!("{scheme}{host}{plain_rest}");
            let mut disguises = disguises;
            disguises.add(spelling);
            add(&url, disguises);
            let (plain, places) = words::undo(&url);
            places.iter().for_each(|&(_, kinds)| disguises.add(kinds));
            add(plain.text(), disguises);
        }
    }
    if depth > 0 {
        for (inner, is_encoded) in carried(rest).take(MOST_READINGS) {
            let mut disguises = inherited;
            disguises.add(if is_encoded {
                Disguise::CarriedLink.into()
            } else {
                Disguises::NONE
            });
            read(&inner, disguises, depth - 1, readings);
        }
    }
}

fn decoded<'a>(text: &'a str, disguises: &mut Disguises) -> Cow<'a, str> {
    let mut text = Cow::from(text);
    for _ in 0..DEEPEST {
        let Some(Cow::Owned(plain)) = text
            .contains('%')
            .then(|| percent_decode_str(&text).decode_utf8_lossy())
        else {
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
    Some(labels.join(".")).filter(|respelled| *respelled != host)
}

/// The links in the path and query of another, each with whether it was encoded.
fn carried(rest: &str) -> impl Iterator<Item = (String, bool)> {
    let may_carry = rest.contains('%') || rest.contains("//") || rest.contains(HTTP_IN_BASE64);
    rest.split('&')
        .take(if may_carry { usize::MAX } else { 0 })
        .filter_map(|part| {
            let plain = decoded(part, &mut Disguises::default());
            if let Some(start) = url_start(&plain) {
                return Some((plain[start..].to_owned(), url_start(part).is_none()));
            }
            let encoded = &plain[plain.find(HTTP_IN_BASE64)?..];
            let encoded = encoded
                .split(|c: char| !c.is_ascii_alphanumeric() && !"+/-_".contains(c))
                .next()?;
            let bytes = URL_SAFE_NO_PAD_INDIFFERENT
                .decode(encoded.replace('+', "-").replace('/', "_"))
                .ok()?;
            Some((String::from_utf8(bytes).ok()?, true))
        })
}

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
