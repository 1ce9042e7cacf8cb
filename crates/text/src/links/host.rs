//! Where a URL really leads.
//!
//! Spam counts on a reader taking the wrong part: `http://good.example@spam.example/` leads to
//! `spam.example`.
//!
//! The `url` crate gives the host, but not its place in the text, which a hit needs. A property test in
//! `browser` holds the two together.

use std::ops::Range;

/// Schemes in which browsers take `\` for `/`, and any number of slashes for two.
const LENIENT_SCHEMES: [&str; 5] = ["http", "https", "ftp", "ws", "wss"];

/// The part of `url` that a browser takes for its host: after any `user:password@` and before any
/// port. An IPv6 address keeps its brackets. A relative URL or a `mailto:` has none.
pub fn host_range(url: &str) -> Option<Range<usize>> {
    let Authority { rest, lenient } = Authority::of(url)?;
    let ends_authority = |byte| matches!(byte, b'/' | b'?' | b'#') || (lenient && byte == b'\\');
    let authority = &rest[..rest.bytes().position(ends_authority).unwrap_or(rest.len())];
    let user_len = authority.rfind('@').map_or(0, |at| at + 1);
    let host_and_port = &authority[user_len..];
    let len = if host_and_port.starts_with('[') {
        host_and_port.find(']')? + 1
    } else {
        host_and_port.find(':').unwrap_or(host_and_port.len())
    };
    let start = url.len() - rest.len() + user_len;
    (len > 0).then_some(start..start + len)
}

/// Where the part of a URL with the user, the host and the port begins.
struct Authority<'a> {
    /// The URL from there on.
    rest: &'a str,
    /// Whether its scheme is one of [`LENIENT_SCHEMES`].
    lenient: bool,
}

impl<'a> Authority<'a> {
    fn of(url: &'a str) -> Option<Self> {
        let Some((scheme, rest)) = split_scheme(url) else {
            // `//host` takes the scheme of the page, which is a lenient one.
            let rest = url.trim_start_matches(['/', '\\']);
            let slashes = url.len() - rest.len();
            return (slashes >= 2).then_some(Self {
                rest,
                lenient: true,
            });
        };
        let lenient = LENIENT_SCHEMES
            .iter()
            .any(|known| known.eq_ignore_ascii_case(scheme));
        let rest = if lenient {
            rest.trim_start_matches(['/', '\\'])
        } else {
            rest.strip_prefix("//")?
        };
        Some(Self { rest, lenient })
    }
}

/// What comes before and after the colon of a scheme.
fn split_scheme(url: &str) -> Option<(&str, &str)> {
    let len = url
        .bytes()
        .position(|b| !b.is_ascii_alphanumeric() && !matches!(b, b'+' | b'-' | b'.'))?;
    let rest = url[len..].strip_prefix(':')?;
    url.starts_with(|c: char| c.is_ascii_alphabetic())
        .then_some((&url[..len], rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_host_is_the_one_a_browser_goes_to() {
        let cases = [
            ("https://Shop.example./a", Some("Shop.example.")),
            (
                "http://good.test:pw@x@shop.example:81/@y",
                Some("shop.example"),
            ),
            ("http://shop.example?@good.test", Some("shop.example")),
            ("http://shop.example#@good.test", Some("shop.example")),
            (r"http://shop.example\@good.test", Some("shop.example")),
            (r"irc://good.test\@shop.example", Some("shop.example")),
            (r"HTTP:\\/shop.example", Some("shop.example")),
            ("http:shop.example", Some("shop.example")),
            ("//bücher.example/a:b", Some("bücher.example")),
            (r"/\shop.example", Some("shop.example")),
            ("http://[2001:db8::1]:80/", Some("[2001:db8::1]")),
            ("http://[2001:db8::1", None),
            ("http://user@:80", None),
            ("mailto:me@shop.example", None),
            ("file:///etc", None),
            ("/go?to=http://shop.example", None),
            ("shop.example", None),
            ("", None),
        ];
        for (url, want) in cases {
            assert_eq!(host_range(url).map(|range| &url[range]), want, "{url}");
        }
    }
}
