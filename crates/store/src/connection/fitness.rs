//! Refuses, at the start, a PostgreSQL that would seem to work and then go wrong.

use postgres::{Client, SimpleQueryMessage};

use super::dial::connect;
use crate::{Error, Result};

/// Other clients of a pooler can make one round miss what it looks for.
const ROUNDS: usize = 3;

/// Gives a warning, if the store can be used with one.
pub(crate) fn check(url: &str) -> Result<Option<String>> {
    let mut client = connect(url)?;
    if shares_sessions(&mut client, &mut connect(url)?)? {
        return Err(Error::SharedSessions);
    }
    let encoding = ask(&mut client, "SHOW server_encoding")?;
    if encoding == "UTF8" {
        return Ok(None);
    }
    if ask(
        &mut client,
        "SELECT COUNT(*) FROM pg_tables WHERE schemaname = current_schema()",
    )? == "0"
    {
        return Err(Error::Encoding(encoding));
    }
    Ok(Some(format!(
        "the database's encoding is {encoding}, so posts in other scripts may be refused or searched wrongly; \
         back the store up, and import that into a database with the encoding UTF8"
    )))
}

/// A pooler in transaction mode lends the server's process that one client has just used to the next. While
/// the second holds it, the first gets another. With sessions of their own, neither can happen.
fn shares_sessions(first: &mut Client, second: &mut Client) -> Result<bool> {
    const PROCESS: &str = "SELECT pg_backend_pid()";
    let own = ask(first, PROCESS)?;
    for _ in 0..ROUNDS {
        if ask(second, PROCESS)? == own {
            return Ok(true);
        }
        match second.batch_execute("BEGIN") {
            // In statement mode, a pooler hangs up on whoever begins a transaction.
            Err(_) if ask(first, PROCESS).is_ok() => return Ok(true),
            begun => begun?,
        }
        let is_shared = ask(second, PROCESS)? == own || ask(first, PROCESS)? != own;
        second.batch_execute("ROLLBACK")?;
        if is_shared {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Without a prepared statement, which such a pooler would lose.
fn ask(client: &mut Client, sql: &str) -> Result<String> {
    let answer = client
        .simple_query(sql)?
        .into_iter()
        .find_map(|message| match message {
            SimpleQueryMessage::Row(row) => row.get(0).map(String::from),
            _ => None,
        });
    answer.ok_or(Error::NoRow)
}
