use serde_json::{Value, json};
use smokejumper_scan::Post;

use super::*;
use crate::accounts::Secret;
use crate::commands::{Conversation, Speaker};
use crate::reports::FeedbackKind;
use crate::testing::{TestService, person};
use crate::{Actor, Role, Settings, Vault, commands};

fn room(service: &TestService, name: &str, wants: Value) -> Room {
    let place = json!({"kind": "irc", "server": "irc.example", "nick": "bot", "channel": format!("#{name}")});
    let settings =
        serde_json::from_value(json!({"place": place, "wants": wants, "members": {"Ann": null}}))
            .unwrap();
    service
        .rooms
        .put_room(&Actor::system(), name, &settings, RoomSecrets::default())
        .unwrap();
    service.rooms.room_named(name).unwrap()
}

fn submit(service: &TestService, site: &str, body: &str) -> Option<i64> {
    let mut post = Post::new(body);
    post.site = Some(site.into());
    post.id = body.split_once(": ").map(|(id, _)| id.into());
    service
        .intake
        .submit(&Actor::system(), post)
        .unwrap()
        .report
}

fn drain(service: &TestService, room: &Room) -> Vec<Content> {
    let messages = std::iter::from_fn(|| {
        let message = service.outbox.next_message(room).unwrap()?;
        service
            .outbox
            .confirm_message(room.id, message.id, None)
            .unwrap();
        Some(message.content)
    });
    messages.collect()
}

fn reports(service: &TestService, room: &Room) -> Vec<i64> {
    drain(service, room)
        .into_iter()
        .filter_map(|content| {
            if let Content::Report(it) = content {
                Some(it.report)
            } else {
                None
            }
        })
        .collect()
}

fn with_entries() -> TestService {
    let service = TestService::new();
    for command in ["!!/blacklist-keyword zorblax", "!!/watch quuxle"] {
        assert!(
            commands::command(&service, &Actor::system(), command, None)
                .unwrap()
                .starts_with("Added")
        );
    }
    service
}

#[test]
fn each_room_gets_what_it_asked_for_in_order() {
    let service = with_entries();
    let cases = [
        (json!({"main": true}), vec![1, 2, 3]),
        (json!({"sites": ["*"]}), vec![1, 3]),
        (json!({"experimental_sites": ["a.example"]}), vec![2]),
        (
            json!({"sites": ["*"], "except_sites": ["a.example"]}),
            vec![3],
        ),
        (
            json!({"sites": ["*"], "except_reasons": ["Potentially bad keyword in body"]}),
            vec![1],
        ),
        (
            json!({"sites": ["*"], "reasons": ["potentially bad keyword in body"]}),
            vec![3],
        ),
    ];
    let rooms = Vec::from_iter(
        cases
            .iter()
            .enumerate()
            .map(|(at, (wants, _))| room(&service, &format!("r{at}"), wants.clone())),
    );
    for (site, body) in [
        ("a.example", "Try zorblax now"),
        ("a.example", "Try quuxle now"),
        ("b.example", "Try zorblax or quuxle"),
    ] {
        submit(&service, site, body);
    }
    service.advance(3600);
    for (room, (wants, want)) in rooms.iter().zip(cases) {
        assert_eq!(reports(&service, room), want, "{wants}");
    }
}

#[test]
fn a_delayed_room_misses_what_was_settled_meanwhile() {
    let service = with_entries();
    let room = room(&service, "late", json!({"sites": ["*"], "delayed": true}));
    let ids = ["a", "b", "c"]
        .map(|id| submit(&service, "a.example", &format!("{id}: Try zorblax now")).unwrap());
    service
        .reviews
        .give_feedback(&Actor::system(), ids[0], FeedbackKind::Fp, None)
        .unwrap();
    service
        .reviews
        .note_deletion(&Actor::system(), Some("a.example"), "b", None)
        .unwrap();
    assert!(reports(&service, &room).is_empty());
    service.advance(300);
    assert_eq!(reports(&service, &room), [ids[2]]);
}

