mod corpus;
mod samples;

use jiff::Timestamp;
use samples::{Reworder, TEXTS, post};
use serde_json::json;
use smokejumper_scan::Post;

use super::{BURST_REASON, Burst};
use crate::chat::{Content, RoomSecrets};
use crate::reports::FeedbackKind;
use crate::testing::TestService;
use crate::{Actor, DAY, Paging, Service, commands};

fn bursts(service: &Service) -> Vec<Burst> {
    service
        .bursts
        .bursts(&Actor::system(), Paging::default())
        .unwrap()
        .items
}

fn is_in_burst(service: &Service, post: Post) -> bool {
    service
        .intake
        .submit(&Actor::system(), post)
        .unwrap()
        .outcome
        .reasons
        .iter()
        .any(|reason| reason == BURST_REASON)
}

fn spam(number: usize) -> Post {
    let body = Reworder(number as u64).reword(TEXTS[2], 20);
    post(&number.to_string(), &format!("newcomer {number}"), &body)
}

#[test]
fn a_burst_is_reported_whole_and_announced_once_across_a_restart() {
    let service = TestService::new();
    let admin = Actor::system();
    let place = json!({"kind": "irc", "server": "irc.example", "nick": "bot", "channel": "#main"});
    let settings =
        serde_json::from_value(json!({"place": place, "wants": {"main": true}})).unwrap();
    service
        .rooms
        .put_room(&admin, "main", &settings, RoomSecrets::default())
        .unwrap();
    let noticed = Vec::from_iter((0..5).map(|number| is_in_burst(&service, spam(number))));
    assert_eq!(noticed, [false, false, false, true, true]);
    service.bursts.announce_burst().unwrap();

    let service = service.reopened();
    assert!(is_in_burst(&service, spam(5)));
    service.bursts.announce_burst().unwrap();
    assert_eq!(
        Vec::from_iter(bursts(&service).iter().map(|wave| wave.reports)),
        [6]
    );
    let reasons = service.weights.reasons(&admin).unwrap();
    assert!(
        reasons
            .iter()
            .any(|it| it.name == BURST_REASON && it.experimental && it.reports == 6)
    );

    let room = service.rooms.live_rooms()[0].clone();
    let message = service.outbox.next_message(&room).unwrap().unwrap();
    service
        .outbox
        .confirm_message(room.id, message.id, None)
        .unwrap();
    assert!(service.outbox.next_message(&room).unwrap().is_none());
    let Content::Notice { text } = message.content else {
        panic!("{message:?}")
    };
    let answer =
        commands::command(&service, &admin, text.split('`').nth(1).expect(&text), None).unwrap();
    assert!(
        answer.starts_with("Added") && answer.ends_with("6 unreviewed, 0 ordinary."),
        "{answer}"
    );
}

#[test]
fn a_burst_that_is_spread_over_replicas_is_one_burst() {
    let first = TestService::new();
    let replicas = [&*first, &first.reopened(), &first.reopened()];
    let noticed = Vec::from_iter((0..7).map(|number| {
        replicas
            .iter()
            .for_each(|replica| replica.bursts.recall_posts().unwrap());
        is_in_burst(replicas[number % 3], spam(number))
    }));
    assert_eq!(noticed, [false, false, false, true, true, true, true]);
    assert_eq!(
        Vec::from_iter(bursts(&first).iter().map(|wave| wave.reports)),
        [7]
    );
}

#[test]
fn what_ordinary_people_do_makes_no_burst() {
    type Change = fn(&mut Post, i64);
    let cases: [(&str, Change); 9] = [
        ("revisions", |post, _| post.id = Some("one".into())),
        ("one account", |post, _| {
            post.author.name = Some("Ann".into())
        }),
        ("no account", |post, _| post.author.name = None),
        ("old accounts", |post, _| post.author.reputation = Some(500)),
        ("days apart", |post, at| {
            post.created_at = Timestamp::from_second(at * 2 * DAY).ok()
        }),
        ("thanks", |post, _| {
            post.body = "Thank you very much, this really solved my problem!".into()
        }),
        ("quotes", |post, _| {
            post.body = format!("<blockquote>{}</blockquote> Is that so?", post.body)
        }),
        ("edits", |post, at| {
            post.previous_body = Some(post.body.replace("<p>", &format!("<p>{at} ")))
        }),
        ("a form", |post, at| {
            let own = [
                "slow start",
                "wrong colour",
                "lost file",
                "loud fan",
                "blank page",
                "dead link",
            ];
            post.body = format!(
                "### Describe what went wrong\n{}\n**Steps that reproduce the problem**\nopen it\n\
                 Version and operating system: 3\n- [x] I have searched through existing reports before",
                own[at as usize]
            );
        }),
    ];
    for (name, change) in cases {
        let service = TestService::new();
        for number in 0..6 {
            let mut post = spam(number);
            change(&mut post, number as i64);
            assert!(!is_in_burst(&service, post), "{name}");
        }
    }
}

#[test]
fn neither_an_archive_nor_a_scan_counts() {
    let service = TestService::new();
    let admin = Actor::system();
    service
        .archives
        .import_posts(&admin, (0..6).map(spam))
        .unwrap();
    assert!((6..12).all(|number| {
        service
            .judge
            .scan(&admin, &spam(number))
            .unwrap()
            .outcome
            .hits
            .is_empty()
    }));
    assert!(!is_in_burst(&service, spam(12)) && bursts(&service).is_empty());
}

#[test]
fn without_reputation_an_account_is_new_for_three_days() {
    let service = TestService::new();
    for number in 0..6 {
        assert!(!is_in_burst(
            &service,
            post(&format!("hi {number}"), &format!("newcomer {number}"), "Hi")
        ));
    }
    service.advance(4 * DAY);
    assert!((0..6).all(|number| !is_in_burst(&service, spam(number))));
}

#[test]
fn a_template_that_is_in_use_makes_a_burst_only_with_spam_in_it() {
    let service = TestService::new();
    let template = Reworder(0).reword(TEXTS[2], 0);
    let filled = |number: usize, own: &str| {
        post(
            &number.to_string(),
            &format!("user {number}"),
            &format!("{template} {own}"),
        )
    };
    for number in 0..10 {
        assert!(!is_in_burst(&service, filled(number, "")));
        service.advance(if number < 4 { 2 * DAY } else { 60 });
    }
    service.advance(2 * DAY);
    let pitch = Reworder(0).reword(TEXTS[0], 0);
    assert!(
        (10..15)
            .filter(|&number| is_in_burst(&service, filled(number, &pitch)))
            .count()
            > 0
    );
}

#[test]
fn a_false_alarm_makes_no_more_reports() {
    let service = TestService::new();
    assert_eq!(
        (0..4)
            .filter(|&number| is_in_burst(&service, spam(number)))
            .count(),
        1
    );
    service
        .reviews
        .give_feedback(&Actor::system(), 1, FeedbackKind::Fp, None)
        .unwrap();
    assert!((4..12).all(|number| !is_in_burst(&service, spam(number))));
    assert_eq!(bursts(&service).len(), 1);
}
