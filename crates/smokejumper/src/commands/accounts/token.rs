//! `token`.

use smokejumper_moderation::accounts::{NewToken, Token};
use smokejumper_moderation::{Actor, Clock, Role};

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
    /// Make a token and print it, this once
    Add {
        /// What it is for
        name: String,
        /// The user whose token it is
        #[arg(long, value_name = "NAME", required_unless_present = "site")]
        user: Option<String>,
        /// The site whose token it is
        #[arg(long, value_name = "HOST", conflicts_with_all = ["user", "role"])]
        site: Option<String>,
        /// Make it a key of 12 hex digits that opens only Akismet's protocol
        #[arg(long, requires = "site", conflicts_with = "user")]
        akismet: bool,
        /// reviewer, manager or admin [default: the user's]
        #[arg(long)]
        role: Option<Role>,
        /// Make it expire after this many days
        #[arg(long)]
        days: Option<u32>,
    },
    /// List the tokens
    List,
    /// Revoke a token, by the id that `list` shows
    Revoke { id: i64 },
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let service = args.store.open_service(&config)?;
    let actor = Actor::system();
    match args.action {
        Action::Add {
            name,
            user,
            site,
            akismet,
            role,
            days,
        } => {
            let expires_at = days.map(|days| Clock::default().now().plus_days(days.into()));
            print(
                service
                    .accounts
                    .add_token(
                        &actor,
                        None,
                        &NewToken {
                            name,
                            role,
                            site,
                            user,
                            akismet,
                            expires_at,
                        },
                    )?
                    .token
                    .0,
            )?;
        }
        Action::List => {
            print_table(
                ["ID", "OWNER", "ROLE", "EXPIRES", "NAME"],
                |paging| service.accounts.tokens(&actor, paging),
                cells,
            )?;
        }
        Action::Revoke { id } => service.accounts.revoke_token(&actor, id)?,
    }
    Ok(Status::Done)
}

fn cells(token: Token) -> [String; 5] {
    let expiry = serde_json::json!(token.expires_at)
        .as_str()
        .unwrap_or("never")
        .to_owned();
    let scope = token.scope().into();
    [
        token.id.to_string(),
        token.user.or(token.site).unwrap_or_default(),
        scope,
        expiry,
        token.name,
    ]
}
