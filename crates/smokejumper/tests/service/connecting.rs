//! Reaching PostgreSQL as `psql` does, directly and through PgBouncer, and reaching HTTPS under a private authority.

use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{fs, thread};

use serde_json::json;
use tempfile::TempDir;

use crate::harness::{ADMIN, Server, eventually};
use crate::postgres::{Postgres, is_root, run};

type Variables<'a> = &'a [(&'a str, &'a str)];

/// Opens the store with no other variables, and gives what was said, as an error if it failed.
fn open(url: &str, variables: Variables) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    command
        .args(["site", "list", "--database", url])
        .env_clear()
        .env("HOME", "/nonexistent");
    let output = command.envs(variables.iter().copied()).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    if output.status.success() {
        Ok(said)
    } else {
        Err(said)
    }
}

/// An empty `complaint` means that it must open.
#[track_caller]
fn assert_opens(url: &str, variables: Variables, complaint: &str) {
    match open(url, variables) {
        Ok(_) => assert_eq!(complaint, "", "{url} {variables:?} opened"),
        Err(said) => {
            assert!(
                !complaint.is_empty() && said.contains(complaint),
                "{url} {variables:?}: {said}"
            )
        }
    }
}

/// The real `psql` must agree.
#[track_caller]
fn assert_opens_as_psql(url: &str, variables: Variables, complaint: &str) {
    assert_opens(url, variables, complaint);
    let mut psql = Command::new("psql");
    psql.args(["-w", "-c", "SELECT 1", url])
        .env_clear()
        .env("HOME", "/nonexistent");
    let output = psql
        .env("PATH", std::env::var_os("PATH").unwrap())
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    assert_eq!(
        output.status.success(),
        complaint.is_empty(),
        "psql {url} {variables:?}: {output:?}"
    );
}

fn openssl(folder: &Path, arguments: &str) {
    run(Command::new("openssl")
        .args(arguments.split(' '))
        .current_dir(folder));
}

fn write_private(file: &Path, text: &str, mode: u32) -> String {
    fs::write(file, text).unwrap();
    fs::set_permissions(file, fs::Permissions::from_mode(mode)).unwrap();
    file.display().to_string()
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port()
}

#[test]
#[ignore = "needs PostgreSQL's programs"]
fn the_variables_and_the_password_file_count() {
    let folder = TempDir::new().unwrap();
    let postgres = Postgres::start(folder.path());
    postgres.sql("ALTER USER postgres PASSWORD 'a:b c'");
    postgres.admit("host all all 127.0.0.1/32 scram-sha-256");
    let [_, url] = postgres.arguments();
    let port = postgres.port.to_string();
    let line = format!("127.0.0.1:{port}:*:postgres:a\\:b c\n");
    let home = folder.path().display().to_string();
    write_private(&folder.path().join(".pgpass"), &line, 0o600);
    let public = write_private(&folder.path().join("public"), &line, 0o644);
    let service = format!("[other]\nport=1\n[spam]\nhost=127.0.0.1\nport={port}\nuser=postgres\n");
    write_private(&folder.path().join(".pg_service.conf"), &service, 0o600);

    let password = ("PGPASSWORD", "a:b c");
    assert_opens_as_psql(&url, &[], "asks for a password");
    assert_opens_as_psql(&url, &[password], "");
    assert_opens_as_psql(
        &url,
        &[("PGPASSWORD", "wrong")],
        "password authentication failed",
    );
    assert_opens_as_psql(&url, &[("HOME", &home)], "");
    assert_opens_as_psql(&url, &[("PGPASSFILE", &public)], "chmod 600");
    assert_opens_as_psql("service=spam", &[("HOME", &home), ("PGPORT", "1")], "");
    assert_opens_as_psql(
        "postgres://",
        &[
            ("PGHOST", "127.0.0.1"),
            ("PGPORT", &port),
            ("PGUSER", "postgres"),
            password,
        ],
        "",
    );
    let two_hosts = format!(
        "host=127.0.0.1,127.0.0.1 port={},{port} user=postgres",
        free_port()
    );
    assert_opens_as_psql(&two_hosts, &[password], "");
    assert_opens_as_psql(
        &url,
        &[password, ("PGSSLMODE", "require")],
        "does not support TLS",
    );
}