#[test]
fn a_link_feed_gets_only_what_a_revision_added() {
    let service = TestService::new();
    let room = room(&service, "links", json!({"links": ["*"]}));
    for body in [
        "a: see https://one.example/x",
        "a: see https://one.example/x and https://two.example/",
        "a: none",
    ] {
        submit(&service, "a.example", body);
    }
    let links = drain(&service, &room)
        .into_iter()
        .map(|content| json!(content)["links"].clone());
    assert_eq!(
        Vec::from_iter(links),
        [
            json!(["https://one.example/x"]),
            json!(["https://two.example/"])
        ]
    );
}

#[test]
fn shortcuts_judge_the_latest_reports_of_the_room_for_members_only() {
    let service = with_entries();
    let room = room(&service, "main", json!({"main": true}));
    let ids = ["a", "b", "c"]
        .map(|id| submit(&service, "a.example", &format!("{id}: Try zorblax now")).unwrap());
    drain(&service, &room);
    submit(&service, "a.example", "Not yet announced, zorblax");
    let say = |account, text| {
        let speaker = Speaker {
            actor: service.rooms.member_of(&room, account).unwrap(),
            name: "Ann",
            room: Some(&room),
            report: None,
        };
        commands::hear(&service, &speaker, text).unwrap()
    };
    assert!(say("bob", "sd k").contains("not privileged"));
    assert!(say("bob", "#4 why").contains("not privileged"));
    assert!(say("bob", "sd why").contains("`zorblax` (bad_keywords.txt"));
    assert!(say("ann", "sd k oops").contains("nothing was done"));
    assert_eq!(say("ann", "sd 2k f"), "");
    let kinds = ids.map(|id| {
        service
            .reports
            .report(&Actor::system(), id)
            .unwrap()
            .feedback[0]
            .kind
            .name()
    });
    assert_eq!(kinds, ["fp", "tpu", "tpu"]);

    say("ann", "!!/notify main a.example");
    assert_eq!(
        json!(drain(&service, &room))[0]["subscribers"],
        json!(["Ann"])
    );
    say("ann", "!!/block 60");
    submit(&service, "a.example", "Muted zorblax");
    assert!(drain(&service, &room).is_empty());
}

#[test]
fn a_command_is_carried_out_or_refused_aloud() {
    let service = with_entries();
    submit(&service, "a.example", "Hello");
    let reviewer = person("rae", Role::Reviewer);
    let manager = person("max", Role::Manager);
    let cases = [
        (
            &reviewer,
            "!!/bisect buy zorblax",
            "`zorblax` (bad_keywords.txt, line",
        ),
        (&reviewer, "!!/test-u zorblax", "bad keyword in username"),
        (&reviewer, "!!/test We baked bread", "would not be caught"),
        (
            &reviewer,
            "!!/blacklist-website- a.example",
            "Refused: a `.` matches",
        ),
        (
            &reviewer,
            "!!/blacklist-website-force quux.example",
            "as proposal 1",
        ),
        (&reviewer, "!!/approve 1", "needs the role manager"),
        (&manager, "!!/approve 1", "Approved proposal 1"),
        (&manager, "!!/unblacklist quux.example", "Removed"),
        (&manager, "!!/unwatch zorblax", "no such entry"),
        (&manager, "!!/wach x", "perhaps `watch`"),
        (&manager, "!!/watch", "write `!!/watch ENTRY`"),
        (
            &manager,
            "!!/adblu https://a.example/users/7/ann",
            "User 7 on a.example is blacklisted",
        ),
        (&manager, "!!/rmwlu 7 a", "was not whitelisted"),
        (&manager, "isblu 7 a.example", "is blacklisted"),
        (&manager, "k", "say which report"),
        (&manager, "#9 k", "no report 9"),
        (&manager, "!!/help watch_number", "`!!/watch-number ENTRY`"),
    ];
    for (actor, text, want) in cases {
        let reply = commands::command(&service, actor, text, None).unwrap();
        assert!(reply.contains(want), "{text}: {reply}");
    }
}

