//! Brings a database up to this release's format.

use crate::{Db, Error, Result};

/// The scripts of each format, from 1. A released one is never edited. A table comes after those that
/// it refers to, which is also the order in which they are copied.
const MIGRATIONS: &[&[&str]] = &[FORMAT_1, FORMAT_2];

const FORMAT_1: &[&str] = &[
    include_str!("../migrations/1/sites.sql"),
    include_str!("../migrations/1/accounts.sql"),
    include_str!("../migrations/1/posts.sql"),
    include_str!("../migrations/1/lists.sql"),
    include_str!("../migrations/1/campaigns.sql"),
    include_str!("../migrations/1/chat.sql"),
    include_str!("../migrations/1/connectors.sql"),
    include_str!("../migrations/1/flags.sql"),
    include_str!("../migrations/1/suggestions.sql"),
];

const FORMAT_2: &[&str] = &[
    include_str!("../migrations/2/accounts.sql"),
    include_str!("../migrations/2/posts.sql"),
    include_str!("../migrations/2/platforms.sql"),
    include_str!("../migrations/2/events.sql"),
    include_str!("../migrations/2/lists.sql"),
    include_str!("../migrations/2/models.sql"),
    include_str!("../migrations/2/authors.sql"),
    include_str!("../migrations/2/actions.sql"),
    include_str!("../migrations/2/dashboard.sql"),
];

/// The format that this release writes.
pub const FORMAT: usize = MIGRATIONS.len();

pub(crate) const FORMAT_TABLE: &str = "smokejumper_format";

pub(crate) fn run(db: &mut Db) -> Result<()> {
    run_to(db, FORMAT)
}

pub(crate) fn run_to(db: &mut Db, format: usize) -> Result<()> {
    // Nothing may be written before the database is known to be one that this release understands.
    let is_current = version(db)? == format;
    let dialect = db.dialect();
    db.script(dialect.prepare)?;
    if is_current {
        return Ok(());
    }
    db.script(dialect.begin_write)?;
    // Another process may have got there first.
    let version = version(db)?;
    if version == 0 {
        db.script(&format!(
            "CREATE TABLE {FORMAT_TABLE} (version BIGINT NOT NULL); INSERT INTO {FORMAT_TABLE} VALUES (0)"
        ))?;
    }
    for script in MIGRATIONS[version..format].concat() {
        db.script(
            &script
                .replace("{ID}", dialect.id)
                .replace("{BLOB}", dialect.blob)
                .replace("{POSTGRES}", dialect.postgres_only),
        )?;
    }
    db.execute(
        &format!("UPDATE {FORMAT_TABLE} SET version = $1"),
        &[&(format as i64)],
    )?;
    db.script("COMMIT")
}

pub(crate) fn version(db: &mut Db) -> Result<usize> {
    let tables: Vec<String> = db.all(db.dialect().list_tables, &[], |row| row.only())?;
    if !tables.iter().any(|table| table == FORMAT_TABLE) {
        return if tables.is_empty() {
            Ok(0)
        } else {
            Err(Error::Foreign)
        };
    }
    let found = db.scalar(&format!("SELECT version FROM {FORMAT_TABLE}"), &[])?;
    let known = FORMAT as i64;
    if (0..=known).contains(&found) {
        Ok(found as usize)
    } else {
        Err(Error::Newer { found, known })
    }
}

/// Every table of a format, in the order of their making.
pub(crate) fn tables(format: usize) -> impl Iterator<Item = &'static str> {
    let lines = MIGRATIONS[..format]
        .iter()
        .flat_map(|scripts| scripts.iter().flat_map(|script| script.lines()));
    lines.filter_map(|line| line.strip_prefix("CREATE TABLE ")?.split(' ').next())
}

#[cfg(test)]
mod tests {
    use crate::testing::TestDatabase;
    use crate::{Error, Location, Store};

    #[test]
    fn a_newer_or_foreign_database_is_refused_untouched() {
        for (change, want) in [
            (
                "UPDATE smokejumper_format SET version = 99",
                "newer release",
            ),
            ("DROP TABLE smokejumper_format", "not Smokejumper's"),
        ] {
            let database = TestDatabase::new();
            database.open().write(|db| db.script(change)).unwrap();
            let bytes = || {
                if let Location::Sqlite(file) = database.location() {
                    std::fs::read(file).ok()
                } else {
                    None
                }
            };
            let before = bytes();
            for _ in 0..2 {
                assert!(
                    Store::open(database.location())
                        .is_err_and(|error| error.to_string().contains(want))
                );
            }
            assert!(bytes() == before);
        }
    }

    #[test]
    fn any_text_comes_back_and_a_failed_write_leaves_nothing() {
        let database = TestDatabase::new();
        let store = database.open();
        let host = "a\0'\u{ffff}0$1";
        let failed = store.write(|db| db.add_site("lost", 0).and(Err::<(), _>(Error::Foreign)));
        store.write(|db| db.add_site(host, 0)).unwrap();
        let sites = database.open().read(|db| db.sites()).unwrap();
        assert!(failed.is_err());
        assert_eq!(Vec::from_iter(sites.iter().map(|site| &*site.host)), [host]);
    }
}
