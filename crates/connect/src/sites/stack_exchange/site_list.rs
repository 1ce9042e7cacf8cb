//! The sites' numbers, which a question's topic needs and the API does not give. They are on a page.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use smokejumper_moderation::{Error, Result};

use super::StackExchange;
use super::address::Address;
use crate::http::Answer;
use crate::tags;
use crate::worker::BackOff;

/// For the sites that have opened since.
const BETWEEN_FETCHES: Duration = Duration::from_secs(24 * 3600);

#[derive(Default)]
pub(super) struct SiteList {
    numbers: HashMap<String, u64>,
    next_fetch: Option<Instant>,
    back_off: BackOff,
    /// Of the latest fetch, while there are no numbers.
    pub(super) failure: Option<Error>,
}

impl SiteList {
    pub(super) fn number_of(&self, host: &str) -> Option<u64> {
        self.numbers.get(host).copied()
    }

    /// Says whether a fetch was due. One that fails leaves the numbers as they are.
    pub(super) fn refresh(&mut self, network: &StackExchange) -> bool {
        if self.next_fetch.is_some_and(|next| next > Instant::now()) {
            return false;
        }
        let pause = match fetch(network) {
            Ok(numbers) => {
                self.numbers = numbers;
                self.failure = None;
                self.back_off.reset();
                BETWEEN_FETCHES
            }
            Err(error) if self.numbers.is_empty() => {
                self.failure = Some(Error::outside(format_args!(
                    "without the list of sites, early edits are missed and deletions are noticed late: {error}"
                )));
                self.back_off.next()
            }
            Err(error) => {
                tracing::warn!(cause = ?error.to_string(), "kept yesterday's list of Stack Exchange's sites");
                BETWEEN_FETCHES
            }
        };
        self.next_fetch = Some(Instant::now() + pause);
        true
    }
}

fn fetch(network: &StackExchange) -> Result<HashMap<String, u64>> {
    let answer = Answer::of(network.api.client.0.get(&network.site_list_url).call())?;
    let page = String::from_utf8_lossy(&answer.body);
    let entry = |link| {
        let host = Address::of(tags::attribute(link, "href")?).host;
        Some((host, tags::attribute(link, "data-id")?.parse().ok()?))
    };
    let numbers = HashMap::from_iter(tags::named(&page, "a").filter_map(entry));
    if numbers.is_empty() {
        return Err(Error::outside(format_args!(
            "it answered {}, and named no site",
            answer.status
        )));
    }
    Ok(numbers)
}
