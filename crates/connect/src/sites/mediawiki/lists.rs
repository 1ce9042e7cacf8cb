//! The wiki's own lists, which become lists that follow its pages.
//!
//! Its admins go on editing them on the wiki. A public wiki's page is followed by its URL. A
//! private wiki's needs the session, so its text is copied from here.

use std::time::{Duration, Instant};

use serde::Deserialize;
use smokejumper_moderation::connectors::Feed;
use smokejumper_moderation::{Error, Result};

use super::api::Api;
use super::edits::Revision;

/// A page of the MediaWiki namespace that holds a list.
struct ListPage {
    name: &'static str,
    format: &'static str,
    /// Of its list's name, which begins with the wiki's host.
    ending: &'static str,
}

const PAGES: [ListPage; 3] = [
    ListPage {
        name: "Spam-whitelist",
        format: "spam-whitelist",
        ending: "spam-whitelist.txt",
    },
    ListPage {
        name: "Spam-blacklist",
        format: "spam-blacklist",
        ending: "spam-blacklist.txt",
    },
    ListPage {
        name: "BlockedExternalDomains.json",
        format: "blocked-domains",
        ending: "BlockedExternalDomains.json",
    },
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
        let titles = PAGES.map(|page| format!("MediaWiki:{}", page.name));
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
        for (page, title) in PAGES.into_iter().zip(titles) {
            // The namespace comes back in the wiki's language.
            let Some(found) = pages
                .iter()
                .find(|found| !found.missing && found.title.ends_with(page.name))
            else {
                continue;
            };
            let host = api.address.host.replace(':', "-");
            let name = format!("{host}-{}", page.ending);
            let taken = match found.revisions.first().and_then(Revision::text) {
                Some(text) => feed.copy_list(&name, page.format, text),
                None => {
                    let url = api.index_url(&[("title", &title), ("action", "raw")]);
                    feed.follow_list(&name, page.format, &url)
                }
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
