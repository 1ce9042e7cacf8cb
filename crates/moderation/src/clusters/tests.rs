use std::sync::Arc;

use smokejumper_scan::Post;
use smokejumper_scan::dns::{HostRecords, Query, Records};

use super::*;
use crate::authors::AuthorName;
use crate::judging::LookUp;
use crate::lists::{NewEntry, Request, Trial};
use crate::reports::FeedbackKind;
use crate::testing::{TestService, person};
use crate::{Actor, Paging, Role, Service, Settings};

const WEBSITES: &str = "blacklisted_websites.txt";

fn post(service: &Service, author: Option<&str>, body: &str) -> Post {
    let number = service
        .store
        .read(|db| db.post_ids(0))
        .unwrap()
        .map_or(0, |ids| *ids.end());
    let mut post = Post::new(body);
    post.site = Some("a.example".into());
    post.id = Some(number.to_string());
    post.author.id = Some(author.map_or_else(|| format!("account {number}"), String::from));
    post
}

/// Reports each as spam. `#` stands for its place.
fn report(service: &Service, count: usize, author: Option<&str>, body: &str) {
    for at in 0..count {
        let post = post(service, author, &body.replace('#', &at.to_string()));
        service
            .reviews
            .report_fetched_post(&Actor::system(), post, FeedbackKind::Tp, None)
            .unwrap();
    }
}

fn open(service: &Service) -> Vec<Cluster> {
    service.clusters.find_clusters().unwrap();
    service
        .clusters
        .clusters(&Actor::system(), ClusterStatus::Open, Paging::default())
        .unwrap()
        .items
}

fn sizes(service: &Service) -> Vec<i64> {
    open(service).iter().map(|found| found.reports).collect()
}

#[test]
fn each_kind_of_clue_ties_and_what_everyone_uses_does_not() {
    let text = "lovely handmade wooden garden benches delivered quickly anywhere without extra charges during winter #";
    let cases = [
        (
            None,
            "see https://s#.benches.example/",
            Some(TieKind::Domain),
        ),
        (
            None,
            "see https://benches.wordpress.com/#",
            Some(TieKind::Domain),
        ),
        (None, "ring +1 (202) 555-0143 now", Some(TieKind::Number)),
        (None, "just try Velmorix #", Some(TieKind::Name)),
        (Some("ann"), "offer #", Some(TieKind::Account)),
        (None, text, Some(TieKind::Text)),
        (
            None,
            "see https://bit.ly/# https://github.com/# https://shop#.blogspot.com/",
            None,
        ),
        (None, "see https://recipes.example/# about Sourdough", None),
        (None, "ask on WhatsApp about Bitcoin", None),
    ];
    for (author, body, want) in cases {
        let service = TestService::new();
        for _ in 0..2 {
            service
                .intake
                .submit(
                    &Actor::system(),
                    post(
                        &service,
                        None,
                        "my sourdough is from https://recipes.example/",
                    ),
                )
                .unwrap();
        }
        report(&service, 3, author, body);
        let kinds = Vec::from_iter(
            open(&service)
                .iter()
                .flat_map(|found| &found.ties)
                .map(|tie| tie.kind),
        );
        assert_eq!(kinds, Vec::from_iter(want), "{body}");
    }
}

#[test]
fn no_shared_word_lone_post_or_chain_joins_two_series() {
    let service = TestService::new();
    report(
        &service,
        4,
        None,
        "cheap Slimtonic at https://one.example/#",
    );
    report(
        &service,
        4,
        None,
        "cheap Slimtonic at https://two.example/#",
    );
    report(
        &service,
        1,
        None,
        "https://one.example/ https://two.example/",
    );
    assert_eq!(sizes(&service), [4, 5]);
    for link in 10..30 {
        report(
            &service,
            1,
            None,
            &format!("https://c{link}.example/ https://c{}.example/", link + 1),
        );
    }
    assert!(
        sizes(&service).iter().all(|&size| size <= 5),
        "{:?}",
        sizes(&service)
    );
}

#[derive(Debug)]
struct Dns;

