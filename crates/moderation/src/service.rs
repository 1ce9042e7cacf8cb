//! Puts the parts together. This is the one place that knows them all, and it has no behaviour of its own.
//!
//! They are built in the order in which they depend on each other, so reading [`Service::open`] from the top
//! is a tour of the crate.

use std::sync::Arc;

use crate::accounts::{self, Accounts};
use crate::acting::Actions;
use crate::archives::Archives;
use crate::author_records::AuthorRecords;
use crate::authors::Authors;
use crate::backtest::Backtests;
use crate::blog_comments::BlogComments;
use crate::bursts::Bursts;
use crate::chat::{Outbox, Rooms};
use crate::clusters::Clusters;
use crate::connectors::{self, Connector, Connectors, Feed};
use crate::events::{Consequence, Ledger};
use crate::flagging::Flags;
use crate::gate::Gate;
use crate::intake::{Intake, Queue};
use crate::judging::{Judge, LookUp};
use crate::learning::Learning;
use crate::link_checks::LinkChecks;
use crate::lists::{self, Lists};
use crate::models::Models;
use crate::overview::Overview;
use crate::posts::Posts;
use crate::rates::Rates;
use crate::records::Records;
use crate::reports::Reports;
use crate::retention::Retention;
use crate::reviews::Reviews;
use crate::rules::Rules;
use crate::shelf::LiveLists;
use crate::sites::Sites;
use crate::suggestions::Suggestions;
use crate::tallies::Tallies;
use crate::turns::Turns;
use crate::waves::Waves;
use crate::weights::Weights;
use crate::{Clock, Policy, Result, Stop, Store, Time, Vault};

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub scan: smokejumper_scan::Settings,
    pub accounts: accounts::Settings,
    pub lists: lists::Settings,
    pub policy: Policy,
    /// Turns the DNS lists on.
    pub look_up: Option<Arc<dyn LookUp>>,
    /// Lets lists follow URLs.
    pub fetch: Option<Arc<dyn lists::Fetch>>,
    pub connector_kinds: &'static [connectors::Kind],
    pub vault: Vault,
    pub clock: Clock,
}

/// Builds a part. What is named alone is shared with it, and what follows the `;` is its own, empty state.
macro_rules! part {
    ($part:ident { $($shared:ident $(: $value:expr)?),* $(; $($state:ident),+)? }) => {
        Arc::new($part { $($shared: part!(@ $shared $($value)?),)* $($($state: Default::default(),)+)? })
    };
    (@ $shared:ident) => { Clone::clone(&$shared) };
    (@ $shared:ident $value:expr) => { $value };
}

/// The methods of its parts block on the store unless they say otherwise.
pub struct Service {
    pub store: Arc<Store>,
    pub clock: Clock,
    pub started_at: Time,
    pub sites: Arc<Sites>,
    pub accounts: Arc<Accounts>,
    pub shelf: Arc<LiveLists>,
    pub connectors: Arc<Connectors>,
    pub weights: Arc<Weights>,
    pub records: Arc<Records>,
    pub tallies: Arc<Tallies>,
    pub authors: Arc<Authors>,
    pub author_records: Arc<AuthorRecords>,
    pub rates: Arc<Rates>,
    pub models: Arc<Models>,
    pub learning: Arc<Learning>,
    pub reports: Arc<Reports>,
    pub rooms: Arc<Rooms>,
    pub outbox: Arc<Outbox>,
    pub backtests: Arc<Backtests>,
    pub waves: Arc<Waves>,
    pub actions: Arc<Actions>,
    pub flags: Arc<Flags>,
    pub bursts: Arc<Bursts>,
    pub ledger: Arc<Ledger>,
    pub judge: Arc<Judge>,
    pub intake: Arc<Intake>,
    pub gate: Arc<Gate>,
    pub reviews: Arc<Reviews>,
    pub blog_comments: Arc<BlogComments>,
    pub archives: Arc<Archives>,
    pub lists: Arc<Lists>,
    pub rules: Arc<Rules>,
    pub posts: Arc<Posts>,
    pub overview: Arc<Overview>,
    pub link_checks: Arc<LinkChecks>,
    pub clusters: Arc<Clusters>,
    pub suggestions: Arc<Suggestions>,
    pub retention: Arc<Retention>,
}

