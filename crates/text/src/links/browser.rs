//! A URL as a browser reads it, by the `url` crate's parser of the WHATWG standard.
//!
//! The parser gives only the result. What it undid is worked out here, by comparing that with what was written.

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
use url::{Host, Position, Url};

use super::ends::DOT_LOOK_ALIKES;
use super::host::host_range;
use crate::disguise::{Disguise, Disguises};

/// In bytes, with room for percent-encoding. Punycode takes quadratic time, and DNS allows 253.
const LONGEST_HOST: usize = 2048;

/// Where a URL leads, in three parts that make a URL again.
#[derive(Debug)]
pub(super) struct Destination<'a> {
    /// With its slashes.
    pub(super) scheme: String,
    /// In lower case and in punycode, unless browsers refuse it.
    pub(super) host: String,
    /// The port, path, query and fragment, still percent-encoded.
    pub(super) rest: Cow<'a, str>,
    /// What was undone. Punycode and the encoding of the rest are not counted.
    pub(super) disguises: Disguises,
}

impl<'a> Destination<'a> {
    /// `None` if `url` has no host.
    pub(super) fn of(url: &'a str) -> Option<Self> {
        let place = host_range(url)?;
        let before_host = &url[..place.start];
        let written_host = percent_decode_str(&url[place.clone()]).decode_utf8_lossy();
        let scheme_len = before_host
            .find([':', '/', '\\'])
            .filter(|&at| url[at..].starts_with(':'));
        let scheme = format!("{}//", &url[..scheme_len.map_or(0, |len| len + 1)]);

        let mut disguises = Disguises::NONE;
        let mut note = |applies: bool, disguise: Disguise| {
            if applies {
                disguises |= disguise;
            }
        };
        let has_user = before_host.ends_with('@');
        note(has_user, Disguise::UserInfo);
        note(
            !has_user && before_host != scheme,
            Disguise::BrowserSpelling,
        );
        note(written_host.len() != place.len(), Disguise::PercentEncoding);
        note(
            written_host.contains(DOT_LOOK_ALIKES),
            Disguise::DotLookAlikes,
        );
        let dotted = written_host.replace(DOT_LOOK_ALIKES, ".");
        let mut host = dotted.trim_end_matches('.').to_lowercase();
        note(dotted.ends_with('.'), Disguise::FinalDot);

        let mut rest = Cow::from(&url[place.end..]);
        if place.len() <= LONGEST_HOST
            && let Some(parsed) = parse(url)
        {
            let parsed_host = parsed
                .host_str()?
                .trim_end_matches('.')
                .to_ascii_lowercase();
            match parsed.host()? {
                Host::Ipv4(_) | Host::Ipv6(_) => note(parsed_host != host, Disguise::NumericHost),
                Host::Domain(_) => note(
                    parsed_host != host && !is_international(&parsed_host),
                    Disguise::StyledLetters,
                ),
            }
            // The host of a scheme that browsers do not know is only percent-encoded.
            if parsed.is_special() {
                host = parsed_host;
            }
            if !is_only_encoded(&rest, &parsed) {
                note(true, Disguise::BrowserSpelling);
                rest = parsed[Position::AfterHost..].to_owned().into();
            }
        }
        Some(Self {
            scheme,
            host,
            rest,
            disguises,
        })
    }
}

/// `url` as a browser reads it, if its slashes, port or path are then other than written.
pub fn respelled(url: &str) -> Option<String> {
    if is_plain(url) {
        return None;
    }
    let Destination {
        scheme,
        host,
        rest,
        disguises,
    } = Destination::of(url)?;
    disguises
        .has(Disguise::BrowserSpelling)
        .then(|| format!("{scheme}{host}{rest}"))
}

/// The host that a browser goes to, in lower case and punycode, without a final dot.
pub fn host_of(url: &str) -> Option<String> {
    if is_plain(url) {
        return Some(url[host_range(url)?].to_ascii_lowercase());
    }
    Some(Destination::of(url)?.host)
}

/// Whether a browser surely reads `url` as it is written. Nearly all links are so, and are spared the parser.
pub(super) fn is_plain(url: &str) -> bool {
    let Some(address) = url
        .strip_prefix("https://")
        .or_else(|| url.strip_prefix("http://"))
    else {
        return false;
    };
    let is_in_host = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-');
    let (host, rest) = address.split_at(address.bytes().take_while(is_in_host).count());
    let last_label = host.rsplit('.').next().unwrap_or(host);
    // Without an early exit this test is vectorised.
    let is_odd = |byte: u8| !byte.is_ascii_graphic() | (byte == b'%') | (byte == b'\\');
    last_label.starts_with(|c: char| c.is_ascii_alphabetic())
        && !host.contains("--")
        && matches!(rest.bytes().next(), None | Some(b'/' | b'?' | b'#'))
        && !rest.bytes().fold(false, |odd, byte| odd | is_odd(byte))
        && !rest.contains("/.")
}

pub(super) fn is_international(host: &str) -> bool {
    host.split('.').any(|label| label.starts_with("xn--"))
}

/// `//host` takes the scheme of the page.
fn parse(url: &str) -> Option<Url> {
    if url.starts_with(['/', '\\']) {
        Url::parse(&format!("https:{url}")).ok()
    } else {
        Url::parse(url).ok()
    }
}

/// Whether the parser has done no more to the port and the path than to encode characters.
fn is_only_encoded(written_rest: &str, parsed: &Url) -> bool {
    let written = written_rest
        .split(['?', '#'])
        .next()
        .unwrap_or(written_rest);
    let read = &parsed[Position::AfterHost..Position::AfterPath];
    // An empty path becomes a slash.
    let read = if written.contains(['/', '\\']) {
        read
    } else {
        read.trim_end_matches('/')
    };
    percent_decode_str(written).eq(percent_decode_str(read))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;

    const STARTS: &[&str] = &[
        "http://",
        "https://",
        "HTTP:",
        r"https:\\",
        "//",
        r"/\",
        "irc://",
    ];
    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "a", "B", "a.test", ".", "..", "-", "xn--", "7", "0x7f", "/", "\\", "?", "#", "@", ":", ":80", "%2e", "%",
        "é", "。", "[::1]", "^", "'",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_short_cuts_agree_with_the_parser(
            start in select(STARTS),
            pieces in prop::collection::vec(select(PIECES), 1..8),
        ) {
            let url = format!("{start}{}", pieces.concat());
            if let Some(parsed) = parse(&url).filter(Url::has_host) {
                let host = &url[host_range(&url).unwrap()];
                let alone = Url::parse(&format!("{}://{host}", parsed.scheme())).unwrap();
                prop_assert_eq!(alone.host(), parsed.host(), "{}", url);
            }
            if is_plain(&url) {
                let read = Destination::of(&url).unwrap();
                prop_assert!(read.disguises.is_empty() && parse(&url).is_some(), "{url}: {read:?}");
                prop_assert_eq!(read.host, host_of(&url).unwrap());
            }
        }
    }
}
