//! A throwaway database for a test, so that the same tests run on both kinds.

use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use tempfile::TempDir;

use crate::{Db, Location, Store, connection, copy, migrate};

/// Holds a URL such as `postgres://user@127.0.0.1:5432/name`, of a server that the caller started.
const SERVER_VARIABLE: &str = "SMOKEJUMPER_TEST_POSTGRES";

/// A schema of its own on the PostgreSQL server if one is named, and else an SQLite file.
pub struct TestDatabase {
    folder: TempDir,
    server_and_schema: Option<(String, String)>,
}

impl TestDatabase {
    #[expect(clippy::new_without_default, reason = "it makes a database")]
    pub fn new() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let schema = format!(
            "test_{}_{}",
            std::process::id(),
            COUNT.fetch_add(1, Ordering::Relaxed)
        );
        let mut database = Self::sqlite();
        database.server_and_schema = std::env::var(SERVER_VARIABLE).ok().map(|url| (url, schema));
        database
            .on_server("DROP SCHEMA IF EXISTS {} CASCADE; CREATE SCHEMA {}")
            .expect("the test server is up");
        database
    }

    pub fn sqlite() -> Self {
        Self {
            folder: TempDir::new().expect("there is a folder for temporary files"),
            server_and_schema: None,
        }
    }

    /// One that holds what an SQLite file does, still in that file's format, as its release would have left it.
    pub fn unmigrated_copy_of(file: &Path) -> crate::Result<Self> {
        let database = Self::new();
        let mut from = Db::new(connection::open(&Location::Sqlite(file.into()))?);
        let mut to = Db::new(connection::open(&database.location())?);
        let format = migrate::version(&mut from)?;
        migrate::run_to(&mut to, format)?;
        for table in migrate::tables(format) {
            copy::copy_table(table, &mut from, &mut to, &mut 0)?;
        }
        Ok(database)
    }

    pub fn location(&self) -> Location {
        match &self.server_and_schema {
            Some((url, schema)) => {
                Location::Postgres(format!("{url}?options=-csearch_path%3D{schema}"))
            }
            None => Location::in_folder(self.folder.path()),
        }
    }

    /// The flag that names this database to the binary, and its value.
    pub fn arguments(&self) -> [String; 2] {
        match self.location() {
            Location::Postgres(url) => ["--database".into(), url],
            Location::Sqlite(_) => ["--data".into(), self.folder.path().display().to_string()],
        }
    }

    pub fn open(&self) -> Store {
        Store::open(self.location()).expect("a test database opens")
    }

    fn on_server(&self, sql: &str) -> crate::Result<()> {
        let Some((url, schema)) = &self.server_and_schema else {
            return Ok(());
        };
        connection::open(&Location::Postgres(url.clone()))?.script(&sql.replace("{}", schema))
    }
}

/// The statements that would make its tables and indexes.
pub fn sqlite_schema(store: &Store) -> Vec<String> {
    let sql = "SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY name";
    store
        .read(|db| db.all(sql, &[], |row| row.only()))
        .expect("it is an SQLite store")
}

impl Drop for TestDatabase {
    fn drop(&mut self) {
        // A schema that is left behind goes with the server.
        let _ = self.on_server("DROP SCHEMA {} CASCADE");
    }
}

/// How many times `work` sent something to a database and waited, on this thread.
pub fn round_trips(work: impl FnOnce()) -> u64 {
    let before = crate::db::ROUND_TRIPS.get();
    work();
    crate::db::ROUND_TRIPS.get() - before
}

/// Gives every post the id that it would have after `gap` more posts. None may have a report.
pub fn raise_post_ids(store: &Store, gap: i64) {
    let raised = store.write(|db| db.execute("UPDATE posts SET id = id + $1", &[&gap]));
    raised.expect("nothing refers to the posts");
}

/// Runs `meanwhile` while nothing can be written, not even a post.
pub fn stalled<T>(store: &Store, meanwhile: impl FnOnce() -> T) -> T {
    let result = store.write(|db| {
        if let Location::Postgres(_) = store.location {
            db.script("LOCK TABLE posts IN SHARE MODE")?;
        }
        crate::Result::<_>::Ok(meanwhile())
    });
    result.expect("the test store is up")
}
