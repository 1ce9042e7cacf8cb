use std::time::Duration;

use serde_json::json;

use super::testing::{SITES, WEIGHT, World};
use super::*;
use crate::chat::{Content, RoomSecrets};
use crate::connectors::FlagKind;
use crate::connectors::FlagResult;
use crate::floor::Limits;
use crate::reports::FeedbackKind;
use crate::waves::{NewWave, WaveTerms};
use crate::{Actor, DAY, Error, chores, commands};

fn terms() -> Terms {
    Terms {
        min_weight: 90,
        ..Terms::default()
    }
}

fn small() -> World {
    World::new(Limits {
        min_reports: 5,
        ..Limits::default()
    })
}

/// With flagging on.
fn with_volunteers(count: usize, terms: Terms) -> (World, Vec<Actor>) {
    let world = small();
    let people = (0..count)
        .map(|at| world.volunteer(&format!("v{at}"), terms.clone()))
        .collect();
    world.turn(Mode::DryRun);
    world.turn(Mode::On);
    (world, people)
}

fn flags(world: &World, report: i64) -> ReportFlags {
    world
        .service
        .flags
        .flags_of_report(&Actor::system(), report)
        .unwrap()
}

fn states(world: &World, report: i64) -> Vec<&'static str> {
    flags(world, report)
        .items
        .iter()
        .map(|flag| flag.state.name())
        .collect()
}

fn code<T>(result: Result<T, Error>) -> &'static str {
    match result {
        Ok(_) => "ok",
        Err(Error::Refused { code, .. }) => code,
        Err(Error::Forbidden(_)) => "forbidden",
        Err(_) => "invalid",
    }
}

#[test]
fn it_is_off_until_an_admin_has_had_a_dry_run_and_anyone_can_stop_it() {
    let mut world = small();
    let people = ["a", "b", "c", "d"].map(|name| world.volunteer(name, terms()));
    let early = world.submit(SITES[0], "zorblax", 1);
    assert!(flags(&world, early).why.contains("was off"));
    assert_eq!(
        code(
            world
                .service
                .flags
                .turn_flagging(&Actor::system(), Mode::On, None)
        ),
        "dry_run_first"
    );
    assert_eq!(
        code(
            world
                .service
                .flags
                .turn_flagging(&people[0], Mode::DryRun, None)
        ),
        "forbidden"
    );

    world.turn(Mode::DryRun);
    let tried = world.submit(SITES[0], "zorblax", 1);
    assert_eq!(
        (world.cast(), states(&world, tried)),
        (vec![], vec!["dry-run"; 3])
    );
    let late = world.submit(SITES[0], "zorblax", 1);
    world.turn(Mode::On);
    assert_eq!(
        (world.cast(), states(&world, late)),
        (vec![], vec!["withheld"; 3])
    );

    let real = world.submit(SITES[0], "zorblax", 1);
    assert!(world.cast_one());
    assert!(
        commands::command(&world.service, &people[1], "!!/stopflagging", None)
            .unwrap()
            .contains("stopped")
    );
    assert_eq!(
        (world.cast().len(), states(&world, real)),
        (1, vec!["cast", "withheld", "withheld"])
    );
    assert_eq!(
        code(
            world
                .service
                .flags
                .flag_by_hand(&people[0], real, FlagKind::Spam)
        ),
        "flagging_off"
    );
    assert!(
        world
            .say(&format!("#{real} autoflagged"))
            .contains(&flags(&world, real).items[0].user)
    );
}

