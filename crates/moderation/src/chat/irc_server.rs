//! Reads where an IRC server is: `HOST:PORT`, or a host alone.

use std::net::Ipv6Addr;

use url::{Host, Url};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IrcServer {
    /// An IPv6 address has no brackets.
    pub host: String,
    pub port: Option<u16>,
}

impl IrcServer {
    pub fn parse(text: &str) -> Option<Self> {
        Self::with_zone(text)
            .or_else(|| Self::without_brackets(text))
            .or_else(|| Self::as_in_url(text))
    }

    fn as_in_url(text: &str) -> Option<Self> {
        let url = Url::parse(&format!("irc://{text}")).ok()?;
        let host = match url.host()? {
            Host::Ipv6(address) => address.to_string(),
            host => host.to_string(),
        };
        let has_more = text.contains(['@', '/', '?', '#']);
        let port = url.port();
        (!has_more).then_some(Self { host, port })
    }

    /// `2001:db8::1` or `2001:db8::1:6697`. What can be a port is taken for one.
    fn without_brackets(text: &str) -> Option<Self> {
        let (start, end) = text.rsplit_once(':')?;
        let (address, port) = match (start.parse::<Ipv6Addr>(), end.parse()) {
            (Ok(address), Ok(port)) => (address, Some(port)),
            _ => (text.parse().ok()?, None),
        };
        let host = address.to_string();
        Some(Self { host, port })
    }

    /// `[fe80::1%eth0]:6697`, which a URL cannot say.
    fn with_zone(text: &str) -> Option<Self> {
        let (start, rest) = text.split_once('%')?;
        let (zone, end) = rest.split_once(']')?;
        let Self { host, port } = Self::as_in_url(&format!("{start}]{end}"))?;
        let host = format!("{host}%{zone}");
        Some(Self { host, port })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_server_is_a_host_and_perhaps_a_port() {
        let cases = [
            ("irc.example", "irc.example", None),
            ("IRC.example:6697", "IRC.example", Some(6697)),
            ("192.0.2.1:80", "192.0.2.1", Some(80)),
            ("[2001:db8::1]", "2001:db8::1", None),
            ("[2001:DB8:0::1]:6697", "2001:db8::1", Some(6697)),
            ("2001:db8::1", "2001:db8::1", None),
            ("2001:db8::1:6697", "2001:db8::1", Some(6697)),
            ("[fe80::1%eth0]:6697", "fe80::1%eth0", Some(6697)),
        ];
        for (text, host, port) in cases {
            let host = host.into();
            assert_eq!(IrcServer::parse(text), Some(IrcServer { host, port }));
        }
        for text in [
            "",
            ":6697",
            "irc.example:x",
            "irc.example:1@other.example",
            "ircs://irc.example",
            "[::1",
        ] {
            assert_eq!(IrcServer::parse(text), None, "{text}");
        }
    }
}
