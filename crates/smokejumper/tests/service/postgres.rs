//! A PostgreSQL server of a test's own, which it may crash.

use std::fs;
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Postgres {
    folder: PathBuf,
    pub port: u16,
}

/// Gives what it printed.
#[track_caller]
pub fn run(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

pub fn is_root() -> bool {
    run(Command::new("id").arg("-u")).trim() == "0"
}

pub fn arguments(port: u16) -> [String; 2] {
    [
        "--database".into(),
        format!("postgres://postgres@127.0.0.1:{port}/postgres"),
    ]
}

impl Postgres {
    /// In an empty folder.
    pub fn start(folder: &Path) -> Self {
        let port = TcpListener::bind("127.0.0.1:0")
            .unwrap()
            .local_addr()
            .unwrap()
            .port();
        let server = Self {
            folder: folder.into(),
            port,
        };
        if is_root() {
            run(Command::new("chown").arg("postgres").arg(folder));
        }
        let settings = [
            "-A",
            "trust",
            "-U",
            "postgres",
            "-E",
            "UTF8",
            "--no-sync",
            "--wal-segsize=1",
        ];
        run(server.program("initdb").args(settings));
        server.resume();
        server
    }

    pub fn arguments(&self) -> [String; 2] {
        arguments(self.port)
    }

    /// Gives the file of its certificate, which is for `localhost`, and made as PostgreSQL's manual says.
    pub fn insist_on_tls(&self) -> PathBuf {
        let data = self.folder.join("data");
        let request =
            "req -new -x509 -nodes -keyout server.key -out server.crt -subj /CN=localhost";
        run(Command::new("openssl")
            .args(request.split(' '))
            .current_dir(&data));
        run(Command::new("chown")
            .args(["--reference=.", "server.key"])
            .current_dir(&data));
        fs::write(data.join("postgresql.auto.conf"), "ssl = on").unwrap();
        self.admit("hostssl all all 127.0.0.1/32 trust");
        data.join("server.crt")
    }

    /// Makes `rule` the only one of `pg_hba.conf`.
    pub fn admit(&self, rule: &str) {
        fs::write(self.folder.join("data/pg_hba.conf"), rule).unwrap();
        self.crash();
    }

    /// Gives the bare rows.
    pub fn sql(&self, statement: &str) -> String {
        run(Command::new("psql").args(["-XAtc", statement, &self.arguments()[1]]))
    }

    /// Stops it without a checkpoint, if it still runs, and starts it again.
    pub fn crash(&self) {
        self.stop();
        self.resume();
    }

    /// Starts it, unless it runs.
    pub fn resume(&self) {
        if !self
            .program("pg_ctl")
            .arg("status")
            .output()
            .unwrap()
            .status
            .success()
        {
            let options = format!("-h 127.0.0.1 -p {} -k ''", self.port);
            run(self
                .program("pg_ctl")
                .args(["-w", "-l", "log", "-o", &options, "start"]));
        }
    }

    pub fn stop(&self) {
        self.program("pg_ctl")
            .args(["-w", "-m", "immediate", "stop"])
            .output()
            .unwrap();
    }

    /// From where Debian keeps it, or else from `PATH`. PostgreSQL refuses to run as root.
    fn program(&self, name: &str) -> Command {
        let versions = fs::read_dir("/usr/lib/postgresql")
            .into_iter()
            .flatten()
            .flatten();
        let found = versions
            .map(|it| it.path().join("bin").join(name))
            .filter(|path| path.exists())
            .max();
        let mut command = Command::new(if is_root() { "runuser" } else { "env" });
        if is_root() {
            command.args(["-u", "postgres", "--"]);
        }
        command
            .arg(found.unwrap_or(name.into()))
            .args(["-D", "data"])
            .current_dir(&self.folder);
        command
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.stop();
    }
}