#[test]
fn each_report_says_why_it_was_not_flagged() {
    let (mut world, people) = with_volunteers(
        1,
        Terms {
            flags_a_day: 1,
            ..terms()
        },
    );
    let forged = world.post(SITES[0], "zorblax", 1);
    let mut edited = world.post(SITES[0], "fine", 1);
    world
        .service
        .intake
        .submit(&Actor::system(), edited.clone())
        .unwrap();
    edited.body = "zorblax".into();
    let mut old = world.post(SITES[0], "zorblax", 1);
    old.created_at = "2020-01-01T00:00:00Z".parse().ok();
    let mut sly = world.post(SITES[0], "sly", 1);
    world
        .service
        .reviews
        .report_post(&people[0], sly.clone(), None)
        .unwrap();
    sly.id = Some("their next".into());
    let cases = [
        (
            world
                .service
                .intake
                .submit(&Actor::system(), old)
                .unwrap()
                .report
                .unwrap(),
            "over a day old",
        ),
        (
            world
                .service
                .intake
                .submit(&Actor::system(), sly)
                .unwrap()
                .report
                .unwrap(),
            "by hand",
        ),
        (
            world
                .service
                .intake
                .submit(&people[0], forged)
                .unwrap()
                .report
                .unwrap(),
            "a user sent the post",
        ),
        (
            world
                .service
                .intake
                .submit(&Actor::system(), edited)
                .unwrap()
                .report
                .unwrap(),
            "edited",
        ),
        (world.submit(SITES[0], "quuxle", 1), "experimental"),
        (world.submit(SITES[0], "zorblax", 2), "no volunteer's terms"),
        (
            world.submit("elsewhere.example", "zorblax", 1),
            "exactly one connector",
        ),
        (world.submit(SITES[0], "zorblax", 1), "1 of at most 3"),
        (world.submit(SITES[0], "zorblax", 1), "no flags left today"),
        (world.submit(SITES[1], "zorblax", 1), "1 of at most 3"),
    ];
    for (report, why) in cases {
        assert!(
            flags(&world, report).why.contains(why),
            "{why}: {}",
            flags(&world, report).why
        );
    }
    assert_eq!(world.cast().len(), 2);
    world.service.advance(DAY);
    world.submit(SITES[0], "zorblax", 1);
    assert_eq!(world.cast().len(), 1);
}

#[test]
fn terms_need_the_floor_and_the_unreviewed_count_against_them() {
    let (mut world, people) = with_volunteers(1, terms());
    assert_eq!(
        code(world.service.flags.volunteer(&people[0], Terms::default())),
        "under_floor"
    );
    let report = world.submit(SITES[0], "zorblax", 1);
    assert_eq!(
        code(world.service.flags.volunteer(&people[0], terms())),
        "under_floor"
    );
    world.judge(report, FeedbackKind::Tp);
    assert_eq!(
        code(world.service.flags.volunteer(&people[0], terms())),
        "ok"
    );
}

#[test]
fn a_refusal_passes_the_flag_on_and_an_unknown_one_is_never_sent_again() {
    let (mut world, _) = with_volunteers(6, terms());
    let later = FlagResult::Later(Duration::from_secs(30), "throttled".into());
    world.network.results.lock().extend([
        FlagResult::Expired,
        FlagResult::Unknown("no answer".into()),
        later,
    ]);
    let report = world.submit(SITES[0], "zorblax", 1);
    assert_eq!(
        (world.cast().len(), states(&world, report)),
        (2, vec!["refused", "unknown", "queued", "cast"])
    );
    world.service.advance(31);
    assert_eq!(world.cast().len(), 1);
    assert_eq!(
        world
            .service
            .reports
            .report(&Actor::system(), report)
            .unwrap()
            .autoflags,
        3
    );

    let crashed = world.submit(SITES[0], "zorblax", 1);
    let first = flags(&world, crashed).items[0].id;
    world
        .service
        .store
        .write(|db| {
            db.move_flag(
                first,
                "queued",
                "sending",
                None,
                world.service.clock.now().0,
            )
        })
        .unwrap();
    world.service.advance(301);
    chores::maintain(&world.service).unwrap();
    assert_eq!(
        (world.cast().len(), states(&world, crashed)),
        (2, vec!["unknown", "cast", "cast"])
    );
}

