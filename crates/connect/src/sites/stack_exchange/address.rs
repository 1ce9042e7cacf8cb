//! The network's hosts, and what its URLs name.

use smokejumper_moderation::{Error, Result};

pub(super) const NETWORK: &str = "stackexchange.com";
const OWN_DOMAINS: [&str; 6] = [
    "stackoverflow.com",
    "serverfault.com",
    "superuser.com",
    "askubuntu.com",
    "mathoverflow.net",
    "stackapps.com",
];
/// Hosts under those domains that are no sites.
const SERVICES: [&str; 4] = ["api", "chat", "data", "www"];
/// The API does not have it, though it has its meta site.
const AREA_51: &str = "area51.stackexchange.com";
/// The only site with a Staging Ground, and one of whose activity the websocket leaves much out.
pub(super) const STACK_OVERFLOW: &str = "stackoverflow.com";

pub(super) enum Sites {
    All,
    Named(Vec<String>),
}

fn is_site(host: &str) -> bool {
    let is_under = |domain: &str| {
        host.strip_suffix(domain)
            .is_some_and(|start| start.ends_with('.'))
    };
    host.chars()
        .all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || ".-".contains(c))
        && host != AREA_51
        && !SERVICES.contains(&host.split('.').next().unwrap_or_default())
        && (is_under(NETWORK)
            || OWN_DOMAINS
                .iter()
                .any(|domain| host == *domain || is_under(domain)))
}

impl Sites {
    pub(super) fn parse(setting: &str) -> Result<Self> {
        let words = setting
            .split([',', ' ', '\n'])
            .filter(|word| !word.is_empty());
        let host_of = |word: &str| match Address::of(word).host {
            host if host.is_empty() => word.into(),
            host => host,
        };
        let hosts = Vec::from_iter(words.map(host_of));
        match hosts.iter().find(|host| !is_site(host)) {
            _ if hosts == ["*"] => Ok(Self::All),
            None if hosts.is_empty() => Err(Error::invalid("`sites` names no site")),
            None => Ok(Self::Named(hosts)),
            Some(host) => Err(Error::invalid(format_args!(
                "`{host}` in `sites` is not the host of a Stack Exchange site, such as diy.stackexchange.com"
            ))),
        }
    }

    pub(super) fn has(&self, host: &str) -> bool {
        match self {
            Self::All => is_site(host),
            Self::Named(hosts) => hosts.iter().any(|own| own == host),
        }
    }

    pub(super) fn named(&self) -> &[String] {
        if let Self::Named(hosts) = self {
            hosts
        } else {
            &[]
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Address {
    pub(super) host: String,
    pub(super) question: Option<u64>,
    pub(super) answer: Option<u64>,
    /// A question or an answer.
    pub(super) post: Option<u64>,
    pub(super) user: Option<u64>,
}

impl Address {
    pub(super) fn of(url: &str) -> Self {
        let Some(typed) = smokejumper_post::Address::parse(url) else {
            return Self::default();
        };
        let steps = typed.steps();
        let fragment = typed.url().fragment().unwrap_or_default();
        let number = |at: usize| steps.get(at)?.parse().ok();
        let address = Self {
            host: typed.plain_site().into(),
            ..Self::default()
        };
        match steps.first().copied().unwrap_or_default() {
            // What follows the id in a short link is the user who shared it.
            "q" | "staging-ground" => Self {
                question: number(1),
                ..address
            },
            "a" | "answers" => Self {
                answer: number(1),
                ..address
            },
            "questions" => Self {
                question: number(1),
                answer: number(3).or(fragment.parse().ok()),
                ..address
            },
            "posts" => Self {
                post: number(1),
                ..address
            },
            "u" | "users" => Self {
                user: number(1),
                ..address
            },
            _ => address,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_names_a_question_or_an_answer() {
        let cases = [
            (
                "https://superuser.com/questions/1/2024?tab=votes",
                Some(1),
                None,
            ),
            ("//superuser.com/questions/1/tap/2#2", Some(1), Some(2)),
            ("superuser.com/questions/1#2", Some(1), Some(2)),
            (
                "https://superuser.com/questions/1/tap#comment5_1",
                Some(1),
                None,
            ),
            ("https://superuser.com/q/1/77", Some(1), None),
            ("https://superuser.com/a/2/77", None, Some(2)),
            ("https://superuser.com/questions/tagged/tap", None, None),
            ("https://stackoverflow.com/staging-ground/1", Some(1), None),
            (
                "superuser.com/q/1?from=https://a.example/a/2",
                Some(1),
                None,
            ),
            ("https://superuser.com/q/1/../../a/2", None, Some(2)),
            ("", None, None),
        ];
        for (url, question, answer) in cases {
            let address = Address::of(url);
            assert_eq!(
                (address.question, address.answer),
                (question, answer),
                "{url}"
            );
        }
    }

    #[test]
    fn the_whole_network_is_only_its_sites() {
        for host in [
            "ru.stackoverflow.com",
            "diy.meta.stackexchange.com",
            "mathoverflow.net",
            "area51.meta.stackexchange.com",
        ] {
            assert!(Sites::All.has(host), "{host}");
        }
        for host in [
            "notsuperuser.com",
            "superuser.com.example",
            "a@b.superuser.com",
            "chat.stackexchange.com",
            "chat.meta.stackexchange.com",
            "area51.stackexchange.com",
        ] {
            assert!(!Sites::All.has(host), "{host}");
        }
    }
}
