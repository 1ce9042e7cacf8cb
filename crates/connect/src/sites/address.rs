//! Where a site is, and what a URL on it says.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{Error, Result};
use ureq::http::Uri;

pub(super) struct Address {
    /// Without a final slash.
    pub(super) url: String,
    /// With its port, if it has one. This names the site.
    pub(super) host: String,
}

/// The parts of a URL that someone typed, decoded.
pub(super) struct Place {
    pub(super) path: String,
    pub(super) query: HashMap<String, String>,
}

impl Address {
    pub(super) fn of(options: &Options, key: &str) -> Result<Self> {
        let url = options.need(key)?.trim_end_matches('/');
        let uri = url
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let host = uri.and_then(|uri| Some(uri.authority()?.as_str().to_lowercase()));
        let host = host
            .filter(|host| !host.contains('@') && !url.contains(['?', '#']))
            .ok_or_else(|| {
                Error::invalid(format_args!(
                    "`{key}` is an http or https URL, without a password or a query"
                ))
            })?;
        Ok(Self {
            url: url.into(),
            host,
        })
    }

    pub(super) fn place(&self, url: &str) -> Result<Place> {
        let url = url.trim().split('#').next().unwrap_or_default();
        let (url, query) = url.split_once('?').unwrap_or((url, ""));
        let url = url.split_once("//").map_or(url, |(_, rest)| rest);
        let (host, path) = url.split_at(url.find('/').unwrap_or(url.len()));
        if !host.eq_ignore_ascii_case(&self.host) {
            return Err(Error::refused(
                "unknown_site",
                format_args!("that URL is not on {}", self.host),
            ));
        }
        Ok(Place {
            path: percent_decode_str(path).decode_utf8_lossy().into(),
            query: serde_urlencoded::from_str(query).unwrap_or_default(),
        })
    }
}