#[test]
fn a_flag_by_hand_counts_towards_the_posts_flags() {
    let (mut world, _) = with_volunteers(3, terms());
    let reviewer = world.volunteer(
        "by hand",
        Terms {
            automatic: false,
            ..terms()
        },
    );
    let report = world.submit(SITES[0], "zorblax", 1);
    for _ in 0..2 {
        world
            .service
            .flags
            .flag_by_hand(&reviewer, report, FlagKind::Spam)
            .unwrap();
    }
    assert_eq!(
        (world.cast().len(), states(&world, report)),
        (3, vec!["cast", "cast", "withheld", "cast"])
    );
    let shown = world.service.reports.report(&reviewer, report).unwrap();
    assert_eq!((shown.flags, shown.autoflags), (3, 2));
}

#[test]
fn a_wrong_flag_tells_everyone_suspends_the_terms_and_stops_flagging() {
    let (mut world, people) = with_volunteers(3, terms());
    let place = json!({"kind": "irc", "server": "irc.example", "nick": "bot", "channel": "#main"});
    let settings =
        serde_json::from_value(json!({"place": place, "wants": {"notices": true}})).unwrap();
    world
        .service
        .rooms
        .put_room(&Actor::system(), "main", &settings, RoomSecrets::default())
        .unwrap();
    let report = world.submit(SITES[0], "zorblax", 1);
    assert!(world.cast_one());
    world.judge(report, FeedbackKind::Fp);
    assert_eq!((world.cast().len(), world.mode()), (1, Mode::Off));

    let room = world.service.rooms.live_rooms()[0].clone();
    let flagger = flags(&world, report).items[0].user.clone();
    for words in [
        &format!("{flagger}: please look"),
        "1 of the latest 1 flagged",
        "v0, v1, v2 is suspended",
    ] {
        let message = world.service.outbox.next_message(&room).unwrap().unwrap();
        assert!(
            matches!(&message.content, Content::Notice { text } if text.contains(words)),
            "{message:?}"
        );
        world
            .service
            .outbox
            .confirm_message(room.id, message.id, None)
            .unwrap();
    }
    for person in &people {
        assert_eq!(
            world.service.flags.flags_to_retract(person).unwrap().len(),
            usize::from(person.name == flagger)
        );
    }
    world.turn(Mode::On);
    world.submit(SITES[0], "zorblax", 1);
    assert_eq!(world.cast(), []);
}

#[test]
fn a_wave_casts_all_six_from_those_who_opted_in_until_it_ends() {
    let (mut world, _) = with_volunteers(
        6,
        Terms {
            automatic: false,
            waves: true,
            ..terms()
        },
    );
    world.volunteer("no waves", terms());
    let wave = |body: &str, days| NewWave {
        name: "Zorblax".into(),
        terms: WaveTerms {
            body: Some(body.into()),
            ..WaveTerms::default()
        },
        max_flags: 6,
        ends_at: world.service.clock.now().plus_days(days),
    };
    for (body, days, want) in [
        ("unseen", 1, "under_floor"),
        ("(", 1, "invalid"),
        ("", 1, "invalid"),
        ("zorb", 369, "invalid"),
        ("zorb|quux", 1, "ok"),
    ] {
        assert_eq!(
            code(
                world
                    .service
                    .waves
                    .declare_wave(&Actor::system(), wave(body, days))
            ),
            want,
            "{body}"
        );
    }
    world.submit(SITES[0], "quuxle", 1);
    let report = world.submit(SITES[0], "zorblax +1 202 555 0199", 2);
    let cast = world.cast();
    assert!(
        cast.len() == 6 && cast.iter().all(|(_, user)| user != "no waves"),
        "{cast:?}"
    );

    world.judge(report, FeedbackKind::Tp);
    let trial = crate::lists::Trial {
        list: "blacklisted_numbers.txt".into(),
        entry: "+1 202 555 0199".into(),
        campaign: None,
    };
    assert!(
        world
            .service
            .lists
            .backtest(&Actor::system(), &trial)
            .unwrap()
            .criteria
            .met
    );
    world.service.advance(DAY);
    assert!(
        !world
            .service
            .lists
            .backtest(&Actor::system(), &trial)
            .unwrap()
            .criteria
            .met
    );
    world.submit(SITES[0], "zorblax", 2);
    assert_eq!(world.cast(), []);
}

