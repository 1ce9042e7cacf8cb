//! Where a site is, and what a URL on it says.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{Error, Result};
use smokejumper_post::Address as Typed;
use url::Url;

pub(super) struct Address {
    /// Without a final slash.
    pub(super) url: String,
    /// With its port, if it has one. This names the site.
    pub(super) host: String,
    /// The same as a browser spells it, to compare URLs with.
    plain_host: String,
}

/// The parts of a URL that someone typed, decoded.
pub(super) struct Place {
    pub(super) path: String,
    pub(super) query: HashMap<String, String>,
}

impl Address {
    pub(super) fn of(options: &Options, key: &str) -> Result<Self> {
        let text = options.need(key)?;
        let address =
            Typed::parse(text).filter(|_| Url::parse(text).is_ok_and(|url| is_bare(&url)));
        let address = address.ok_or_else(|| {
            Error::invalid(format_args!(
                "`{key}` is an http or https URL, without a password or a query"
            ))
        })?;
        Ok(Self {
            url: address.url().as_str().trim_end_matches('/').into(),
            host: address.site().to_lowercase(),
            plain_host: address.plain_site().into(),
        })
    }

    pub(super) fn place(&self, url: &str) -> Result<Place> {
        let is_here = |typed: &Typed| {
            typed.plain_site() == self.plain_host || typed.site().eq_ignore_ascii_case(&self.host)
        };
        let typed = Typed::parse(url).filter(is_here).ok_or_else(|| {
            Error::refused(
                "unknown_site",
                format_args!("that URL is not on {}", self.host),
            )
        })?;
        let url = typed.url();
        Ok(Place {
            path: percent_decode_str(url.path()).decode_utf8_lossy().into(),
            query: url.query_pairs().into_owned().collect(),
        })
    }
}

fn is_bare(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
        && url.username().is_empty()
        && url.password().is_none()
        && url.query().is_none()
        && url.fragment().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn address(url: &str) -> Result<Address> {
        Address::of(&Options([("url".into(), url.into())].into()), "url")
    }

    #[test]
    fn a_site_is_named_as_written_and_asked_as_a_browser_would() {
        let address = address("HTTPS://Bücher.example:443/forum/").unwrap();
        assert_eq!(address.host, "bücher.example:443");
        assert_eq!(address.url, "https://xn--bcher-kva.example/forum");
    }

    #[test]
    fn a_site_has_a_bare_web_url() {
        for url in [
            "a.example",
            "a.example:80",
            "ftp://a.example",
            "https://ann:x@a.example",
            "https://a.example?",
            "https://a.example#",
        ] {
            assert!(address(url).is_err(), "{url}");
        }
    }

    #[test]
    fn a_url_is_on_the_site_that_it_leads_to() {
        let address = address("https://a.example").unwrap();
        let cases = [
            ("a.example/t/caf%C3%A9", Some("/t/café")),
            ("https://A.example:443/u/../t/1#2", Some("/t/1")),
            ("a.example/t/1?from=https://b.example", Some("/t/1")),
            ("b.example/go//a.example/t/1", None),
            ("https://a.example@b.example/t/1", None),
            ("https://a.example:8443/t/1", None),
        ];
        for (url, want) in cases {
            let path = address.place(url).ok().map(|place| place.path);
            assert_eq!(path.as_deref(), want, "{url}");
        }
    }
}