#[test]
#[ignore = "needs PostgreSQL's programs and openssl"]
fn each_sslmode_checks_what_it_does_in_psql() {
    let folder = TempDir::new().unwrap();
    let postgres = Postgres::start(folder.path());
    let certificate = postgres.insist_on_tls().display().to_string();
    openssl(
        folder.path(),
        "req -x509 -newkey rsa:2048 -nodes -keyout other.key -out other.crt -subj /CN=postgres",
    );
    let [other, other_key] =
        ["other.crt", "other.key"].map(|name| folder.path().join(name).display().to_string());
    let [_, url] = postgres.arguments();
    let named = format!(
        "host=localhost hostaddr=127.0.0.1 port={} user=postgres",
        postgres.port
    );

    assert_opens_as_psql(&url, &[], "");
    for (mode, complaint) in [
        ("disable", "no encryption"),
        ("allow", ""),
        ("require", ""),
        ("verify-ca", "certificate"),
    ] {
        assert_opens_as_psql(&url, &[("PGSSLMODE", mode)], complaint);
    }
    assert_opens_as_psql(
        &format!("{url}?sslmode=require&sslrootcert={other}"),
        &[],
        "certificate",
    );
    assert_opens_as_psql(
        &format!("{url}?sslmode=verify-ca&sslrootcert={certificate}"),
        &[],
        "",
    );
    let strict = [
        ("PGSSLMODE", "verify-full"),
        ("PGSSLROOTCERT", &certificate),
    ];
    assert_opens_as_psql(&url, &strict, "not valid for name");
    assert_opens_as_psql(&named, &strict, "");
    assert_opens(&named, &[("PGSSLROOTCERT", "system")], "certificate");
    assert_opens(
        &named,
        &[("PGSSLROOTCERT", "system"), ("SSL_CERT_FILE", &certificate)],
        "",
    );
    assert_opens(
        &named,
        &[
            ("PGSSLMODE", "require"),
            ("PGSSLROOTCERT", "/nonexistent/root.crt"),
        ],
        "root.crt",
    );

    postgres.sql(&format!("ALTER SYSTEM SET ssl_ca_file = '{other}'"));
    postgres.admit("hostssl all all 127.0.0.1/32 cert");
    assert_opens_as_psql(&url, &[], "client certificate");
    assert_opens_as_psql(&url, &[("PGSSLCERT", &other), ("PGSSLKEY", &other_key)], "");
    postgres.admit("hostnossl all all 127.0.0.1/32 trust");
    assert_opens_as_psql(&url, &[], "");
}

