//! Made-up activity, run through the real pipeline, for trying the dashboard.

mod network;
mod posts;

use posts::Writer;

use crate::accounts::{NewToken, Secret};
use crate::connectors::Outcome;
use crate::lists::{NewCampaign, NewEntry, Request};
use crate::mandate::{Mandate, SiteMode};
use crate::reports::FeedbackKind;
use crate::{Actor, DAY, Error, Paging, Result, Role, Service, Settings};

const DAYS: i64 = 120;
/// The third site is only watched.
const PROTECTED: [&str; 2] = ["baking.demo.example", "bicycles.demo.example"];
const ORDINARY_A_DAY: usize = 40;
const FLAGGING_DAYS: i64 = 30;
/// So long ago, a kind of spam began that no list knows.
const NEW_SPAM_DAYS: i64 = 20;
/// The reports of so many last days are left for the visitor to review.
const UNREVIEWED_DAYS: i64 = 2;

/// What happens to the lists: so many days ago, by which of the people, on which list, and why.
const CHANGES: [(i64, usize, &str, &str, &str); 6] = [
    (
        100,
        0,
        "watched_keywords.txt",
        r"zorb(?:lax|lux)",
        "Three missed posts in a week",
    ),
    (
        80,
        0,
        "blacklisted_websites.txt",
        r"glowmira\.example",
        "Sells the same cream from many accounts",
    ),
    (
        60,
        0,
        "bad_keywords.txt",
        r"lucky\W*orchid",
        "The name of a casino",
    ),
    (
        30,
        0,
        "blacklisted_usernames.txt",
        r"^Helpline\d+$",
        "Fake support accounts",
    ),
    (
        3,
        1,
        "blacklisted_websites.txt",
        r"quillforge\.example",
        "Every essay post links to it",
    ),
    (
        1,
        2,
        "watched_keywords.txt",
        r"wallet\W*wizard",
        "Seen beside the recovery offers",
    ),
];

pub struct Demo {
    writer: Writer,
    /// Of an admin.
    pub token: Secret,
}

impl Demo {
    /// Adds the demo's own kind of connector, and a floor for flags that its few months can meet.
    pub fn adapt(settings: &mut Settings) {
        settings.connector_kinds = [settings.connector_kinds, &[network::KIND]].concat().leak();
        settings.policy.flagging.min_reports = 100;
        settings.policy.flagging.min_accuracy = 95.0;
    }

    /// Turns the service's clock back, and lives up to today. The store must be a throwaway one.
    pub fn fill(service: &Service) -> Result<Self> {
        let clock = &service.clock;
        let mut writer = Writer::default();
        clock.advance(-DAYS * DAY);
        let add = |(name, role)| {
            service
                .accounts
                .add_user(&Actor::system(), name, role, None)?;
            service
                .accounts
                .actor_named(name)?
                .ok_or_else(|| Error::internal("a new user is gone"))
        };
        let people = [
            ("demo-manager", Role::Manager),
            ("demo-reviewer-1", Role::Reviewer),
            ("demo-reviewer-2", Role::Reviewer),
        ];
        let people = people.into_iter().map(add).collect::<Result<Vec<_>>>()?;
        protect(service)?;
        for days_ago in (1..=DAYS).rev() {
            for &(_, who, list, entry, reason) in
                CHANGES.iter().filter(|change| change.0 == days_ago)
            {
                let new = NewEntry {
                    list: list.into(),
                    entry: entry.into(),
                    reason: Some(reason.into()),
                    force: true,
                    ..NewEntry::default()
                };
                service.lists.change_list(&people[who], Request::Add(new))?;
            }
            if days_ago == FLAGGING_DAYS {
                network::begin_flagging(service, &people)?;
            }
            writer.has_new_spam = days_ago <= NEW_SPAM_DAYS;
            live_a_day(
                service,
                &mut writer,
                if days_ago > UNREVIEWED_DAYS {
                    &people
                } else {
                    &[]
                },
            )?;
        }
        let list = CHANGES[1].2.into();
        let entry = CHANGES[1].3.into();
        let evidence = "One product name, from many new accounts".into();
        service.lists.declare_campaign(
            &people[0],
            &NewCampaign {
                name: "Glowmira".into(),
                evidence,
                list,
                entry,
            },
        )?;
        service.clusters.find_clusters()?;
        service.suggestions.refresh_suggestions()?;
        // As an owner would, after the mistakes of the past.
        protect(service)?;
        let token = service
            .accounts
            .add_token(
                &add(("demo", Role::Admin))?,
                None,
                &NewToken {
                    name: "the demo".into(),
                    ..NewToken::default()
                },
            )?
            .token;
        Ok(Self { writer, token })
    }

