//! A network of sites in memory, with volunteers and a past.

use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;
use smokejumper_scan::Post;

use super::{Mode, Terms};
use crate::accounts::Secret;
use crate::connectors::FlagKind;
use crate::connectors::{
    Feed, FlagOrder, FlagResult, Flagging, Kind, NewConnector, Platform, WeightLimit,
};
use crate::floor::Limits;
use crate::reports::FeedbackKind;
use crate::testing::TestService;
use crate::{Actor, DAY, Error, Policy, Result, Role, Settings, Vault, commands};

pub(super) const SITES: [&str; 2] = ["a.example", "b.example"];

#[derive(Default)]
pub(super) struct Network {
    /// The post's id and the credential of each flag that reached a site.
    pub(super) received: Mutex<Vec<(String, String)>>,
    /// What the next requests come to. Without any, a flag is cast.
    pub(super) results: Mutex<VecDeque<FlagResult>>,
    pub(super) posts: Mutex<Vec<Post>>,
    pub(super) orders: Mutex<Vec<Ordered>>,
}

/// What every flag weighs that has to be weighed.
pub(super) const WEIGHT: f64 = 2.5;

pub(super) struct Ordered {
    pub(super) kind: FlagKind,
    pub(super) limit: Option<WeightLimit>,
}

thread_local!(static NETWORK: Arc<Network> = Arc::default());

const KINDS: &[Kind] = &[Kind {
    name: "test",
    label: "Test",
    steps: &[],
    settings: &[],
    open: |_| Ok(Box::new(NETWORK.with(Arc::clone))),
}];

impl Platform for Arc<Network> {
    fn serves(&self, host: &str) -> bool {
        SITES.contains(&host)
    }

    fn follow(&self, _: &Feed<'_>) -> Result<()> {
        Ok(())
    }

    fn fetch(&self, url: &str) -> Result<Post> {
        let found = self
            .posts
            .lock()
            .iter()
            .find(|post| post.url.as_deref() == Some(url))
            .cloned();
        found.ok_or_else(|| Error::not_found("such post"))
    }

    fn posts_of(&self, _: &str) -> Result<Vec<Post>> {
        Ok(self.posts.lock().clone())
    }

    fn flagging(&self) -> Option<&dyn Flagging> {
        Some(self)
    }
}

impl Flagging for Arc<Network> {
    fn flags_to_delete(&self, _: &str) -> i64 {
        6
    }

    fn credential_label(&self) -> &'static str {
        "a name"
    }

    fn authorize_url(&self, _: &str, state: &str) -> Option<String> {
        Some(state.into())
    }

    fn redeem(&self, _: &str, code: &str) -> Result<Secret> {
        Ok(Secret(code.into()))
    }

    fn flag(&self, order: &FlagOrder<'_>) -> FlagResult {
        let FlagOrder {
            post,
            credential,
            kind,
            limit,
            ..
        } = *order;
        self.orders.lock().push(Ordered { kind, limit });
        if !(order.may_send)(limit.map(|_| WEIGHT)) {
            return FlagResult::Withheld("not sent".into());
        }
        let result = self.results.lock().pop_front().unwrap_or(FlagResult::Cast);
        if matches!(result, FlagResult::Cast | FlagResult::Unknown(_)) {
            self.received
                .lock()
                .push((post.id.clone().unwrap(), credential.0.clone()));
        }
        result
    }
}

pub(super) struct World {
    pub(super) service: TestService,
    pub(super) network: Arc<Network>,
    posts: usize,
}

impl World {
    /// With enough confirmed spam for `zorblax` to weigh 100, and for terms to meet the floor.
    pub(super) fn new(flagging: Limits) -> Self {
        let past = flagging.min_reports + 25;
        let service = TestService::with(Settings {
            policy: Policy {
                flagging,
                ..Policy::default()
            },
            connector_kinds: KINDS,
            vault: Vault::new(&Secret("key".into())),
            ..Settings::default()
        });
        // From noon, so that no test meets a new day by chance.
        service.advance(DAY + DAY / 2 - service.clock.now().0 % DAY);
        let mut world = Self {
            service,
            network: NETWORK.with(Arc::clone),
            posts: 0,
        };
        let connector = NewConnector {
            kind: "test".into(),
            settings: Default::default(),
        };
        world
            .service
            .connectors
            .put_connector(&Actor::system(), "net", connector)
            .unwrap();
        for command in ["!!/blacklist-keyword zorblax", "!!/watch quuxle"] {
            assert!(world.say(command).starts_with("Added"));
        }
        for at in 0..past as usize {
            let report = world.submit(SITES[at % 2], "zorblax", 1);
            world.judge(report, FeedbackKind::Tp);
        }
        world
    }

    pub(super) fn say(&self, text: &str) -> String {
        commands::command(&self.service, &Actor::system(), text, None).unwrap()
    }

    pub(super) fn post(&mut self, site: &str, body: &str, reputation: i64) -> Post {
        self.posts += 1;
        let mut post = Post::new(body);
        post.site = Some(site.into());
        post.id = Some(self.posts.to_string());
        post.url = Some(format!("https://{site}/p/{}", self.posts));
        post.author.reputation = Some(reputation);
        post.author.id = post.id.clone();
        post
    }

    pub(super) fn submit(&mut self, site: &str, body: &str, reputation: i64) -> i64 {
        let post = self.post(site, body, reputation);
        self.service
            .intake
            .submit(&Actor::system(), post)
            .unwrap()
            .report
            .unwrap()
    }

    pub(super) fn judge(&self, report: i64, kind: FeedbackKind) {
        self.service
            .reviews
            .give_feedback(&Actor::system(), report, kind, None)
            .unwrap();
    }

    /// Their credential is their name.
    pub(super) fn volunteer(&self, name: &str, terms: Terms) -> Actor {
        self.service
            .accounts
            .add_user(&Actor::system(), name, Role::Reviewer, None)
            .unwrap();
        let actor = self.service.accounts.actor_named(name).unwrap().unwrap();
        self.service
            .flags
            .lend_account(&actor, "net", &Secret(name.into()))
            .unwrap();
        self.service.flags.volunteer(&actor, terms).unwrap();
        actor
    }

    pub(super) fn turn(&self, mode: Mode) {
        self.service
            .flags
            .turn_flagging(&Actor::system(), mode, None)
            .unwrap();
    }

    pub(super) fn mode(&self) -> Mode {
        self.service.store.read(Mode::current).unwrap()
    }

    pub(super) fn cast_one(&self) -> bool {
        self.service
            .flags
            .cast_next_flag(&self.service.connectors.connector_named("net").unwrap())
            .unwrap()
    }

    /// Sends all that is due, and gives what reached the sites since the last call.
    pub(super) fn cast(&self) -> Vec<(String, String)> {
        while self.cast_one() {}
        std::mem::take(&mut self.network.received.lock())
    }
}