#[test]
fn rooms_yml_imports_with_inherited_privileges() {
    let service = TestService::new();
    let file = "stackexchange.com:\n  11540:\n    commands: true\n    privileges:\n      - 1 # Ann\nstackoverflow.com:\n  7:\n    \
        privileges:\n      inherit: {site: stackexchange.com, room: 11540}\n      additional: [2]\n    \
        msg_types: [site-a.example, site-no-b.example, delay, no-allspam, no-all-caps title, odd]\n";
    let imported = service
        .rooms
        .import_rooms(&Actor::system(), file.as_bytes())
        .unwrap();
    assert_eq!((imported.rooms.len(), imported.warnings.len()), (2, 1));
    let main = service.rooms.room_named("11540").unwrap().settings;
    let other = service.rooms.room_named("7").unwrap().settings;
    assert!(main.wants.main && main.commands && other.wants.delayed && !other.commands);
    assert_eq!(
        json!([
            other.members,
            other.disabled_commands,
            other.wants.except_reasons
        ]),
        json!([{"1": null, "2": null}, ["allspam"], ["all-caps title"]])
    );
}

fn as_ann<'a>(service: &TestService, room: &'a Room) -> Speaker<'a> {
    Speaker {
        actor: service.rooms.member_of(room, "ann").unwrap(),
        name: "Ann",
        room: Some(room),
        report: None,
    }
}

fn verdicts(service: &TestService, report: i64) -> Vec<&'static str> {
    let report = service.reports.report(&Actor::system(), report).unwrap();
    report
        .feedback
        .iter()
        .map(|feedback| feedback.kind.name())
        .collect()
}

#[test]
fn shortcuts_count_every_message_that_the_speaker_could_see() {
    let service = with_entries();
    let room = room(&service, "main", json!({"main": true}));
    let [first, second] =
        ["a", "b"].map(|id| submit(&service, "a.example", &format!("{id}: zorblax")).unwrap());
    service
        .outbox
        .say(
            room.id,
            &Content::Reply {
                to: "Bob".into(),
                text: "Running.".into(),
            },
        )
        .unwrap();
    let unseen = submit(&service, "a.example", "c: zorblax").unwrap();
    for number in ["10", "11", "12", "14"] {
        let message = service.outbox.next_message(&room).unwrap().unwrap();
        service
            .outbox
            .confirm_message(room.id, message.id, Some(number))
            .unwrap();
    }
    let conversation = Conversation {
        number: Some(13),
        replies_to: None,
    };
    let say =
        |text| commands::hear_in(&service, &as_ann(&service, &room), &conversation, text).unwrap();
    for text in ["sd k", "sd k k", "sd - k?", "sd - 3k"] {
        assert!(say(text).contains("nothing was done"), "{text}");
    }
    assert!(verdicts(&service, second).is_empty());
    assert_eq!(say("sd - k."), "");
    assert_eq!(
        [first, second, unseen].map(|id| verdicts(&service, id)),
        [vec![], vec!["tpu"], vec![]]
    );
}

#[test]
fn a_chat_without_replies_answers_its_latest_report_with_a_lone_word() {
    let service = with_entries();
    let room = room(&service, "all", json!({"sites": ["*"]}));
    let report = submit(&service, "a.example", "zorblax").unwrap();
    service
        .outbox
        .say(
            room.id,
            &Content::Notice {
                text: "News.".into(),
            },
        )
        .unwrap();
    drain(&service, &room);
    let say = |text| commands::hear(&service, &as_ann(&service, &room), text).unwrap();
    assert_eq!(say("sd f"), "");
    assert_eq!(verdicts(&service, report), ["fp"]);
    assert!(say("sd delete").contains("cannot take a message back"));
    assert!(drain(&service, &room).is_empty());
}

