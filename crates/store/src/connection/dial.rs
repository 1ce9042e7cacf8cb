//! Connects to PostgreSQL as `psql` would: to each host in turn, with its password, with TLS or without.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use parking_lot::Mutex;
use postgres::config::SslMode;
use postgres::error::SqlState;
use postgres::{Client, Config};

use super::conninfo::{Conninfo, in_home};
use super::pgpass;
use super::tls::Tls;
use crate::{Error, Result};

const PATIENCE: Duration = Duration::from_secs(10);
/// How long a server may take to answer, beyond the time for reaching it.
const GRACE: Duration = Duration::from_secs(2);
/// Where Debian and Red Hat keep the socket, and where PostgreSQL itself does.
const SOCKET_FOLDERS: [&str; 2] = ["/var/run/postgresql", "/tmp"];
/// An attempt that is given up on keeps its place in a pooler's queue, so no more are made while so many wait.
const MOST_ABANDONED: usize = 4;

static ABANDONED: Mutex<Vec<Abandoned>> = Mutex::new(Vec::new());

struct Abandoned {
    server: String,
    thread: JoinHandle<()>,
}

struct Server {
    /// The host and the port, for messages.
    name: String,
    config: Config,
    tls: Tls,
    /// Why the password file was not read.
    password_trouble: Option<String>,
}

/// Gives a connection that has answered a query.
pub(crate) fn connect(url: &str) -> Result<Client> {
    let mut last_error = Error::setting("no host is named");
    for server in servers(Conninfo::gather(url)?)? {
        match server.connect_in_time() {
            Ok(client) => return Ok(client),
            Err(error) => last_error = error,
        }
    }
    Err(last_error)
}

fn servers(mut info: Conninfo) -> Result<Vec<Server>> {
    let tls = Tls::take_from(&mut info)?;
    drop_inapplicable(&mut info)?;
    let mut list = |keyword| {
        Vec::from_iter(
            info.take(keyword)
                .unwrap_or_default()
                .split(',')
                .map(String::from),
        )
    };
    let hosts = list("host");
    let addresses = list("hostaddr");
    let ports = list("port");
    let password_file = info
        .take("passfile")
        .map(PathBuf::from)
        .or_else(|| in_home(".pgpass"));
    let common = with_defaults(info.to_keywords().parse()?);

    let mut servers = Vec::new();
    for index in 0..hosts.len().max(addresses.len()) {
        let nth = |list: &[String]| list.get(index).filter(|text| !text.is_empty()).cloned();
        let port = if ports.len() == 1 {
            Some(ports[0].clone())
        } else {
            nth(&ports)
        };
        let port = match port.filter(|port| !port.is_empty()) {
            Some(port) => port
                .parse()
                .map_err(|_| Error::setting("a port is a number"))?,
            None => 5432,
        };
        let host = nth(&hosts)
            .or_else(|| nth(&addresses))
            .unwrap_or_else(|| usual_host(port));
        let mut server = Server {
            name: format!("{host}:{port}"),
            config: common.clone(),
            tls: tls.clone(),
            password_trouble: None,
        };
        server.config.host(&host).port(port);
        if let Some(address) = nth(&addresses) {
            server.config.hostaddr(
                address
                    .parse()
                    .map_err(|_| Error::setting("hostaddr is an IP address"))?,
            );
        } else if host.starts_with('/') {
            server.tls.attempts = &[SslMode::Disable];
        }
        if let Some(file) = password_file
            .as_ref()
            .filter(|_| common.get_password().is_none())
        {
            server.add_password(file, &host, port);
        }
        servers.push(server);
    }
    if info.get("load_balance_hosts") == Some("random") {
        fastrand::shuffle(&mut servers);
    }
    Ok(servers)
}

/// Takes out what libpq knows and the driver does not. A demand that would go unmet is refused.
fn drop_inapplicable(info: &mut Conninfo) -> Result<()> {
    for keyword in [
        "client_encoding",
        "fallback_application_name",
        "sslcompression",
        "sslsni",
    ] {
        info.take(keyword);
    }
    let demands: [(&str, &[&str]); 6] = [
        ("gssencmode", &["disable", "prefer"]),
        ("ssl_min_protocol_version", &["TLSv1", "TLSv1.1", "TLSv1.2"]),
        ("sslcrl", &[]),
        ("sslcrldir", &[]),
        ("require_auth", &[]),
        ("requirepeer", &[]),
    ];
    for (keyword, met) in demands {
        if let Some(value) = info
            .take(keyword)
            .filter(|value| !met.contains(&value.as_str()))
        {
            return Err(Error::setting(format_args!(
                "{keyword}={value} is not supported"
            )));
        }
    }
    Ok(())
}

