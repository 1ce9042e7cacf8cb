//! `smokejumper completions` and `smokejumper man`: both come from the definitions of the flags.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Context;
use clap_complete::Shell;

use super::{Status, written};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(smokejumper completions bash)")]
pub struct CompletionsArgs {
    shell: Shell,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  smokejumper man ~/.local/share/man/man1")]
pub struct ManArgs {
    /// Write a page for each command into this folder [default: the main page, to standard output]
    folder: Option<PathBuf>,
}

pub fn completions(args: CompletionsArgs, mut cli: clap::Command) -> anyhow::Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut cli, env!("CARGO_BIN_NAME"), &mut script);
    written(io::stdout().write_all(&script))?;
    Ok(Status::Done)
}

pub fn man(args: ManArgs, cli: clap::Command) -> anyhow::Result<Status> {
    match args.folder {
        None => written(clap_mangen::Man::new(cli).render(&mut io::stdout()))?,
        Some(folder) => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(cli, &folder))
            .with_context(|| folder.display().to_string())?,
    }
    Ok(Status::Done)
}