#[test]
#[ignore = "needs PostgreSQL's programs"]
fn another_encoding_is_refused_for_a_new_store_and_named_for_an_old_one() {
    let folder = TempDir::new().unwrap();
    let postgres = Postgres::start(folder.path());
    postgres.sql("CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
    let [_, url] = postgres.arguments();
    let latin = format!("{url}?dbname=latin");
    assert_opens(
        &latin,
        &[],
        "encoding is LATIN1, which cannot hold every post",
    );

    assert!(!open(&url, &[]).unwrap().contains("warning"));
    let dump = folder.path().join("dump.sql");
    fs::write(&dump, run(Command::new("pg_dump").arg(&url))).unwrap();
    run(Command::new("psql").arg("-f").arg(&dump).arg(&latin));
    assert!(
        open(&latin, &[])
            .unwrap()
            .contains("warning: the database's encoding is LATIN1")
    );
}

/// A program that lasts as long as this does.
struct Daemon(Child);

impl Daemon {
    fn start(command: &mut Command, port: u16) -> Self {
        let daemon = Self(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .expect("it is installed"),
        );
        eventually(|| TcpStream::connect(("127.0.0.1", port)).ok());
        daemon
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

struct Pooler {
    url: String,
    _daemon: Daemon,
}

impl Pooler {
    fn start(folder: &Path, postgres: &Postgres, settings: &str) -> Self {
        let port = free_port();
        let file = folder.join(format!("{port}.ini"));
        let user = if is_root() { "user = postgres" } else { "" };
        let text = format!(
            "[databases]\npostgres = host=127.0.0.1 port={} user=postgres\n[pgbouncer]\nlisten_addr = 127.0.0.1\n\
             listen_port = {port}\nunix_socket_dir =\nauth_type = any\n{user}\n{settings}\n",
            postgres.port
        );
        fs::write(&file, text).unwrap();
        let daemon = Daemon::start(Command::new("/usr/sbin/pgbouncer").arg(file), port);
        Self {
            url: format!("postgres://postgres@127.0.0.1:{port}/postgres"),
            _daemon: daemon,
        }
    }
}

#[test]
#[ignore = "needs PostgreSQL's programs and PgBouncer"]
fn two_busy_replicas_fit_pgbouncers_usual_pool() {
    let folder = TempDir::new().unwrap();
    let postgres = Postgres::start(folder.path());
    let pooler = Pooler::start(folder.path(), &postgres, "");
    let replicas =
        [(); 2].map(|()| Server::on(&["--database".into(), pooler.url.clone()], ADMIN, ""));
    thread::scope(|scope| {
        for client in 0..40 {
            let replica = &replicas[client % 2];
            scope.spawn(move || {
                for round in 0..5 {
                    let post =
                        json!({"id": format!("{client}-{round}"), "body": "https://shop.example/buy-viagra"});
                    let report = &replica.admin("POST", "/posts", post)["report"];
                    replica.admin("GET", &format!("/reports/{report}"), json!({}));
                    // A whole page costs so much that, on a busy machine, readers would give up waiting their turn.
                    replica.admin("GET", "/reports?limit=2", json!({}));
                }
            });
        }
    });
    let count = postgres
        .sql("SELECT COUNT(*) FROM pg_stat_activity WHERE application_name = 'smokejumper'");
    assert!(
        (6..=18).contains(&count.trim().parse::<u32>().unwrap()),
        "{count}"
    );
}

#[test]
#[ignore = "needs PostgreSQL's programs and PgBouncer"]
fn a_pooler_that_shares_sessions_or_has_none_left_is_named() {
    let folder = TempDir::new().unwrap();
    let postgres = Postgres::start(folder.path());
    let cases = [
        ("pool_mode = transaction", "pool_mode = session"),
        (
            "pool_mode = transaction\ndefault_pool_size = 1",
            "pool_mode = session",
        ),
        (
            "pool_mode = transaction\nserver_round_robin = 1\nmin_pool_size = 5",
            "pool_mode = session",
        ),
        ("pool_mode = statement", "pool_mode = session"),
        ("default_pool_size = 1", "its pool is used up"),
    ];
    for (settings, complaint) in cases {
        let pooler = Pooler::start(folder.path(), &postgres, settings);
        assert_opens(&pooler.url, &[("PGCONNECT_TIMEOUT", "3")], complaint);
    }
}

#[test]
#[ignore = "needs openssl"]
fn https_trusts_the_authority_in_ssl_cert_file() {
    let folder = TempDir::new().unwrap();
    let port = free_port();
    let path = folder.path();
    openssl(
        path,
        "req -x509 -newkey rsa:2048 -nodes -keyout ca.key -out ca.crt -subj /CN=authority",
    );
    openssl(
        path,
        "req -x509 -newkey rsa:2048 -nodes -keyout key -out crt -subj /CN=test -CA ca.crt -CAkey ca.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    );
    fs::write(
        path.join("list"),
        "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 8\r\n\r\nzorblax\n",
    )
    .unwrap();
    let serve = format!("s_server -HTTP -cert crt -key key -accept 127.0.0.1:{port}");
    let _site = Daemon::start(
        Command::new("openssl")
            .args(serve.split(' '))
            .current_dir(path),
        port,
    );
    let follow = |store: &str, variables: Variables| {
        let server = Server::on_with(
            &["--data".into(), path.join(store).display().to_string()],
            variables,
            "",
        );
        let source = json!({"source": format!("https://127.0.0.1:{port}/list")});
        server.api("PUT", "/lists/bad_keywords.txt/source", ADMIN, source)
    };
    let refused = follow("one", &[]);
    assert!(refused.text.contains("UnknownIssuer"), "{}", refused.text);
    let taken = follow(
        "two",
        &[("SSL_CERT_FILE", path.join("ca.crt").to_str().unwrap())],
    );
    assert!(taken.status < 300, "{}", taken.text);
}
