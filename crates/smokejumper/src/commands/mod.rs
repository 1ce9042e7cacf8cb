//! The subcommands, a file each.

mod accounts;
mod archive;
mod backtest;
mod check;
mod compact;
mod keywords;
mod learn;
mod manual;
mod replay;
mod scan;
mod serve;
mod starter_rules;
mod suggest;
mod test;

use std::io;

use anyhow::Context;

use crate::config::Config;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Scan posts from files or standard input
    Scan(scan::Args),
    /// Say which entries and detections catch a text or a URL
    Test(test::Args),
    /// Make a model from spam and ordinary posts
    Learn(learn::Args),
    /// Run a labelled archive through the whole loop, and say what would have been stopped
    Replay(replay::Args),
    /// Find mistakes in lists
    Check(check::Args),
    /// Print rules against first-post links and floods, as a rules.yaml
    StarterRules,
    /// Print a shorter list that catches the same
    Compact(compact::Args),
    /// Suggest link keywords in place of a list's many domains
    Keywords(keywords::Args),
    /// Show what an entry would have caught, in the store or in files
    Backtest(backtest::Args),
    /// Draft entries from spam and ordinary posts, in files or in the store
    Suggest(suggest::Args),
    /// Run the service
    Serve(serve::Args),
    /// Store lists and an archive of posts, or restore a backup
    Import(archive::import::Args),
    /// Write the store's lists and posts to a folder
    Export(archive::export::Args),
    /// Copy the store to a file, while it is in use or not
    Backup(archive::backup::Args),
    /// Manage the service's users
    User(accounts::user::Args),
    /// Manage the service's tokens
    Token(accounts::token::Args),
    /// Manage the service's sites
    Site(accounts::site::Args),
    /// Print a script that completes commands in a shell
    Completions(manual::CompletionsArgs),
    /// Write the manual pages
    Man(manual::ManArgs),
}

impl Command {
    pub fn run(self, config: Config, cli: fn() -> clap::Command) -> anyhow::Result<Status> {
        match self {
            Self::Scan(args) => scan::run(args, config),
            Self::Test(args) => test::run(args, config),
            Self::Learn(args) => learn::run(args),
            Self::Replay(args) => replay::run(args, config),
            Self::Check(args) => check::run(args, config),
            Self::StarterRules => starter_rules::run(),
            Self::Compact(args) => compact::run(args),
            Self::Keywords(args) => keywords::run(args),
            Self::Backtest(args) => backtest::run(args, config),
            Self::Suggest(args) => suggest::run(args, config),
            Self::Serve(args) => serve::run(args, config),
            Self::Import(args) => archive::import::run(args, config),
            Self::Export(args) => archive::export::run(args, config),
            Self::Backup(args) => archive::backup::run(args, config),
            Self::User(args) => accounts::user::run(args, config),
            Self::Token(args) => accounts::token::run(args, config),
            Self::Site(args) => accounts::site::run(args, config),
            Self::Completions(args) => manual::completions(args, cli()),
            Self::Man(args) => manual::man(args, cli()),
        }
    }
}

/// A closed pipe is no error: whoever was reading, such as `head`, has seen enough.
fn written(result: io::Result<()>) -> anyhow::Result<()> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the results"),
    }
}

/// The exit status. Scripts rely on these numbers.
#[derive(Clone, Copy)]
pub enum Status {
    Done = 0,
    /// The command found what it was told to fail on.
    Found = 1,
    /// Wrong use, or some input could not be read.
    Trouble = 2,
}
