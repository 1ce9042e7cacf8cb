//! A running service, and a small HTTP client.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::thread::{self, JoinHandle};

use serde_json::{Value, json};
use smokejumper_store::testing::TestDatabase;

pub const ADMIN: &str = "the-token-of-the-first-admin";
pub const SECRET_KEY: &str = "a-key-that-seals-the-secrets-of-a-test";

pub struct Server {
    pub child: Child,
    pub address: String,
    /// What it said before it was ready.
    pub greeting: String,
    log: Option<JoinHandle<String>>,
    database: Option<TestDatabase>,
}

pub struct Reply {
    pub status: u16,
    /// With the headers.
    pub text: String,
    pub json: Value,
}

impl Server {
    pub fn start() -> Self {
        Self::with(ADMIN, "")
    }

    pub fn with(admin_token: &str, config: &str) -> Self {
        let database = TestDatabase::new();
        let mut server = Self::on(&database.arguments(), admin_token, config);
        server.database = Some(database);
        server
    }

    /// Another process on the same store.
    pub fn sibling(&self) -> Self {
        Self::on(&self.database.as_ref().unwrap().arguments(), ADMIN, "")
    }

    /// On the store that these arguments name.
    pub fn on(store: &[String], admin_token: &str, config: &str) -> Self {
        Self::on_with(store, &[("SMOKEJUMPER_ADMIN_TOKEN", admin_token)], config)
    }

    pub fn on_with(store: &[String], variables: &[(&str, &str)], config: &str) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, config).unwrap();
        let mut child = Command::new(env!("CARGO_BIN_EXE_smokejumper"))
            .args(["serve", "--listen", "127.0.0.1:0", "--log-level", "debug"])
            .args(store)
            .envs([
                ("SMOKEJUMPER_ADMIN_TOKEN", ADMIN),
                ("SMOKEJUMPER_SECRET_KEY", SECRET_KEY),
                ("SMOKEJUMPER_CONFIG", file.path().to_str().unwrap()),
            ])
            .envs(variables.iter().copied())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap());
        let mut greeting = String::new();
        let address = loop {
            assert!(log.read_line(&mut greeting).unwrap() > 0, "{greeting}");
            if let Some((_, rest)) = greeting.split_once("listening on http://") {
                break rest.split_whitespace().next().unwrap().into();
            }
        };
        let log = Some(thread::spawn(|| std::io::read_to_string(log).unwrap()));
        Self {
            child,
            address,
            greeting,
            log,
            database: None,
        }
    }

    /// Sends the headers alone. An empty token is none.
    pub fn begin(&self, method: &str, path: &str, token: &str, headers: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let token = if token.is_empty() {
            String::new()
        } else {
            format!("Authorization: Bearer {token}\r\n")
        };
        let head = format!(
            "{method} {path} HTTP/1.1\r\nHost: test\r\nConnection: close\r\n{token}{headers}\r\n\r\n"
        );
        stream.write_all(head.as_bytes()).unwrap();
        stream
    }

    pub fn send(&self, method: &str, path: &str, token: &str, body: &str) -> Reply {
        Reply::after(
            self.begin(
                method,
                path,
                token,
                &format!("Content-Length: {}", body.len()),
            ),
            body,
        )
    }

    /// `path` is under `/api/v1`.
    pub fn api(&self, method: &str, path: &str, token: &str, body: Value) -> Reply {
        self.send(method, &format!("/api/v1{path}"), token, &body.to_string())
    }

    /// As an admin, and it must work.
    pub fn admin(&self, method: &str, path: &str, body: Value) -> Value {
        let reply = self.api(method, path, ADMIN, body);
        assert!(reply.status < 300, "{}", reply.text);
        reply.json
    }

    pub fn token(&self, role: &str) -> String {
        self.api(
            "POST",
            "/tokens",
            ADMIN,
            json!({"name": "test", "role": role}),
        )
        .token()
    }

    pub fn site_token(&self, host: &str) -> String {
        self.api("POST", "/sites", ADMIN, json!({"host": host}));
        self.api(
            "POST",
            "/tokens",
            ADMIN,
            json!({"name": "test", "site": host}),
        )
        .token()
    }

    /// Ends it, and gives what it logged once ready.
    pub fn log(mut self) -> String {
        self.child.kill().unwrap();
        self.log.take().unwrap().join().unwrap()
    }
}

/// Waits for what another thread or process does.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    for _ in 0..1200 {
        if let Some(found) = attempt() {
            return found;
        }
        thread::sleep(std::time::Duration::from_millis(50));
    }
    panic!("it did not happen within a minute");
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

impl Reply {
    pub fn after(mut stream: TcpStream, body: &str) -> Self {
        let mut text = String::new();
        stream
            .write_all(body.as_bytes())
            .and_then(|()| stream.read_to_string(&mut text))
            .unwrap();
        let json = serde_json::from_str(text.split_once("\r\n\r\n").unwrap().1).unwrap_or_default();
        Self {
            status: text[9..12].parse().unwrap(),
            text,
            json,
        }
    }

    pub fn error(&self) -> (u16, &str) {
        (
            self.status,
            self.json["error"]["code"].as_str().unwrap_or_default(),
        )
    }

    pub fn token(&self) -> String {
        self.json["token"].as_str().expect(&self.text).into()
    }
}
