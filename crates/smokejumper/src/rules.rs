//! The options that choose what posts are scanned for.
//!
//! Lists named by a flag replace those of the configuration. With neither, the starter rules are
//! used, so that a first scan needs no set-up.

mod look_ups;
mod model;

pub use look_ups::LookUps;
pub use model::{Filter, Judged, ModelArgs};

use smokejumper_authoring::lint;
use smokejumper_connect::dns::Server;
use smokejumper_scan::lists::{self, Source};
use smokejumper_scan::{Scanner, Settings};

use crate::config::Config;
use crate::messages;

#[derive(clap::Args)]
pub struct RuleArgs {
    /// A list, or a folder of lists; may be repeated [default: the starter rules]
    ///
    /// A list's format is told by the name of its file. For any other name, write FORMAT=PATH.
    #[arg(short, long, value_name = "PATH")]
    rules: Vec<Source>,

    /// Match only the text as written: undo no disguises and run no built-in detections
    #[arg(long)]
    as_written: bool,

    /// Look up the hosts in posts at this DNS server, which turns the DNS lists on
    ///
    /// An IP address with or without a port, or `system` for the servers that this machine uses.
    #[arg(long, value_name = "ADDR")]
    resolver: Option<Server>,
}

impl RuleArgs {
    /// `None` unless the user named a resolver.
    pub fn look_ups(&self, config: &Config) -> anyhow::Result<Option<LookUps>> {
        let options = config.dns.resolver_options(self.resolver);
        options.as_ref().map(LookUps::new).transpose()
    }

    pub fn scanner(&self, config: &Config) -> anyhow::Result<Scanner> {
        let mut settings = config.scan_settings();
        settings.as_written |= self.as_written;
        let sources = if self.rules.is_empty() {
            &config.rules()
        } else {
            &self.rules
        };
        load(sources, settings)
    }
}

/// Warns of each line that cannot be used. No sources stand for the starter rules.
pub fn load(sources: &[Source], settings: Settings) -> anyhow::Result<Scanner> {
    let lists = if sources.is_empty() {
        lists::starter()
    } else {
        let loaded = lists::load(sources)?;
        loaded.warnings.iter().for_each(messages::warning);
        loaded.lists
    };
    let (scanner, problems) = Scanner::new(lists, settings);
    problems.iter().for_each(messages::warning);
    for diagnostic in lint::harmful(&scanner) {
        messages::warning(diagnostic.to_problem());
    }
    scanner
        .lists()
        .flat_map(lint::rule_warnings)
        .for_each(messages::warning);
    if let count @ 1.. = scanner.rules().filter(|rule| rule.needs_history()).count() {
        messages::warning(format_args!(
            "skipping the rates and authors' records of rules that need earlier posts: {count}; they hold in the service, `backtest` and `replay`"
        ));
    }
    Ok(scanner)
}