#[test]
fn a_grant_lends_the_account_only_of_the_user_who_began_it() {
    let (world, people) = with_volunteers(2, terms());
    let service = &world.service;
    service.flags.take_account_back(&people[0], "net").unwrap();
    let state = service
        .flags
        .grant_url(&people[0], "net", "back")
        .unwrap()
        .unwrap();
    assert_eq!(
        code(
            service
                .flags
                .redeem_grant(&people[1], &state, "code", "back")
        ),
        "invalid"
    );
    assert!(!service.flags.own_accounts(&people[0]).unwrap()[0].is_lent);
    service
        .flags
        .redeem_grant(&people[0], &state, "code", "back")
        .unwrap();
    assert!(service.flags.own_accounts(&people[0]).unwrap()[0].is_lent);
}

#[test]
fn commands_fetch_posts_only_through_their_sites_connector() {
    let mut world = small();
    let posts = [
        world.post(SITES[0], "fine", 1),
        world.post(SITES[0], "zorblax", 1),
        world.post(SITES[0], "sly", 1),
    ];
    let [fine, spam, sly] = posts.clone().map(|post| post.url.unwrap());
    world.network.posts.lock().extend(posts);
    let cases = [
        (
            format!("!!/scan {fine} {spam}"),
            "Post 1: nothing catches it.\nPost 2: it is report #31, for bad keyword in body.",
        ),
        (
            format!("!!/report {sly} \"a paid link\""),
            "Reported as #32",
        ),
        (format!("!!/feedback {spam} f"), "Recorded fp on #31"),
        (
            format!("!!/feedback {fine} k"),
            "Refused: there is no report",
        ),
        (
            "!!/scan https://elsewhere.example/p/1".into(),
            "no site that has a connector",
        ),
        (
            "!!/scan https://a.example@elsewhere.example/p/1".into(),
            "no site that has a connector",
        ),
        (format!("!!/scan {}", [&*fine; 6].join(" ")), "at most 5"),
        (
            "!!/allspam https://a.example/u/1".into(),
            "Reported 3 posts",
        ),
        ("!!/apiquota".into(), "No connector has a quota"),
    ];
    for (command, answer) in cases {
        let said = world.say(&command);
        assert!(said.contains(answer), "{command}: {said}");
    }
    world.network.posts.lock()[0].author.reputation = Some(101);
    assert!(
        world
            .say("!!/allspam https://a.example/u/1")
            .contains("reputation")
    );
}

#[test]
fn a_verdict_on_a_later_report_of_a_flagged_post_counts() {
    let (mut world, people) = with_volunteers(1, terms());
    let mut post = world.post(SITES[0], "zorblax", 1);
    world
        .service
        .intake
        .submit(&Actor::system(), post.clone())
        .unwrap();
    assert_eq!(world.cast().len(), 1);
    post.body = "zorblax quuxle".into();
    world.judge(
        world
            .service
            .intake
            .submit(&Actor::system(), post)
            .unwrap()
            .report
            .unwrap(),
        FeedbackKind::Fp,
    );
    assert_eq!(
        (
            world.mode(),
            world
                .service
                .flags
                .flags_to_retract(&people[0])
                .unwrap()
                .len()
        ),
        (Mode::Off, 1)
    );
}

#[test]
fn a_waves_pattern_sees_only_its_own_field() {
    let world = small();
    for terms in [json!({"title": "^$"}), json!({"username": "zorb|^$"})] {
        let preview = world
            .service
            .waves
            .preview_wave(&Actor::system(), serde_json::from_value(terms).unwrap());
        assert_eq!(preview.unwrap().past.reports, 0);
    }
}

