//! `site`.

use smokejumper_moderation::Actor;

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
    /// Add a site, by its host or its URL
    Add { host: String },
    /// List the sites
    List,
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let service = args.store.open_service(&config)?;
    let actor = Actor::system();
    match args.action {
        Action::Add { host } => print(service.sites.add_site(&actor, &host)?.host)?,
        Action::List => {
            print_table(
                ["ID", "HOST"],
                |paging| service.sites.sites(&actor, paging),
                |site| [site.id.to_string(), site.host],
            )?;
        }
    }
    Ok(Status::Done)
}