/// Unless the URL says otherwise, a server that has vanished is noticed in seconds, and not in TCP's hours.
fn with_defaults(mut config: Config) -> Config {
    if config.get_connect_timeout().is_none() {
        config.connect_timeout(PATIENCE);
    }
    if config.get_tcp_user_timeout().is_none() && config.get_keepalives_interval().is_none() {
        config
            .tcp_user_timeout(PATIENCE)
            .keepalives_idle(PATIENCE / 2)
            .keepalives_interval(PATIENCE / 10);
    }
    if config.get_application_name().is_none() {
        config.application_name("smokejumper");
    }
    config
}

fn usual_host(port: u16) -> String {
    let has_socket = |folder: &&str| Path::new(folder).join(format!(".s.PGSQL.{port}")).exists();
    SOCKET_FOLDERS
        .into_iter()
        .find(has_socket)
        .unwrap_or("localhost")
        .into()
}

impl Server {
    fn add_password(&mut self, file: &Path, host: &str, port: u16) {
        let user = self
            .config
            .get_user()
            .map(String::from)
            .or_else(|| whoami::username().ok());
        let user = user.unwrap_or_default();
        let database = self.config.get_dbname().unwrap_or(&user);
        let host = if SOCKET_FOLDERS.contains(&host) {
            "localhost"
        } else {
            host
        };
        match pgpass::look_up(file, [host, &port.to_string(), database, &user]) {
            Ok(Some(password)) => _ = self.config.password(password),
            Ok(None) => {}
            Err(trouble) => self.password_trouble = Some(trouble),
        }
    }

    /// A pooler with no connection to spare lets a client in, and then keeps its first query waiting. The
    /// driver can neither give that up nor be dropped meanwhile, so it runs on a thread that can be left behind.
    fn connect_in_time(self) -> Result<Client> {
        let name = self.name.clone();
        let limit = self
            .config
            .get_connect_timeout()
            .map_or(PATIENCE, |timeout| *timeout)
            + GRACE;
        if count_abandoned(&name) >= MOST_ABANDONED {
            return Err(Error::NoAnswer(name));
        }
        let (sender, receiver) = mpsc::channel();
        let spawned = thread::Builder::new().spawn(move || {
            // If nobody waits any more, the connection is closed.
            let _ = sender.send(self.connect());
        });
        let thread = spawned.map_err(|_| Error::NoConnection)?;
        receiver.recv_timeout(limit).unwrap_or_else(|_| {
            ABANDONED.lock().push(Abandoned {
                server: name.clone(),
                thread,
            });
            Err(Error::NoAnswer(name))
        })
    }

    fn connect(&self) -> Result<Client> {
        let attempt = |mode: SslMode| {
            let mut client = self
                .config
                .clone()
                .ssl_mode(mode)
                .connect(self.tls.connector.clone())?;
            client.batch_execute("SELECT 1")?;
            Ok(client)
        };
        let result = match (attempt(self.tls.attempts[0]), self.tls.attempts.get(1)) {
            (Err(first), Some(&other)) if is_turned_away(&first) => {
                attempt(other).map_err(|second| {
                    if is_turned_away(&second) {
                        first
                    } else {
                        second
                    }
                })
            }
            (result, _) => result,
        };
        result.map_err(|error| self.explain(error))
    }

    fn explain(&self, error: postgres::Error) -> Error {
        let error = Error::from(error);
        if !error.to_string().contains("password missing") {
            return error;
        }
        let advice = "give it in the URL, in PGPASSWORD or in ~/.pgpass";
        Error::setting(format_args!(
            "{} asks for a password; {}",
            self.name,
            self.password_trouble.as_deref().unwrap_or(advice)
        ))
    }
}

/// Whether the other way, with TLS or without, may do better. The driver tells its errors apart only in words.
fn is_turned_away(error: &postgres::Error) -> bool {
    error.code() == Some(&SqlState::INVALID_AUTHORIZATION_SPECIFICATION)
        || error.to_string().contains("TLS")
}

fn count_abandoned(server: &str) -> usize {
    let mut abandoned = ABANDONED.lock();
    abandoned.retain(|attempt| !attempt.thread.is_finished());
    abandoned
        .iter()
        .filter(|attempt| attempt.server == server)
        .count()
}