#[test]
fn a_post_that_someone_picked_by_its_url_is_not_flagged() {
    let (mut world, _) = with_volunteers(1, terms());
    let post = world.post(SITES[0], "zorblax", 1);
    world.network.posts.lock().push(post.clone());
    assert!(
        world
            .say(&format!("!!/scan {}", post.url.unwrap()))
            .starts_with("It is report")
    );
    assert_eq!(world.cast(), []);
}

#[test]
fn flags_that_the_site_may_not_have_count_by_their_weight() {
    let (mut world, _) = with_volunteers(3, terms());
    let unconfirmed = |world: &World| {
        world.cast();
        let orders = std::mem::take(&mut *world.network.orders.lock());
        assert!(
            orders
                .iter()
                .filter_map(|order| order.limit)
                .all(|limit| limit.share == 0.5)
        );
        Vec::from_iter(
            orders
                .iter()
                .map(|order| order.limit.map(|limit| limit.unconfirmed)),
        )
    };
    world
        .network
        .results
        .lock()
        .extend([FlagResult::Cast, FlagResult::Unknown("no answer".into())]);
    world.submit(SITES[0], "zorblax", 1);
    assert_eq!(unconfirmed(&world), [Some(0.0), Some(0.0), Some(WEIGHT)]);

    // Nobody has weighed a flag by hand.
    let reviewer = world.volunteer(
        "by hand",
        Terms {
            automatic: false,
            ..terms()
        },
    );
    let report = world.submit(SITES[0], "zorblax", 1);
    world
        .service
        .flags
        .flag_by_hand(&reviewer, report, FlagKind::Spam)
        .unwrap();
    assert_eq!(
        unconfirmed(&world),
        [Some(f64::INFINITY), Some(f64::INFINITY), None]
    );

    world.turn(Mode::DryRun);
    world.submit(SITES[0], "zorblax", 1);
    assert_eq!(
        unconfirmed(&world),
        [Some(0.0), Some(WEIGHT), Some(2.0 * WEIGHT)]
    );
}

#[test]
fn the_site_says_whether_an_early_change_is_an_edit() {
    let (mut world, _) = with_volunteers(1, terms());
    for (seconds_later, want) in [(200, 1), (2 * 3600, 0)] {
        let mut post = world.post(SITES[0], "fine", 1);
        post.created_at = jiff::Timestamp::from_second(world.service.clock.now().0).ok();
        world
            .service
            .intake
            .submit(&Actor::system(), post.clone())
            .unwrap();
        world.service.advance(seconds_later);
        post.body = "zorblax".into();
        world.service.intake.submit(&Actor::system(), post).unwrap();
        assert_eq!(world.cast().len(), want, "{seconds_later}");
    }
}

#[test]
fn a_post_that_was_brought_back_loses_its_waiting_flags() {
    let (mut world, _) = with_volunteers(1, terms());
    let post = world.post(SITES[0], "zorblax", 1);
    let ids = [post.id.clone().unwrap()];
    let service = &world.service;
    let report = service
        .intake
        .submit(&Actor::system(), post)
        .unwrap()
        .report
        .unwrap();
    service
        .reviews
        .note_deletion(&Actor::system(), Some(SITES[0]), &ids[0], None)
        .unwrap();
    let site = service.sites.site_named(SITES[0]).unwrap().id;
    for (days, is_deleted) in [(-1, true), (1, false)] {
        service
            .reviews
            .note_recoveries(site, &ids, service.clock.now().plus_days(days))
            .unwrap();
        assert_eq!(
            service
                .reports
                .report(&Actor::system(), report)
                .unwrap()
                .deleted_at
                .is_some(),
            is_deleted
        );
    }
    assert_eq!(
        (world.cast(), states(&world, report)),
        (vec![], vec!["withheld"])
    );
}

