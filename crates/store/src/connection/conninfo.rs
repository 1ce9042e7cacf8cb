//! The parameters of a connection to PostgreSQL, gathered as `psql` gathers them.
//!
//! The driver reads only the URL, and refuses half of what libpq takes in it. Here the URL comes first, then
//! the service that it names, then the `PG*` variables.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{env, fs};

use percent_encoding::percent_decode_str;

use crate::{Error, Result};

const VARIABLES: [(&str, &str); 24] = [
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("options", "PGOPTIONS"),
    ("application_name", "PGAPPNAME"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("load_balance_hosts", "PGLOADBALANCEHOSTS"),
    ("sslmode", "PGSSLMODE"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
    // These ask for checks that are not made here, and so are read in order to be refused.
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("require_auth", "PGREQUIREAUTH"),
    ("requirepeer", "PGREQUIREPEER"),
    ("gssencmode", "PGGSSENCMODE"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
];

/// By libpq's keywords.
#[derive(Clone, Default)]
pub(crate) struct Conninfo(BTreeMap<String, String>);

impl Conninfo {
    /// `given` is a URL, a text such as `host=db dbname=spam`, or the name of a database.
    pub(crate) fn gather(given: &str) -> Result<Self> {
        let mut info = Self::parse(given)?;
        if let Some(service) = info.take("service").or_else(|| variable("PGSERVICE")) {
            info.add_service(&service)?;
        }
        for (keyword, name) in VARIABLES {
            if let Some(value) = variable(name) {
                info.0.entry(keyword.into()).or_insert(value);
            }
        }
        Ok(info)
    }

    pub(crate) fn get(&self, keyword: &str) -> Option<&str> {
        self.0
            .get(keyword)
            .map(String::as_str)
            .filter(|value| !value.is_empty())
    }

    pub(super) fn take(&mut self, keyword: &str) -> Option<String> {
        self.0.remove(keyword).filter(|value| !value.is_empty())
    }

    /// What is left, as the driver reads it.
    pub(super) fn to_keywords(&self) -> String {
        let quoted = |(keyword, value): (&String, &String)| {
            format!(
                "{keyword}='{}' ",
                value.replace('\\', r"\\").replace('\'', r"\'")
            )
        };
        self.0
            .iter()
            .filter(|(_, value)| !value.is_empty())
            .map(quoted)
            .collect()
    }

    fn parse(given: &str) -> Result<Self> {
        let mut info = Self::default();
        match ["postgres://", "postgresql://"]
            .iter()
            .find_map(|scheme| given.strip_prefix(scheme))
        {
            Some(rest) => info.add_url(rest)?,
            // Another kind of URL may hold a password, and a keyword or a database's name is shown.
            None if given
                .split('=')
                .next()
                .is_some_and(|start| start.contains(['@', ':', '/'])) =>
            {
                return Err(Error::setting(
                    "the URL must begin with postgres:// or postgresql://",
                ));
            }
            None if given.contains('=') => info.add_keywords(given)?,
            None => info.set("dbname", given),
        }
        Ok(info)
    }

    fn set(&mut self, keyword: &str, value: &str) {
        if !value.is_empty() {
            self.0.insert(keyword.into(), value.into());
        }
    }

    /// `user:password@host:port,host:port/name?keyword=value`, of which every part may be left out.
    ///
    /// This is libpq's grammar. A WHATWG parser refuses several hosts, and a port or a user without a host.
    fn add_url(&mut self, url: &str) -> Result<()> {
        let decode = |text| percent_decode_str(text).decode_utf8_lossy();
        // A password may have a bare `/` or `?` in it, and a parameter a bare `@`.
        let has_user = |(before, _): &(&str, &str)| {
            !before.split_once('?').is_some_and(|(place, query)| {
                query.contains('=') && (place.contains('/') || !place.contains(':'))
            })
        };
        let (user, rest) = url.split_once('@').filter(has_user).unwrap_or(("", url));
        let (name, password) = user.split_once(':').unwrap_or((user, ""));
        self.set("user", &decode(name));
        self.set("password", &decode(password));

        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (servers, database) = rest.split_once('/').unwrap_or((rest, ""));
        self.set("dbname", &decode(database));
        let mut hosts = Vec::new();
        let mut ports = Vec::new();
        for server in servers.split(',') {
            let with_port = server
                .rsplit_once(':')
                .filter(|(_, port)| !port.contains(']'));
            let (host, port) = with_port.unwrap_or((server, ""));
            hosts.push(decode(host.trim_matches(['[', ']'])));
            ports.push(port);
        }
        self.set("host", &hosts.join(","));
        self.set("port", &ports.join(","));

        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            let lacks_value =
                || Error::setting("each parameter of the URL is written keyword=value");
            match pair.split_once('=').ok_or_else(lacks_value)? {
                ("ssl", "true") => self.set("sslmode", "require"),
                (keyword, value) => self.set(&decode(keyword), &decode(value)),
            }
        }
        Ok(())
    }

    fn add_keywords(&mut self, mut text: &str) -> Result<()> {
        while !text.trim().is_empty() {
            let malformed =
                || Error::setting("each parameter is written keyword=value, or keyword='a value'");
            let (keyword, rest) = text.split_once('=').ok_or_else(malformed)?;
            let rest = rest.trim_start();
            let is_quoted = rest.starts_with('\'');
            let mut chars = rest[usize::from(is_quoted)..].chars();
            let mut value = String::new();
            loop {
                match chars.next() {
                    Some('\\') => value.extend(chars.next()),
                    Some('\'') if is_quoted => break,
                    Some(c) if is_quoted || !c.is_whitespace() => value.push(c),
                    None if is_quoted => return Err(malformed()),
                    _ => break,
                }
            }
            self.set(keyword.trim(), &value);
            text = chars.as_str();
        }
        Ok(())
    }

    fn add_service(&mut self, service: &str) -> Result<()> {
        let own = variable("PGSERVICEFILE")
            .map(PathBuf::from)
            .or_else(|| in_home(".pg_service.conf"));
        let shared =
            variable("PGSYSCONFDIR").map(|folder| PathBuf::from(folder).join("pg_service.conf"));
        let heading = format!("[{service}]");
        for text in own
            .into_iter()
            .chain(shared)
            .filter_map(|file| fs::read_to_string(file).ok())
        {
            let mut lines = text
                .lines()
                .map(str::trim)
                .skip_while(|line| *line != heading);
            if lines.next().is_none() {
                continue;
            }
            let section = lines
                .take_while(|line| !line.starts_with('['))
                .filter(|line| !line.starts_with('#'));
            for (keyword, value) in section.filter_map(|line| line.split_once('=')) {
                self.0
                    .entry(keyword.trim().into())
                    .or_insert_with(|| value.trim().into());
            }
            return Ok(());
        }
        Err(Error::setting(format_args!(
            "no service file has the service `{service}`"
        )))
    }
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

pub(super) fn in_home(name: &str) -> Option<PathBuf> {
    Some(env::home_dir()?.join(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn urls_and_keywords_say_the_same() {
        let cases = [
            ("postgres://", ""),
            ("spam", "dbname=spam"),
            (
                "postgresql://a:p%40ss'@db:6432/spam",
                r"user=a password = 'p@ss\'' host=db port=6432 dbname=spam",
            ),
            (
                "postgres://a:x/y?z@db/spam",
                "user=a password=x/y?z host=db dbname=spam",
            ),
            (
                "postgres://[::1],b:1/?sslrootcert=/a%20b",
                "host=::1,b port=,1 sslrootcert='/a b'",
            ),
            (
                "postgres:///spam?host=/run/pg&user=a@b",
                "host=/run/pg user=a@b dbname=spam",
            ),
        ];
        for (url, keywords) in cases {
            let [one, other] = [url, keywords].map(|text| Conninfo::parse(text).unwrap().0);
            assert_eq!(one, other, "{url}");
        }
    }

    #[test]
    fn a_mistake_is_refused_without_its_password() {
        for text in [
            "mysql://a:secret@db",
            "a:secret@db/spam",
            "password='secret",
            "postgres://db?secret",
        ] {
            let error = Conninfo::parse(text).err().unwrap().to_string();
            assert!(!error.contains("secret"), "{error}");
        }
    }
}
