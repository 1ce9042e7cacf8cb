//! Whose a host is.

use smokejumper_text::public_suffix;

/// Where anyone can have a link. A host below one of these is one customer's.
const SHARED_HOSTS: &str = "
    bit.ly cutt.ly goo.gl is.gd ow.ly rb.gy t.co t.ly tinyurl.com linktr.ee t.me wa.me whatsapp.com
    telegram.me discord.gg discord.com facebook.com fb.com instagram.com linkedin.com pinterest.com
    tiktok.com twitter.com x.com vk.com quora.com medium.com substack.com tumblr.com wordpress.com
    weebly.com blogger.com vimeo.com dropbox.com amazon.com amzn.to ebay.com etsy.com paypal.com ibb.co
    gmail.com hotmail.com outlook.com yahoo.com forms.gle youtube.com youtu.be google.com github.com gitlab.com
    wikipedia.org reddit.com imgur.com";
const SHARED_LABELS: &str = "www m mobile web api chat i en";

pub(crate) fn is_in(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// The domain that somebody registered, or the host itself if it is an address.
fn registered_domain(host: &str) -> &str {
    public_suffix::domain(host)
        .filter(|_| host.parse::<std::net::IpAddr>().is_err())
        .unwrap_or(host)
}

/// The part of a host that has one owner, if any has.
pub(crate) fn owned_domain(host: &str) -> Option<&str> {
    let domain = registered_domain(host);
    if !is_in(SHARED_HOSTS, domain) {
        return Some(domain);
    }
    let label = host.strip_suffix(domain)?.strip_suffix('.')?;
    (label.len() > 2 && !is_in(SHARED_LABELS, label)).then_some(host)
}
