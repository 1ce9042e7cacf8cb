//! `serve`: runs the service.

mod chores;
mod key;

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, bail};
use smokejumper_connect::{chat, http, sites};
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::demo::Demo;
use smokejumper_moderation::{Actor, Location, Service, Settings, Stop, Store};
use smokejumper_scan::lists::Source;
use smokejumper_web::{Server, join_link, sign_in_link, url_of_listener};

use super::Status;
use crate::config::Config;
use crate::logging::{self, LogFormat, LogLevel};
use crate::messages;
use crate::rules::LookUps;
use crate::store::StoreArgs;

const ADMIN_TOKEN: &str = "SMOKEJUMPER_ADMIN_TOKEN";
const DEMO_PAUSE: Duration = Duration::from_secs(4);
const SHORTEST_SOUND_TOKEN: usize = 20;

#[derive(clap::Args)]
pub struct Args {
    /// Where to listen; port 0 takes any free one [default: 127.0.0.1:7700]
    #[arg(long, value_name = "ADDR", env = "SMOKEJUMPER_LISTEN")]
    listen: Option<String>,

    /// Import these lists at the start; may be repeated
    ///
    /// A file that has not changed since it was last imported is left out.
    #[arg(short, long, value_name = "PATH")]
    rules: Vec<Source>,

    /// Open a throwaway store with months of made-up activity; --data and --database are left alone
    #[arg(long)]
    demo: bool,

    /// How to write the log [default: text]
    #[arg(long, value_name = "FORMAT", env = "SMOKEJUMPER_LOG_FORMAT")]
    log_format: Option<LogFormat>,

    /// The least that is logged; debug has a line for each request [default: info]
    #[arg(long, value_name = "LEVEL", env = "SMOKEJUMPER_LOG_LEVEL")]
    log_level: Option<LogLevel>,

    #[command(flatten)]
    store: StoreArgs,
}

pub fn run(args: Args, config: Config) -> anyhow::Result<Status> {
    let log_format = args.log_format.unwrap_or(config.serve.log_format);
    logging::start(log_format, args.log_level.unwrap_or(config.serve.log_level));
    // Before the store is touched, so that a second start by mistake changes nothing.
    let listen = args.listen.as_deref().unwrap_or(config.serve.listen());
    let server = Server::bind(listen).with_context(|| format!("cannot listen on {listen}"))?;
    let demo_folder = args.demo.then(tempfile::tempdir).transpose()?;
    let location = match &demo_folder {
        Some(folder) => Location::in_folder(folder.path()),
        None => args.store.location(&config)?,
    };
    let client = http::Client::default();
    let service = Arc::new(open(&location, &config, &client, args.demo)?);
    let demo = args.demo.then(|| Demo::fill(&service)).transpose()?;
    let rules = if args.rules.is_empty() {
        config.rules()
    } else {
        args.rules
    };
    for warning in service.lists.import_lists(&Actor::system(), &rules)? {
        tracing::warn!(?warning, "importing the lists");
    }
    service.models.refresh_models()?;
    for warning in service.lists.harmful_entries() {
        tracing::warn!(?warning, "a live entry does harm");
    }

    let settings = smokejumper_web::Settings {
        is_demo: args.demo,
        ..config.serve.web_settings()
    };
    let url = format!("http://{}", server.address());
    let public_url = settings
        .public_url
        .clone()
        .unwrap_or_else(|| url_of_listener(&server.address().to_string()));
    if settings.public_url.is_none() && server.address().ip().is_unspecified() {
        tracing::warn!(
            "links point to {public_url}; if people reach this elsewhere, set SMOKEJUMPER_PUBLIC_URL"
        );
    }
    // Said beside the log and not in it, so that no level hides it and no JSON collector keeps it.
    match (let_first_admin_in(&service)?, &demo) {
        (_, Some(demo)) => {
            let link = sign_in_link(&public_url, &demo.token);
            messages::plain(format_args!(
                "All in this demo is made up, and is gone when it stops. Open {link}"
            ));
        }
        (Some(code), None) => {
            let link = join_link(&public_url, &code);
            messages::plain(format_args!(
                "No admin can sign in yet. This link works once: {link}"
            ));
        }
        (None, None) => {}
    }
    tracing::info!(store = %location, version = env!("CARGO_PKG_VERSION"), "listening on {url}");
    let stop = Stop::default();
    thread::scope(|scope| {
        scope.spawn(|| chat::run(&service, &client, &public_url, &stop));
        scope.spawn(|| sites::run(&service, &stop));
        if let Some(mut demo) = demo {
            let service = &service;
            let stop = &stop;
            scope.spawn(move || while stop.sleep(DEMO_PAUSE) && demo.trickle(service).is_ok() {});
        }
        chores::during(&service, || server.run(&service, settings));
        stop.set();
    });
    tracing::info!("stopped");
    Ok(Status::Done)
}

/// Only the running service reaches out, and has the key. Commands on its store do neither.
fn open(
    location: &Location,
    config: &Config,
    client: &http::Client,
    is_demo: bool,
) -> anyhow::Result<Service> {
    let store = Store::open(location.clone()).with_context(|| format!("cannot open {location}"))?;
    let look_ups = config
        .dns
        .resolver_options(None)
        .as_ref()
        .map(LookUps::new)
        .transpose()?;
    let mut settings = Settings {
        look_up: look_ups.map(|look_ups| Arc::new(look_ups) as _),
        fetch: Some(Arc::new(client.clone())),
        connector_kinds: sites::KINDS,
        vault: key::vault(location)?,
        ..config.service_settings()
    };
    if is_demo {
        Demo::adapt(&mut settings);
    }
    let service = Service::open(store, settings)?;
    if let Some(changes) = service.archives.mend_old_imports()? {
        tracing::warn!("{changes}");
    }
    service.flags.recheck_all_terms()?;
    Ok(service)
}

/// Gives the code of a link, if one is needed.
fn let_first_admin_in(service: &Service) -> anyhow::Result<Option<Secret>> {
    let token = std::env::var_os(ADMIN_TOKEN).unwrap_or_default();
    let Some(token) = token.to_str().map(str::trim) else {
        bail!("{ADMIN_TOKEN} is not UTF-8")
    };
    if token.is_empty() {
        return Ok(service
            .accounts
            .invite_first_admin()?
            .map(|invitation| invitation.code));
    }
    if token.len() < SHORTEST_SOUND_TOKEN {
        tracing::warn!(
            "{ADMIN_TOKEN} is short enough to guess; use {SHORTEST_SOUND_TOKEN} random characters or more"
        );
    }
    service.accounts.adopt_admin_token(&Secret(token.into()))?;
    Ok(None)
}
