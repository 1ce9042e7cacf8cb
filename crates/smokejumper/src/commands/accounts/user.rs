//! `user`.

use std::io::{self, IsTerminal};

use anyhow::{Context, ensure};
use smokejumper_moderation::accounts::{Invitee, Secret, User, UserChange};
use smokejumper_moderation::{Actor, Role};
use smokejumper_web::join_link;

use super::{print, print_table};
use crate::commands::Status;
use crate::config::Config;
use crate::store::StoreArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,

    #[command(flatten)]
    store: StoreArgs,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Add a user, and print a one-time link at which they choose a password
    Add {
        name: String,
        /// reviewer, manager or admin
        #[arg(long, default_value = "reviewer")]
        role: Role,
        /// Read the password from standard input, and print no link
        #[arg(long)]
        password_stdin: bool,
    },
    /// List the users
    List,
    /// Make a user a reviewer, a manager or an admin
    Role { name: String, role: Role },
    /// Print a one-time link at which a user chooses a new password
    Password {
        name: String,
        /// Read the password from standard input, and print no link
        #[arg(long)]
        password_stdin: bool,
    },
    /// Stop a user from signing in, and their tokens from working
    Disable { name: String },
    /// Undo `disable`
    Enable { name: String },
    /// Print a one-time link at which someone new chooses a name and a password
    Invite {
        /// reviewer, manager or admin
        #[arg(long, default_value = "reviewer")]
        role: Role,
    },
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let service = args.store.open_service(&config)?;
    let actor = Actor::system();
    let invite = |invitee| {
        print(join_link(
            &config.serve.public_url(),
            &service.accounts.invite(&actor, &invitee)?.code,
        ))
    };
    let change = |name: &str, role, disabled| {
        service
            .accounts
            .change_user(&actor, name, UserChange { role, disabled })
            .map(drop)
    };
    match args.action {
        Action::Add {
            name,
            role,
            password_stdin: true,
        } => {
            service
                .accounts
                .add_user(&actor, &name, role, Some(&read_password()?))?;
        }
        Action::Add { name, role, .. } => invite(Invitee::User(
            service.accounts.add_user(&actor, &name, role, None)?.name,
        ))?,
        Action::List => print_table(
            ["ID", "NAME", "ROLE", "STATE"],
            |paging| service.accounts.users(&actor, paging),
            cells,
        )?,
        Action::Role { name, role } => change(&name, Some(role), None)?,
        Action::Password {
            name,
            password_stdin: true,
        } => service
            .accounts
            .set_password(&actor, &name, &read_password()?)?,
        Action::Password { name, .. } => invite(Invitee::User(name))?,
        Action::Disable { name } => change(&name, None, Some(true))?,
        Action::Enable { name } => change(&name, None, Some(false))?,
        Action::Invite { role } => invite(Invitee::Role(role))?,
    }
    Ok(Status::Done)
}

fn cells(user: User) -> [String; 4] {
    [
        user.id.to_string(),
        user.name,
        user.role.to_string(),
        if user.disabled { "disabled" } else { "active" }.into(),
    ]
}

fn read_password() -> anyhow::Result<Secret> {
    ensure!(
        !io::stdin().is_terminal(),
        "a typed password would show; pipe it in, or leave out --password-stdin"
    );
    let line = io::stdin()
        .lines()
        .next()
        .context("standard input holds no password")?;
    Ok(Secret(line.context("cannot read the password")?))
}
