//! `smokejumper starter-rules`: prints the rules that suit most sites, to try or to change.

use std::io::{self, Write};

use smokejumper_scan::lists::STARTER_RULES;

use super::{Status, written};

pub fn run() -> anyhow::Result<Status> {
    written(io::stdout().write_all(STARTER_RULES.as_bytes()))?;
    Ok(Status::Done)
}