impl LookUp for Dns {
    fn look_up(&self, queries: &[Query]) -> Records {
        let answer = |query: &Query| {
            let mut found = HostRecords::default();
            found
                .addresses
                .push([192, 0, 2, if query.host.starts_with("own") { 1 } else { 2 }].into());
            (query.host.clone(), found)
        };
        queries.iter().map(answer).collect()
    }
}

#[test]
fn an_address_ties_only_if_it_serves_nothing_but_spam() {
    let service = TestService::with(Settings {
        look_up: Some(Arc::new(Dns)),
        ..Settings::default()
    });
    let good = service.intake.submit(
        &Actor::system(),
        post(
            &service,
            None,
            "My notes are on https://hosted.example/notes if needed.",
        ),
    );
    assert_eq!(good.unwrap().report, None);
    report(&service, 3, None, "https://own#.example/");
    report(&service, 3, None, "https://hosted#.example/");
    assert_eq!(
        Vec::from_iter(open(&service).iter().map(|found| &*found.name)),
        ["192.0.2.1"]
    );
}

#[test]
fn confirming_takes_an_entry_of_its_own_and_then_relaxes_the_criteria() {
    let service = TestService::new();
    let manager = person("Mo", Role::Manager);
    report(&service, 3, None, "https://one.example/#");
    report(
        &service,
        3,
        None,
        "https://one.example/# https://next.example/",
    );
    let id = open(&service)[0].id;
    let confirm = |actor: &Actor| {
        service
            .clusters
            .confirm_found(actor, id, Confirmation::default())
    };
    let add = |entry: &str| {
        let list = WEBSITES.into();
        let reason = Some("spam".into());
        let new = NewEntry {
            list,
            entry: entry.into(),
            reason,
            ..NewEntry::default()
        };
        service
            .lists
            .change_list(&manager, Request::Add(new))
            .unwrap()
    };
    let next = Trial {
        list: WEBSITES.into(),
        entry: r"next\.example".into(),
        campaign: None,
    };
    assert!(
        confirm(&manager).is_err()
            && !service
                .lists
                .backtest(&manager, &next)
                .unwrap()
                .criteria
                .met
    );

    add(r"one\.example");
    assert!(confirm(&person("Ray", Role::Reviewer)).is_err());
    let campaign = confirm(&manager).unwrap().campaign.unwrap();
    assert!(add(&next.entry).backtest.unwrap().criteria.met);
    assert_eq!(
        service
            .lists
            .campaign(&manager, campaign)
            .unwrap()
            .entries
            .len(),
        2
    );
    assert!(
        !service
            .lists
            .meets_criteria_unaided(&service.lists.backtest(&manager, &next).unwrap())
            .unwrap()
    );
    let timeline = service.clusters.timeline_of_found(&manager, id).unwrap();
    assert_eq!(timeline.spans.iter().map(|span| span.tp).sum::<i64>(), 6);
}

#[test]
fn one_that_was_turned_down_stays_away_and_one_that_falls_apart_goes() {
    let service = TestService::new();
    let admin = Actor::system();
    report(&service, 3, None, "https://one.example/#");
    report(&service, 3, None, "https://two.example/#");
    let id = open(&service)
        .iter()
        .find(|found| found.name == "two.example")
        .unwrap()
        .id;
    service.clusters.reject_found(&admin, id).unwrap();
    report(&service, 5, None, "https://two.example/more#");
    service
        .reviews
        .give_feedback(&admin, 1, FeedbackKind::Fp, None)
        .unwrap();
    assert!(open(&service.reopened()).is_empty());
    assert_eq!(service.clusters.cluster(&admin, id).unwrap().reports, 8);
}

#[test]
fn erasing_an_author_takes_their_ties_away() {
    let service = TestService::new();
    let admin = Actor::system();
    report(&service, 3, Some("ann"), "offer #");
    let id = open(&service)[0].id;
    let name = AuthorName {
        site: "a.example".into(),
        id: Some("ann".into()),
        ..AuthorName::default()
    };
    service.retention.erase_author(&admin, &name).unwrap();
    assert_eq!(service.clusters.cluster(&admin, id).unwrap().ties, []);
    assert!(open(&service).is_empty());
}
