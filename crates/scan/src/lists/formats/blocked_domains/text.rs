//! Reads and recognises a list of domains that is not JSON.

use super::adblock;
use super::items::{Item, Style, items};
use super::mastodon::Columns;
use super::name::{self, Unusable};
use crate::lists::Problem;
use crate::lists::formats::mediawiki::is_wiki_page;
use crate::lists::recognition::{Likeness, Sample};
use crate::lists::syntax::Collector;

pub(in crate::lists::formats) fn parse(
    text: &str,
    found: &mut Collector<'_>,
) -> Result<(), Problem> {
    for item in items(text) {
        for domain in item.domains() {
            match domain {
                Ok(domain) => found.entry(item.number, &domain)?,
                Err(Unusable::Skipped(what)) => found.tally(item.number, what),
                Err(Unusable::Bad(cause)) => found.bad_line(item.number, cause),
            }
        }
    }
    Ok(())
}

/// Bare domains are certain at most, and a hosts file, adblock rules and Mastodon's rows unmistakable.
pub(in crate::lists::formats) fn likeness(sample: &Sample<'_>) -> Likeness {
    // A spreadsheet may have a title above its header.
    let mut headers = sample.text.lines().take(10).filter_map(Columns::of_header);
    if adblock::is_header(sample.text.trim_start()) || headers.any(Columns::has_severity) {
        return Likeness::Unmistakable;
    }
    // Other rules may far outnumber those for hosts.
    let has_adblock_title = sample.text.lines().any(|it| it.starts_with("! Title:"));
    let mut all = 0;
    let mut fitting = 0;
    let mut marked = 0;
    let mut redirecting = 0;
    for item in items(sample.text) {
        if item.style == Style::HostRule && has_adblock_title {
            return Likeness::Unmistakable;
        }
        all += 1;
        marked += usize::from(is_marked(&item));
        fitting += usize::from(is_marked(&item) || names_a_site(&item));
        redirecting += usize::from(matches!(item.style, Style::Hosts(_)) && !is_marked(&item));
    }
    match Likeness::of_share(fitting, all) {
        // A machine's own hosts file names the servers that it wants to reach.
        likeness if 2 * redirecting > all => likeness.min(Likeness::Likely),
        Likeness::Certain if 2 * marked > all => Likeness::Unmistakable,
        // A wiki's whitelist can be all bare domains too.
        likeness if is_wiki_page(sample) => likeness.min(Likeness::Likely),
        likeness => likeness,
    }
}

/// Bare domains are those of links, unless this holds.
pub(in crate::lists::formats) fn is_named_for_mail(sample: &Sample<'_>) -> bool {
    sample.name.contains("mail")
}

/// Whether its form says that it blocks a domain.
fn is_marked(item: &Item<'_>) -> bool {
    match item.style {
        Style::Hosts(address) => {
            let is_local = item.domains().all(|domain| domain == Err(name::LOCAL));
            let is_sink = address.is_unspecified() || address.is_loopback();
            is_sink || (is_local && (item.line.contains("host") || item.line.contains("ip6-")))
        }
        Style::HostRule => true,
        Style::OtherRule => item.line.starts_with("@@") || adblock::is_cosmetic(item.line),
        Style::Row(columns) => columns.has_severity(),
        Style::Bare => false,
    }
}

fn names_a_site(item: &Item<'_>) -> bool {
    let mut domains = item.domains().flatten();
    domains.any(|domain| name::has_real_ending(&domain))
}
