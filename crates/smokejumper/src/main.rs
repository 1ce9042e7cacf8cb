//! The `smokejumper` command.

mod commands;
mod config;
mod escape;
mod inputs;
mod logging;
mod messages;
mod parallel;
mod progress;
mod report;
mod rules;
mod store;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, Parser};

use crate::commands::{Command, Status};
use crate::config::Config;

/// Finds spam in posts, with the lists you already have.
#[derive(Parser)]
#[command(version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// A TOML file of settings; flags win over it
    #[arg(
        long,
        global = true,
        value_name = "FILE",
        env = "SMOKEJUMPER_CONFIG",
        display_order = 99
    )]
    config: Option<PathBuf>,

    /// When to use colour
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        display_order = 100
    )]
    color: ColorChoice,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    match cli.color {
        ColorChoice::Auto => {}
        ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
    }
    let status = run(cli).unwrap_or_else(|error| {
        messages::fatal(&error);
        Status::Trouble
    });
    ExitCode::from(status as u8)
}

fn run(cli: Cli) -> anyhow::Result<Status> {
    let config = match &cli.config {
        Some(path) => Config::load(path)?,
        None => Config::default(),
    };
    cli.command.run(config, Cli::command)
}
