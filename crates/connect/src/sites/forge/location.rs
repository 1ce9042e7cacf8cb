//! Which kind of forge a URL means, and where its API is.
//!
//! Every call goes to the host of that URL. GitHub's API is not on the host of its pages, so there the
//! owner gives the API's URL, and the site's name follows from it.

use smokejumper_moderation::connectors::Options;
use smokejumper_moderation::{Error, Result};

use crate::sites::address::Address;

const GITHUB_API: &str = "https://api.github.com";
const GITHUB_PAGES: &str = "https://github.com";
const ENTERPRISE_API_PATH: &str = "/api/v3";
const GITEA_API_PATH: &str = "/api/v1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flavour {
    /// Also Forgejo.
    Gitea,
    GitHub,
}

pub(super) struct Location {
    pub(super) flavour: Flavour,
    /// Where people read it. It is never called.
    pub(super) site: Address,
    pub(super) rest_url: String,
    /// Only GitHub answers there.
    pub(super) graphql_url: String,
}

impl Location {
    pub(super) fn of(options: &Options) -> Result<Self> {
        let given = Address::of(options, "url")?;
        if given.url == GITHUB_API {
            return Ok(Self {
                flavour: Flavour::GitHub,
                site: address(GITHUB_PAGES)?,
                graphql_url: format!("{GITHUB_API}/graphql"),
                rest_url: given.url,
            });
        }
        if given.host == "github.com" || given.host.ends_with(".github.com") {
            return Err(Error::invalid(format_args!(
                "for GitHub, `url` is {GITHUB_API}"
            )));
        }
        if let Some(root) = given.url.strip_suffix(ENTERPRISE_API_PATH) {
            return Ok(Self {
                flavour: Flavour::GitHub,
                site: address(root)?,
                graphql_url: format!("{root}/api/graphql"),
                rest_url: given.url,
            });
        }
        let site = match given.url.strip_suffix(GITEA_API_PATH) {
            Some(root) => address(root)?,
            None => given,
        };
        Ok(Self {
            flavour: Flavour::Gitea,
            rest_url: format!("{}{GITEA_API_PATH}", site.url),
            graphql_url: format!("{}/api/graphql", site.url),
            site,
        })
    }
}

fn address(url: &str) -> Result<Address> {
    Address::of(&Options([("url".into(), url.into())].into()), "url")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn location(url: &str) -> Result<Location> {
        Location::of(&Options([("url".into(), url.into())].into()))
    }

    #[test]
    fn the_api_is_on_the_host_that_was_given() {
        use Flavour::{GitHub, Gitea};
        #[rustfmt::skip]
        let cases = [
            ("https://a.example/git/", Gitea, "a.example", "https://a.example/git/api/v1"),
            ("https://a.example/api/v1", Gitea, "a.example", "https://a.example/api/v1"),
            ("https://a.example/api/v3", GitHub, "a.example", "https://a.example/api/v3"),
            ("https://API.github.com/", GitHub, "github.com", "https://api.github.com"),
        ];
        for (url, flavour, site, rest_url) in cases {
            let location = location(url).unwrap();
            assert_eq!(location.flavour, flavour, "{url}");
            assert_eq!(location.site.host, site, "{url}");
            assert_eq!(location.rest_url, rest_url, "{url}");
        }
    }

    #[test]
    fn githubs_pages_and_its_api_without_tls_are_refused() {
        for url in ["https://github.com/ann", "http://api.github.com"] {
            let error = location(url).err().unwrap();
            assert!(error.to_string().contains(GITHUB_API), "{url}");
        }
    }
}