#[test]
fn the_daily_list_commands_work() {
    let service = with_entries();
    submit(&service, "a.example", "See https://quux.example/shop today");
    let reviewer = person("rae", Role::Reviewer);
    let manager = person("max", Role::Manager);
    let cases = [
        (&reviewer, "!!/proposals", "No proposal is open"),
        (
            &reviewer,
            r"!!/backtest-link quux\.example",
            "caught 1 post",
        ),
        (
            &reviewer,
            "!!/backtest-domain *.quux.example",
            "caught 1 post",
        ),
        (
            &manager,
            "!!/blacklist-ip 192.0.2.0/24 a botnet",
            "Added `192.0.2.0/24` to blocked-ips.txt",
        ),
        (&manager, "!!/unblacklist 192.0.2.0/24", "Removed"),
        (
            &reviewer,
            r"!!/backtest-username quux\.example",
            "caught 0 posts",
        ),
        (
            &reviewer,
            r"!!/backtest list=blacklisted_websites.txt quux\.example",
            "caught 1 post",
        ),
        (
            &reviewer,
            "!!/backtest list=odd quux",
            "there is no list `odd`",
        ),
        (
            &reviewer,
            r#"!!/blacklist-link-force quux\.example "sells pills""#,
            r"Proposed `quux\.example` for",
        ),
        (
            &reviewer,
            "!!/proposals",
            r"1, to add `quux\.example` to spam-blacklist.txt, by rae",
        ),
        (&manager, "!!/approve 1", "The criteria are not met: "),
        (
            &manager,
            "!!/blacklist-keyword frobnitz",
            "The criteria are not met: ",
        ),
        (&manager, "!!/test https://quux.example/docs", "Caught"),
        (
            &manager,
            r"!!/whitelist quux\.example/docs[^ ]* the manual",
            r"Added `quux\.example/docs[^ ]*` to spam-whitelist",
        ),
        (
            &manager,
            "!!/test https://quux.example/docs",
            "would not be caught",
        ),
        (
            &manager,
            r"!!/unwhitelist quux\.example/docs[^ ]*",
            "Removed",
        ),
    ];
    for (actor, text, want) in cases {
        let reply = commands::command(&service, actor, text, None).unwrap();
        assert!(reply.contains(want), "{text}: {reply}");
    }
    assert!(
        !commands::command(&service, &manager, "!!/watch grobnitz", None)
            .unwrap()
            .contains("criteria")
    );
    let approved = service.lists.proposals(
        &manager,
        crate::lists::ProposalStatus::Approved,
        Default::default(),
    );
    assert_eq!(
        approved.unwrap().items[0].request.reason(),
        Some("sells pills (by rae in the console)")
    );
}

#[test]
fn a_member_who_got_a_name_can_still_take_their_proposal_back() {
    let service = with_entries();
    let room = room(&service, "main", json!({}));
    let say = |text| commands::hear(&service, &as_ann(&service, &room), text).unwrap();
    let rename = |name: &str| {
        let member = KnownMember {
            account: "Ann".into(),
            chat_user: 5,
            name: name.into(),
        };
        service.rooms.note_member(&room, member).unwrap();
    };
    assert!(say("!!/watch frobnitz").contains("proposal 1"));
    rename("Ann\tLee");
    assert_eq!(say("!!/members"), "Members of main (1): AnnLee (Ann).");
    assert!(say("!!/reject 1 a slip").starts_with("Rejected"));
}

#[test]
fn a_verb_that_is_turned_off_covers_its_command_for_links() {
    let service = TestService::new();
    let mut room = room(&service, "main", json!({}));
    room.settings.disabled_commands = vec!["watch".into()];
    let say = |text| commands::hear(&service, &as_ann(&service, &room), text).unwrap();
    assert!(say("!!/watch-link frobnitz").contains("turned off"));
    assert!(say("!!/blacklist-link frobnitz").starts_with("Proposed"));
}

#[test]
fn an_irc_password_is_kept_only_for_the_same_host() {
    let cases = [
        ("irc.example:6667", "irc.example:6697", true),
        ("irc.example", "irc.other.example", false),
        ("[2001:db8::1]:6697", "[2001:db8:0::1]", true),
        ("[2001:db8::1]:6697", "[2001:db8::2]:6697", false),
        ("[::1]:6697", "[::ffff:192.0.2.1]:6697", false),
        ("2001:db8::a", "2001:db8::b", false),
    ];
    let service = TestService::with(Settings {
        vault: Vault::new(&Secret("key".into())),
        ..Settings::default()
    });
    let put = |server: &str, secrets| {
        let place = json!({"kind": "irc", "server": server, "nick": "bot", "channel": "#spam"});
        let settings = serde_json::from_value(json!({"place": place})).unwrap();
        service
            .rooms
            .put_room(&Actor::system(), "spam", &settings, secrets)
            .unwrap();
        service.rooms.room_named("spam").unwrap().secrets
    };
    let secrets: RoomSecrets =
        serde_json::from_value(json!({"password": "secret", "channel_key": "key"})).unwrap();
    for (before, after, is_kept) in cases {
        put(before, secrets.clone());
        let want = if is_kept {
            secrets.clone()
        } else {
            RoomSecrets::default()
        };
        assert_eq!(
            put(after, RoomSecrets::default()),
            want,
            "{before} to {after}"
        );
    }
}