    pub fn trickle(&mut self, service: &Service) -> Result<()> {
        let post = if self.writer.below(3) == 0 {
            self.writer.suspicious().0
        } else {
            self.writer.ordinary()
        };
        service.intake.submit(&Actor::system(), post)?;
        obey(service)
    }
}

fn protect(service: &Service) -> Result<()> {
    let system = Actor::system();
    for host in PROTECTED {
        service.sites.add_site(&system, host)?;
        let mandate = Mandate {
            mode: SiteMode::Protect,
            ..Mandate::default()
        };
        service.sites.set_site_mandate(&system, host, mandate)?;
    }
    Ok(())
}

/// Plays the protected sites, which do whatever they are told.
fn obey(service: &Service) -> Result<()> {
    let system = Actor::system();
    service.ledger.catch_up();
    for site in service.sites.sites(&system, Paging::default())?.items {
        if PROTECTED.contains(&site.host.as_str()) {
            for order in service.actions.fetch_orders(&system, Some(&site.host))? {
                service
                    .actions
                    .tell_outcome(&system, order.id, Outcome::Done)?;
            }
        }
    }
    Ok(())
}

fn live_a_day(service: &Service, writer: &mut Writer, people: &[Actor]) -> Result<()> {
    let system = Actor::system();
    let clock = &service.clock;
    let mut left = DAY;
    let ordinary = (0..ORDINARY_A_DAY).map(|_| writer.ordinary()).collect();
    service
        .intake
        .submit_all(&system, ordinary)
        .into_iter()
        .try_for_each(|result| result.map(drop))?;
    let count = 4 + writer.below(9);
    for to_come in (1..=count).rev() {
        let wait = writer.below(2 * left as usize / (to_come + 1) + 1) as i64;
        let review = 20 + writer.below(600) as i64;
        let (post, is_spam) = writer.suspicious();
        let wait = wait.min(left);
        clock.advance(wait);
        let report = service.intake.submit(&system, post.clone())?.report;
        obey(service)?;
        network::cast_flags(service)?;
        clock.advance(review.min(left - wait));
        left -= wait + review.min(left - wait);
        let [_, first, second] = people else { continue };
        let report = match report {
            Some(report) => report,
            None if is_spam => {
                service
                    .reviews
                    .report_post(first, post.clone(), Some("Nothing caught this"))?
                    .id
            }
            None => continue,
        };
        let (right, wrong) = if is_spam {
            (FeedbackKind::Tpu, FeedbackKind::Naa)
        } else {
            (FeedbackKind::Fp, FeedbackKind::Tp)
        };
        service.reviews.give_feedback(first, report, right, None)?;
        service.reviews.give_feedback(
            second,
            report,
            if !is_spam && writer.below(12) == 0 {
                wrong
            } else {
                right
            },
            None,
        )?;
        obey(service)?;
        if is_spam {
            service.reviews.note_deletion(
                &system,
                post.site.as_deref(),
                post.id.as_deref().unwrap_or_default(),
                None,
            )?;
        }
    }
    clock.advance(left);
    Ok(())
}
