//! The wiki's own lists, which become lists that follow its pages.

use std::time::{Duration, Instant};

use serde::Deserialize;
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Error, Result};

use super::api::Api;
use super::edits::Revision;

/// Each page of the MediaWiki namespace, with its format and the end of its list's name.
const PAGES: [(&str, &str, &str); 3] = [
    ("Spam-whitelist", "spam-whitelist", "spam-whitelist.txt"),
    ("Spam-blacklist", "spam-blacklist", "spam-blacklist.txt"),
    (
        "BlockedExternalDomains.json",
        "blocked-domains",
        "BlockedExternalDomains.json",
    ),
];
/// How soon a page that the wiki did not have is noticed.
const BETWEEN_LOOKS: Duration = Duration::from_secs(300);

#[derive(Default)]
pub(super) struct Lists {
    looked_at: Option<Instant>,
    /// Why one is not followed. That does not hold up the feed.
    pub(super) error: Option<Error>,
}

#[derive(Deserialize)]
struct Pages {
    pages: Vec<Page>,
}

#[derive(Deserialize)]
struct Page {
    title: String,
    #[serde(default)]
    missing: bool,
    /// The latest, if it was asked for.
    #[serde(default)]
    revisions: Vec<Revision>,
}

impl Lists {
    pub(super) fn follow_if_due(&mut self, api: &Api, feed: &Feed<'_>) -> Result<()> {
        if self
            .looked_at
            .is_some_and(|time| time.elapsed() < BETWEEN_LOOKS)
        {
            return Ok(());
        }
        let titles = PAGES.map(|(page, ..)| format!("MediaWiki:{page}"));
        let all = titles.join("|");
        let mut query = vec![("titles", all.as_str())];
        // A followed URL is fetched without the session, so with an account the text is read here.
        if api.account.is_some() {
            query.extend([
                ("prop", "revisions"),
                ("rvprop", "content"),
                ("rvslots", "main"),
            ]);
        }
        let Pages { pages } = api.query(&query)?;
        *self = Self {
            looked_at: Some(Instant::now()),
            error: None,
        };
        for ((page, format, ending), title) in PAGES.into_iter().zip(titles) {
            // The namespace comes back in the wiki's language.
            let Some(found) = pages
                .iter()
                .find(|found| !found.missing && found.title.ends_with(page))
            else {
                continue;
            };
            let name = format!("{}-{ending}", api.address.host.replace(':', "-"));
            let taken = match found.revisions.first().and_then(Revision::text) {
                Some(text) => feed.copy_list(&name, format, text),
                None => feed.follow_list(
                    &name,
                    format,
                    &api.index_url(&[("title", &title), ("action", "raw")]),
                ),
            };
            match taken {
                // It has no entries yet.
                Ok(())
                | Err(Error::Refused {
                    code: "bad-list", ..
                }) => {}
                Err(error) => self.error = Some(Error::outside(format_args!("{title}: {error}"))),
            }
        }
        Ok(())
    }
}
