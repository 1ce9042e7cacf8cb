//! Seeded days of a network, with an observer who checks each flag that reaches a site against the rules.

use std::collections::{HashMap, HashSet, VecDeque};
use std::time::Duration;

use super::testing::{SITES, World};
use super::{Mode, Terms};
use crate::connectors::FlagResult;
use crate::floor::Limits;
use crate::reports::FeedbackKind;
use crate::waves::{NewWave, WaveTerms};
use crate::{Actor, DAY};

/// How many posts arrive before a report is reviewed.
const REVIEW_LAG: usize = 8;

struct Seen {
    site: &'static str,
    reputation: i64,
    weight: i64,
    body: &'static str,
    flaggers: HashSet<String>,
}

struct Simulation {
    world: World,
    random: u64,
    terms: HashMap<String, Terms>,
    posts: HashMap<String, Seen>,
    unreviewed: VecDeque<(i64, bool)>,
    used: HashMap<(String, &'static str, i64), i64>,
    wave_is_running: bool,
}

impl Simulation {
    fn below(&mut self, limit: u64) -> u64 {
        self.random = self
            .random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.random >> 33) % limit
    }

    /// Lets `count` posts arrive, of which those that a list catches have these bodies. Gives the flags cast.
    fn live(&mut self, count: usize, caught: &[(&'static str, bool)]) -> usize {
        (0..count)
            .map(|_| {
                let kind = self.below(2 * caught.len() as u64) as usize;
                self.arrive(
                    caught
                        .get(kind)
                        .copied()
                        .unwrap_or(("How do I prune a pear tree?", false)),
                );
                self.send()
            })
            .sum()
    }

    fn arrive(&mut self, (body, is_spam): (&'static str, bool)) {
        let site = SITES[self.below(2) as usize];
        let reputation = [1, 1, 1, 2, 500][self.below(5) as usize];
        let post = self.world.post(site, body, reputation);
        let judged = self
            .world
            .service
            .intake
            .submit(&Actor::system(), post)
            .unwrap();
        self.posts.insert(
            judged.id.unwrap(),
            Seen {
                site,
                reputation,
                weight: judged.weight,
                body,
                flaggers: HashSet::new(),
            },
        );
        self.unreviewed
            .extend(judged.report.map(|report| (report, is_spam)));
        if self.unreviewed.len() > REVIEW_LAG {
            self.review();
        }
        let pause = self.below(600) as i64;
        self.world.service.advance(pause);
    }

    fn review(&mut self) {
        let (report, is_spam) = self.unreviewed.pop_front().unwrap();
        self.world.judge(
            report,
            if is_spam {
                FeedbackKind::Tp
            } else {
                FeedbackKind::Fp
            },
        );
    }

    /// Works off some of the queue, so that flags are still waiting when things change.
    fn send(&mut self) -> usize {
        let trouble = match self.below(12) {
            0 => Some(FlagResult::Refused("a moderator".into())),
            1 => Some(FlagResult::Unknown("no answer".into())),
            2 => Some(FlagResult::Later(
                Duration::from_secs(20),
                "throttled".into(),
            )),
            _ => None,
        };
        *self.world.network.results.lock() = trouble.into_iter().collect();
        let is_on = self.world.mode() == Mode::On;
        for _ in 0..self.below(9) {
            self.world.cast_one();
        }
        let received = std::mem::take(&mut *self.world.network.received.lock());
        assert!(is_on || received.is_empty(), "a flag after the switch");
        received.iter().for_each(|(id, user)| self.check(id, user));
        received.len()
    }

    fn check(&mut self, id: &str, user: &str) {
        let post = self.posts.get_mut(id).unwrap();
        let terms = &self.terms[user];
        let is_in_wave = self.wave_is_running && post.body.contains("miracle");
        let is_met = terms.automatic
            && post.weight >= terms.min_weight
            && post.reputation <= terms.max_reputation;
        assert!(
            post.flaggers.insert(user.into()),
            "{user} flagged {id} twice"
        );
        assert!(
            post.flaggers.len() <= if is_in_wave { 6 } else { 3 },
            "too many flags on {id}"
        );
        assert!(post.flaggers.len() <= 3 || post.flaggers.iter().all(|one| self.terms[one].waves));
        assert!(
            post.body.contains("zorblax"),
            "a flag on experimental reasons alone"
        );
        assert!(
            is_met || (is_in_wave && terms.waves),
            "{user}'s terms are not met by {id}"
        );
        assert!(terms.sites.is_empty() || terms.sites.iter().any(|site| site == post.site));
        let used = self
            .used
            .entry((
                user.into(),
                post.site,
                self.world.service.clock.now().0 / DAY,
            ))
            .or_default();
        *used += 1;
        assert!(*used <= terms.flags_a_day, "{user} is over their allowance");
    }
}

fn simulate(seed: u64) {
    let world = World::new(Limits::default());
    let terms = HashMap::from_iter((0..14).map(|at| {
        let terms = Terms {
            automatic: at < 11,
            min_weight: [90, 99][at % 2],
            max_reputation: [1, 1, 20][at % 3],
            waves: at > 4,
            sites: if at == 12 {
                vec![SITES[0].into()]
            } else {
                Vec::new()
            },
            flags_a_day: [7, 40][at % 2],
            ..Terms::default()
        };
        world.volunteer(&format!("v{at}"), terms.clone());
        (format!("v{at}"), terms)
    }));
    let (posts, unreviewed, used) = Default::default();
    let mut days = Simulation {
        world,
        random: seed,
        terms,
        posts,
        unreviewed,
        used,
        wave_is_running: false,
    };
    let usual = [
        ("zorblax", true),
        ("zorblax miracle", true),
        ("a quuxle miracle", true),
    ];

    days.world.turn(Mode::DryRun);
    assert_eq!(days.live(60, &usual), 0);
    days.world.turn(Mode::On);
    assert!(days.live(200, &usual) > 50);

    while !days.unreviewed.is_empty() {
        days.review();
    }
    let terms = WaveTerms {
        body: Some("miracle".into()),
        ..WaveTerms::default()
    };
    let wave = NewWave {
        name: "Miracles".into(),
        terms,
        max_flags: 6,
        ends_at: days.world.service.clock.now().plus_days(2),
    };
    let wave = days
        .world
        .service
        .waves
        .declare_wave(&Actor::system(), wave)
        .unwrap();
    days.wave_is_running = true;
    days.live(100, &usual);
    assert!(days.posts.values().any(|post| post.flaggers.len() == 6));
    days.world.turn(Mode::Off);
    assert_eq!(days.live(30, &usual), 0);
    days.world.turn(Mode::On);
    days.live(20, &usual);
    days.world
        .service
        .waves
        .end_wave(&Actor::system(), wave.id)
        .unwrap();
    days.wave_is_running = false;
    days.world.service.advance(DAY);
    assert!(days.live(40, &usual) > 0);

    // The blacklisted word becomes the name of something that people ask about.
    days.live(
        100,
        &[("zorblax", true), ("How do I install zorblax?", false)],
    );
    let last = days
        .world
        .service
        .flags
        .flagging_turns(&Actor::system())
        .unwrap()
        .remove(0);
    assert_eq!((last.mode, &*last.by), (Mode::Off, "Smokejumper"));
    let wronged = days
        .posts
        .values()
        .filter(|post| post.body.contains("install") && !post.flaggers.is_empty());
    assert!((1..=REVIEW_LAG + 1).contains(&wronged.count()));
}

#[test]
fn a_network_never_gets_a_flag_that_the_rules_forbid() {
    simulate(1);
}

#[test]
#[ignore = "takes a while"]
fn nor_with_other_seeds() {
    (2..6).for_each(simulate);
}