impl Service {
    #[rustfmt::skip]
    pub fn open(store: Store, settings: Settings) -> Result<Self> {
        let Settings { look_up, fetch, connector_kinds, vault, clock, .. } = settings;
        let store = Arc::new(store);
        let policy = Arc::new(settings.policy);
        let scan = Arc::new(settings.scan);

        // What an admin sets up.
        let sites = part!(Sites { store, clock; by_host });
        let accounts = part!(Accounts { store, clock, settings: settings.accounts, sites; state });
        let shelf = Arc::new(LiveLists::new(Arc::clone(&store), Arc::clone(&scan)));
        let connectors = part!(Connectors { store, kinds: connector_kinds, vault; live, refreshing });
        let rooms = part!(Rooms { store, clock, vault, accounts; live, refreshing });

        // What is derived from posts and verdicts.
        let weights = part!(Weights { store, policy; reasons });
        let records = part!(Records { store; unsaved });
        let tallies = part!(Tallies { store, clock });
        let authors = part!(Authors { store, clock, sites; listed });
        let author_records = part!(AuthorRecords { store, clock; memory, reading });
        let rates = part!(Rates { store, clock; memory });
        let models = part!(Models { store, policy; live, refreshing });
        let learning = part!(Learning { store, clock, sites, models; schedule });
        let reports = part!(Reports { store, clock, policy, sites, weights, authors });
        let outbox = part!(Outbox { store, clock, sites, rooms, reports });
        let backtests = part!(Backtests { store, policy, scan, sites, shelf, models; turn });
        let waves = part!(Waves { store, clock, policy, sites, reports, outbox });
        let actions = part!(Actions { store, clock, policy, sites, connectors, outbox });
        let flags = part!(Flags { store, clock, policy, vault, sites, connectors, waves, actions, outbox; has_backlog });
        let bursts = part!(Bursts { store, clock, scan, sites, weights, backtests, outbox; state });

        let consequences: Vec<Arc<dyn Consequence>> = vec![
            weights.clone(),
            records.clone(),
            tallies.clone(),
            authors.clone(),
            author_records.clone(),
            rates.clone(),
            models.clone(),
            reports.clone(),
            bursts.clone(),
            outbox.clone(),
            flags.clone(),
            actions.clone(),
        ];
        let ledger = Arc::new(Ledger::new(Arc::clone(&store), consequences));

        // What records posts and verdicts.
        let judge = part!(Judge {
            clock, policy, look_up, sites, shelf, weights, authors, author_records, rates, models, records; large_posts
        });
        let commits = Queue::new(store.post_writers());
        let large_commits = Turns::new(store.post_writers() as u64);
        let intake = part!(Intake {
            store, clock, sites, judge, weights, author_records, rates, ledger,
            lookouts: vec![bursts.clone()], commits: commits, large_commits: large_commits
        });
        let gate = part!(Gate { store, sites, intake, actions });
        let reviews = part!(Reviews { store, clock, policy, sites, intake, reports, ledger });
        let blog_comments = part!(BlogComments { store, clock, sites, judge, intake, gate, ledger });
        let archives = part!(Archives { store, clock, sites, judge, intake, ledger });

        // What changes the lists, or stands on them.
        let lists = part!(Lists {
            store, clock, policy, scan, settings: settings.lists, fetch,
            shelf, backtests, weights, records, waves, outbox; promotions
        });
        let rules = part!(Rules { store, clock, scan, sites, shelf, judge });
        let posts = part!(Posts { store, policy, sites, judge, lists });
        let overview = part!(Overview { store, clock });
        let link_checks = part!(LinkChecks { sites, connectors, judge, intake, gate, lists });
        let clusters = part!(Clusters { store, clock, look_up, sites, shelf, reports, lists; state });
        let suggestions = part!(Suggestions { store, clock, shelf, weights, lists, outbox; state });
        let retention = part!(Retention { store, clock, policy, authors, author_records, bursts, clusters });

        lists.open_lists()?;
        sites.refresh_sites()?;
        accounts.refresh_accounts()?;
        rooms.refresh_rooms()?;
        connectors.refresh_connectors()?;
        ledger.resume()?;
        Ok(Self {
            started_at: clock.now(),
            store, clock, sites, accounts, shelf, connectors, rooms, weights, records, tallies, authors, reports,
            outbox, backtests, waves, flags, bursts, ledger, judge, intake, reviews, blog_comments, archives,
            lists, link_checks, clusters, suggestions, retention, models, learning, author_records, rates, rules,
            actions, gate, posts, overview,
        })
    }

    /// The parts that a connector may use.
    pub fn feed<'a>(&'a self, connector: &'a Connector, stop: &'a Stop) -> Feed<'a> {
        Feed {
            store: &self.store,
            clock: &self.clock,
            sites: &self.sites,
            intake: &self.intake,
            reports: &self.reports,
            reviews: &self.reviews,
            lists: &self.lists,
            connector,
            stop,
        }
    }
}
