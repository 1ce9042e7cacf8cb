//! A URL that names a site, or something on one, as a person or an export gives it.
//!
//! The WHATWG parser says where it leads. But sites are stored under their names as they were written,
//! so the spelling is kept too: `https://Bücher.example:443/` leads to `xn--bcher-kva.example`, and its
//! site is `Bücher.example:443`.

use url::{ParseError, Url};

/// What can stand next to the host and port of a URL.
const AROUND_SITE: [char; 5] = ['/', '\\', '?', '#', '@'];

/// A URL that has a host.
#[derive(Clone, Debug)]
pub struct Address {
    url: Url,
    /// As written, from the host on.
    written: String,
}

impl Address {
    /// Takes `a.example/page` and `//a.example/page` for `https`. `None` if `text` leads to no host.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let url = match Url::parse(text) {
            Ok(url) if url.has_host() => url,
            // `a.example:8080/page` reads as a URL of the scheme `a.example`.
            Ok(url) if url.cannot_be_a_base() => with_https(text)?,
            Err(ParseError::RelativeUrlWithoutBase) => with_https(text)?,
            _ => return None,
        };
        let written = from_host_on(text, &url).unwrap_or(&url[url::Position::BeforeHost..]);
        Some(Self {
            written: written.into(),
            url,
        })
    }

    /// As a browser reads it.
    pub fn url(&self) -> &Url {
        &self.url
    }

    /// Its host and port, as written.
    pub fn site(&self) -> &str {
        self.written.split(AROUND_SITE).next().unwrap_or_default()
    }

    /// Its host and port as a browser shows them: in lower case and ASCII, and without the usual port.
    pub fn plain_site(&self) -> &str {
        plain_site(&self.url)
    }

    /// As written, less its scheme, user and password.
    pub fn without_scheme(&self) -> &str {
        &self.written
    }

    /// The steps of its path, still percent-encoded.
    pub fn steps(&self) -> Vec<&str> {
        self.url.path_segments().into_iter().flatten().collect()
    }
}

/// Neither a path alone nor an e-mail address names a site.
fn with_https(text: &str) -> Option<Url> {
    let has_slashes = text.starts_with("//");
    let url = Url::parse(&format!("https://{text}")).ok()?;
    let is_other = text.starts_with('/') || !url.username().is_empty();
    (has_slashes || !is_other).then_some(url)
}

fn plain_site(url: &Url) -> &str {
    &url[url::Position::BeforeHost..url::Position::AfterPort]
}

/// The parser does not say where it found the host. It is the first piece that, alone, reads as that host.
fn from_host_on<'a>(text: &'a str, url: &Url) -> Option<&'a str> {
    let site = plain_site(url);
    let reads_as_site = |piece: &str| {
        let alone = || Url::parse(&format!("{}://{piece}", url.scheme()));
        piece == site || alone().is_ok_and(|alone| plain_site(&alone) == site)
    };
    let mut rest = text;
    loop {
        let (piece, after) = rest.split_once(AROUND_SITE).unwrap_or((rest, ""));
        let is_user = rest[piece.len()..].starts_with('@');
        if !is_user && reads_as_site(piece) {
            return Some(rest);
        }
        rest = Some(after).filter(|after| !after.is_empty())?;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_site_is_the_one_that_a_browser_would_ask() {
        #[rustfmt::skip]
        let cases = [
            ("https://a.example/q/1",               "a.example",          "a.example"),
            (" //A.example?x ",                     "A.example",          "a.example"),
            ("a.example/q/1",                       "a.example",          "a.example"),
            ("localhost:3000/t/1",                  "localhost:3000",     "localhost:3000"),
            ("127.0.0.1:3000",                      "127.0.0.1:3000",     "127.0.0.1:3000"),
            ("http://[0::1]:80/",                   "[0::1]:80",          "[::1]"),
            ("https://Bücher.example:443/",         "Bücher.example:443", "xn--bcher-kva.example"),
            ("https://ann:secret@a.example/",       "a.example",          "a.example"),
            ("https://b.example@a.example/",        "a.example",          "a.example"),
            ("https://A.example@a.example/",        "a.example",          "a.example"),
            (r"https://a.example\@b.example/",      "a.example",          "a.example"),
            ("a.example/?next=https://b.example/",  "a.example",          "a.example"),
        ];
        for (text, site, plain_site) in cases {
            let address = Address::parse(text).expect(text);
            assert_eq!(address.site(), site, "{text}");
            assert_eq!(address.plain_site(), plain_site, "{text}");
        }
    }

    #[test]
    fn what_leads_to_no_host_is_no_address() {
        for text in [
            "",
            "/questions/1",
            "?a.example",
            "ann@a.example",
            "mailto:ann@a.example",
            "javascript:alert(1)",
            "file:///a.example",
            "https://",
            "https://a b.example/",
            "https://a.example:99999/",
        ] {
            assert!(Address::parse(text).is_none(), "{text}");
        }
    }

    #[test]
    fn steps_are_those_of_the_resolved_path() {
        let address = Address::parse("https://a.example/users/1/../../q/2?u=/3#/4").unwrap();
        assert_eq!(address.steps(), ["q", "2"]);
    }
}
