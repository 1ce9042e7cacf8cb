//! Lists that other people keep, and that are worth following. Nothing is fetched until an admin asks.

use maud::{Markup, html};
use serde_json::json;
use smokejumper_moderation::lists::ListInfo;

use crate::dashboard::parts::badge;

struct PublicList {
    /// What it is called in the store.
    name: &'static str,
    format: &'static str,
    title: &'static str,
    about: &'static str,
    source: &'static str,
}

const LISTS: [PublicList; 5] = [
    PublicList {
        name: "wikimedia-links.txt",
        format: "spam-blacklist",
        title: "Wikimedia's spam blacklist",
        about: "Links that Wikipedia and its sister projects refuse. It also has link shorteners.",
        source: "https://meta.wikimedia.org/w/index.php?title=Spam_blacklist&action=raw",
    },
    PublicList {
        name: "charcoal-websites.txt",
        format: "blacklisted-websites",
        title: "Charcoal's websites",
        about: "Sites that were spammed on Stack Exchange.",
        source: "https://raw.githubusercontent.com/Charcoal-SE/SmokeDetector/master/blacklisted_websites.txt",
    },
    PublicList {
        name: "charcoal-numbers.txt",
        format: "blacklisted-numbers",
        title: "Charcoal's phone numbers",
        about: "Numbers of support scams and the like, from Stack Exchange.",
        source: "https://raw.githubusercontent.com/Charcoal-SE/SmokeDetector/master/blacklisted_numbers.txt",
    },
    PublicList {
        name: "wordpress-comments.txt",
        format: "disallowed-keys",
        title: "Comment Blocklist for WordPress",
        about: "Phrases from comment spam, kept by Grant Hutchinson. It is broad, so read what it would have hit.",
        source: "https://raw.githubusercontent.com/splorp/wordpress-comment-blacklist/master/blacklist.txt",
    },
    PublicList {
        name: "disposable-email.txt",
        format: "blocked-email-domains",
        title: "Disposable e-mail domains",
        about: "Services that hand out throwaway addresses.",
        source: "https://raw.githubusercontent.com/disposable-email-domains/disposable-email-domains/main/disposable_email_blocklist.conf",
    },
];
const EVERY_MINUTES: i64 = 24 * 60;

pub(super) fn offers(stored: &[ListInfo]) -> Markup {
    html! {
        section.card {
            h2 { "Follow a list that others keep" }
            p.dim { "It is tried on your own posts first. If you then take it, it is on trial: it only holds posts, until you trust it." }
            ul.rows {
                @for list in &LISTS {
                    li.spread {
                        span { (list.title) small { (list.about) } }
                        @if stored.iter().any(|own| own.name == list.name && own.following.is_some()) {
                            (badge("followed", "good"))
                        } @else {
                            form.inline data-api={ "PUT /lists/" (list.name) "/source" } data-ask-first={ "POST /lists/" (list.name) "/source/preview" }
                                data-fixed=(json!({"source": list.source, "format": list.format, "every_minutes": EVERY_MINUTES, "on_trial": true})) {
                                button aria-label={ "Try it: " (list.title) } { "Try it" }
                                output {}
                            }
                        }
                    }
                }
            }
        }
    }
}
