//! The preset for Stack Exchange: which of its sites each detection suits.

use Sites::{Except, Only};

/// Where a detection runs. Each string has names of sites, as [`hosts_of`] reads them.
pub(super) enum Sites {
    Only(&'static [&'static str]),
    Except(&'static [&'static str]),
}

/// The network's own hosts, beyond those that are trusted everywhere.
pub(super) const HOSTS: &str = "
    askubuntu.com mathoverflow.net serverfault.com stackapps.com superuser.com stackoverflow.blog
    stackoverflow.co sstatic.net s.tk";

const STACK_OVERFLOWS: &str = "stackoverflow.com es.stackoverflow.com ja.stackoverflow.com pt.stackoverflow.com ru.stackoverflow.com";
const ADMINISTRATION: &str = "superuser.com askubuntu.com serverfault.com unix webmasters";
const OFTEN_LINK_SPAMMED: &str =
    "superuser.com askubuntu.com drupal meta security patents money gaming arduino workplace";
const OTHER_SCRIPTS: &str = "
    anime buddhism chinese hermeneutics hinduism islam japanese judaism korean languagelearning latin
    linguistics rus russian ukrainian ja.stackoverflow.com ru.stackoverflow.com";
const OTHER_LANGUAGES: &str =
    "esperanto french german italian portuguese spanish es.stackoverflow.com pt.stackoverflow.com";
const HEALTH: &str = "biology fitness medicalsciences skeptics";
const NOT_TECHNICAL: &str = "academia biology bitcoin diy english ell gaming graphicdesign judaism money parenting travel workplace";

pub(super) const SITES: &[(&str, Sites)] = &[
    ("few-unique-characters", Except(&["math"])),
    (
        "mostly-punctuation",
        Except(&["math mathoverflow.net codegolf"]),
    ),
    ("overused-character", Only(&["judaism"])),
    (
        "random-last-word",
        Only(&["stackoverflow.com superuser.com"]),
    ),
    ("mostly-images", Except(&[])),
    ("any-image", Only(&["academia"])),
    ("mostly-non-latin", Except(&[OTHER_SCRIPTS])),
    ("korean-title", Except(&["korean"])),
    (
        "chinese-title",
        Except(&["chinese japanese ja.stackoverflow.com"]),
    ),
    ("hindi-title", Except(&["hinduism"])),
    ("english-text", Only(&["rus"])),
    ("non-latin-link", Except(&[OTHER_SCRIPTS])),
    ("numbers-only-title", Except(&["math"])),
    ("title-ends-with-comma", Only(&["interpersonal"])),
    ("url-in-title", Except(&[STACK_OVERFLOWS, ADMINISTRATION])),
    ("url-only-title", Only(&[STACK_OVERFLOWS, ADMINISTRATION])),
    ("url-at-end", Only(&[OFTEN_LINK_SPAMMED])),
    ("home-page-at-end", Except(&["raspberrypi softwarerecs"])),
    ("bbcode-at-end", Except(&["raspberrypi softwarerecs"])),
    ("name-at-end", Except(&[])),
    (
        "non-english-link",
        Except(&[OTHER_SCRIPTS, OTHER_LANGUAGES]),
    ),
    ("title-then-url", Except(&["codegolf"])),
    (
        "shortened-url-at-end",
        Except(&["superuser.com askubuntu.com"]),
    ),
    ("shortened-url", Except(&["codegolf"])),
    ("linked-punctuation", Except(&["codegolf"])),
    ("country-in-domain", Except(&["travel expatriates"])),
    ("country-code-domain", Except(&[])),
    ("fitness-domain", Except(&[HEALTH, "bicycles"])),
    ("phone-in-title", Except(&["patents math mathoverflow.net"])),
    ("toll-free-number", Except(&["math"])),
    ("email-in-reply", Only(&[NOT_TECHNICAL])),
    ("email-at-end", Only(&["money travel gamedev gaming"])),
    (
        "health-pitch",
        Only(&[
            "stackoverflow.com webapps apple graphicdesign",
            OFTEN_LINK_SPAMMED,
        ]),
    ),
    ("offensive-words", Except(&[])),
    ("f-word-in-title", Except(&[])),
    ("hateful-phrase", Only(&["islam judaism medicalsciences"])),
    (
        "abusive-username",
        Only(&["drupal parenting judaism workplace"]),
    ),
    ("pills-and-casinos", Except(&[HEALTH, "poker"])),
    ("roof-repair", Except(&["diy"])),
    (
        "gratis",
        Except(&[OTHER_LANGUAGES, "latin opensource softwarerecs"]),
    ),
    ("aubergine", Except(&[])),
    (
        "help-desk-phrase",
        Only(&["askubuntu.com webapps webmasters"]),
    ),
];

/// The hosts of the named sites. A name without a dot is one under `stackexchange.com`.
pub(super) fn hosts_of(lists: &[&str]) -> impl Iterator<Item = String> {
    let names = lists.iter().flat_map(|list| list.split_whitespace());
    names.map(|name| {
        if name.contains('.') {
            name.to_owned()
        } else {
            format!("{name}.stackexchange.com")
        }
    })
}