#[test]
fn a_reviewer_can_flag_as_rude_or_abusive_from_chat() {
    let (mut world, people) = with_volunteers(
        1,
        Terms {
            automatic: false,
            ..terms()
        },
    );
    for (word, kind) in [
        ("flag-rude", FlagKind::Abusive),
        ("flag-spam", FlagKind::Spam),
    ] {
        let report = world.submit(SITES[0], "zorblax", 1);
        let reply = commands::command(
            &world.service,
            &people[0],
            &format!("#{report} {word}"),
            None,
        )
        .unwrap();
        assert!(
            reply.contains(&format!("{} flag is queued", kind.name())),
            "{reply}"
        );
        assert_eq!(world.cast().len(), 1);
        assert_eq!(world.network.orders.lock().last().unwrap().kind, kind);
        assert_eq!(flags(&world, report).items[0].kind, kind);
    }
}

#[test]
fn report_force_announces_a_report_again() {
    let mut world = small();
    let place = json!({"kind": "irc", "server": "irc.example", "nick": "bot", "channel": "#all"});
    let settings =
        serde_json::from_value(json!({"place": place, "wants": {"sites": ["*"]}})).unwrap();
    world
        .service
        .rooms
        .put_room(&Actor::system(), "all", &settings, RoomSecrets::default())
        .unwrap();
    let post = world.post(SITES[0], "sly", 1);
    let url = post.url.clone().unwrap();
    world.network.posts.lock().push(post);
    let waiting = || world.service.rooms.rooms(&Actor::system()).unwrap()[0].waiting;
    world.say(&format!("!!/report-direct {url}"));
    let before = waiting();
    for (command, words, more) in [
        ("report", "`report-force` announces it again", 0),
        ("report-force", "announced again", 1),
        ("scan-force", "announced again", 2),
    ] {
        let said = world.say(&format!("!!/{command} {url}"));
        assert!(said.contains(words), "{command}: {said}");
        assert_eq!(waiting(), before + more, "{command}");
    }
}

#[test]
fn posts_that_a_reviewer_invents_do_not_help_terms_to_the_floor() {
    let mut world = small();
    let reviewer = crate::testing::person("mallory", crate::Role::Reviewer);
    let past = |world: &World| {
        world
            .service
            .flags
            .past_of_terms(&reviewer, terms())
            .unwrap()
    };
    let before = past(&world);
    for _ in 0..10 {
        let post = world.post(SITES[0], "zorblax", 1);
        world
            .service
            .reviews
            .report_post(&reviewer, post, None)
            .unwrap();
    }
    assert_eq!(past(&world).reports, before.reports);
    world.submit(SITES[0], "zorblax", 1);
    assert_eq!(past(&world).reports, before.reports + 1);
}

#[test]
fn a_replica_that_has_not_heard_of_a_site_yet_flags_and_announces_its_report() {
    let (mut world, _) = with_volunteers(1, terms());
    let post = world.post(SITES[0], "zorblax", 1);
    let service = &world.service;
    let admin = Actor::system();
    let place = json!({"kind": "irc", "server": "irc.example", "nick": "bot", "channel": "#spam"});
    let settings =
        serde_json::from_value(json!({"place": place, "wants": {"sites": [SITES[0]]}})).unwrap();
    service
        .rooms
        .put_room(&admin, "site", &settings, RoomSecrets::default())
        .unwrap();
    let scanned = service.intake.prepare(&admin, post).unwrap();

    service.sites.by_host.write().clear();
    let report = service
        .intake
        .submit_scanned(scanned)
        .unwrap()
        .report
        .unwrap();

    let flags = service.flags.flags_of_report(&admin, report).unwrap();
    assert_eq!(flags.items.len(), 1, "{}", flags.why);
    let room = service.rooms.room_named("site").unwrap();
    let message = service.outbox.next_message(&room).unwrap().unwrap();
    assert!(matches!(message.content, Content::Report(it) if it.report == report));
}
