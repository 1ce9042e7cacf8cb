//! Flags on Discourse, against a stand-in.

use std::time::Duration;

use serde_json::{Value, json};
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::connectors::FlagKind;
use smokejumper_moderation::connectors::{FlagOrder, FlagResult, Platform, WeightLimit};
use smokejumper_scan::Post;

use crate::flagging::{self, CONFIG, forum_post};
use crate::forum::{Forum, KEY, error, post, with};
use crate::forum_reviews::Queue;
use crate::harness::{ADMIN, Server, eventually};
use crate::peer::response;
use crate::platforms::{open, report_of};

const TEXT: &str = "Buy now";

fn forum_with(post: Value) -> Forum {
    let forum = Forum::start();
    forum.add([post]);
    forum
}

const HALF: WeightLimit = WeightLimit {
    share: 0.5,
    unconfirmed: 0.0,
};

/// A flag that a test asks for.
#[derive(Clone, Copy)]
struct Asked<'a> {
    user: &'a str,
    post: u64,
    kind: FlagKind,
    is_automatic: bool,
    limit: Option<WeightLimit>,
    may_send: bool,
}

fn automatic(user: &str) -> Asked<'_> {
    Asked {
        user,
        post: 1,
        kind: FlagKind::Spam,
        is_automatic: true,
        limit: Some(HALF),
        may_send: true,
    }
}

impl Asked<'_> {
    fn of(self, forum: &Forum) -> FlagResult {
        self.through(&*open("discourse", forum.settings()).unwrap())
    }

    fn through(self, platform: &dyn Platform) -> FlagResult {
        let Self {
            kind,
            is_automatic,
            limit,
            ..
        } = self;
        let mut post = Post::new(TEXT);
        post.id = Some(self.post.to_string());
        let credential = &Secret(format!("{}:{KEY}", self.user));
        let may_send = &|score: Option<f64>| {
            assert_eq!(score.is_some(), limit.is_some());
            self.may_send
        };
        platform.flagging().unwrap().flag(&FlagOrder {
            post: &post,
            credential,
            kind,
            is_automatic,
            limit,
            may_send,
        })
    }
}

/// Of post 1.
fn flag(forum: &Forum, user: &str, is_automatic: bool, may_send: bool) -> FlagResult {
    Asked {
        is_automatic,
        may_send,
        limit: is_automatic.then_some(HALF),
        ..automatic(user)
    }
    .of(forum)
}

/// With a post by an author who is past being silenced.
fn forum_where(change: impl FnOnce(&mut Queue)) -> Forum {
    let forum = forum_with(with(post(1, TEXT), "trust_level", 1));
    forum.change(|content| change(&mut content.queue));
    forum
}

fn is_hidden(forum: &Forum, post: u64) -> bool {
    forum.change(|content| content.posts[&post]["hidden"] == true)
}

fn sent(forum: &Forum) -> usize {
    forum.peer.requests("/forum/post_actions").len()
}

#[track_caller]
fn assert_begins(result: FlagResult, want: &str) {
    assert!(
        format!("{result:?}").starts_with(want),
        "{result:?} is not {want}"
    );
}

#[test]
fn a_flag_is_cast_once_as_the_volunteer() {
    let forum = forum_with(post(1, TEXT));
    assert_begins(flag(&forum, "ann", true, false), "Withheld");
    assert_eq!(sent(&forum), 0);
    assert_eq!(
        [
            flag(&forum, "ann", true, true),
            flag(&forum, "ann", true, true)
        ],
        [FlagResult::Cast, FlagResult::Cast]
    );
    assert_eq!(
        (
            sent(&forum),
            forum.change(|content| content.queue.flags[0].by.clone())
        ),
        (1, "ann".into())
    );
}

#[test]
fn a_person_may_flag_where_an_automatic_flag_is_held_back() {
    let cases = [
        ("ann", "version", json!(2), "Withheld", "Cast"),
        (
            "ann",
            "raw",
            json!("Edited at once"),
            "Withheld",
            "Withheld",
        ),
        ("moderator", "version", json!(1), "Refused", "Cast"),
        ("regular", "trust_level", json!(0), "Refused", "Cast"),
        ("regular", "trust_level", json!(1), "Cast", "Cast"),
        ("newcomer", "version", json!(1), "Refused", "Refused"),
        ("outsider", "version", json!(1), "Refused", "Refused"),
        ("ann", "hidden", json!(true), "Withheld", "Withheld"),
        ("ann", "id", json!(2), "Withheld", "Withheld"),
    ];
    for (user, key, value, automatic, by_hand) in cases {
        for (is_automatic, want) in [(true, automatic), (false, by_hand)] {
            let forum = forum_with(with(post(1, TEXT), key, value.clone()));
            assert_begins(flag(&forum, user, is_automatic, true), want);
            assert_eq!(sent(&forum), usize::from(want == "Cast"), "{user}, {key}");
        }
    }
}

#[test]
fn a_failure_before_the_flag_sends_none() {
    let cases = [
        (String::new(), "Later"),
        (response("200 OK", ""), "Later"),
        (response("403 Forbidden", "<html>A proxy's page"), "Later"),
        (error("403 Forbidden", "invalid_access"), "Expired"),
    ];
    let forum = forum_with(post(1, TEXT));
    for (fault, want) in cases {
        forum.faults.add(fault);
        assert_begins(flag(&forum, "ann", true, true), want);
    }
    forum.faults.add(response(
        "429 Too Many Requests",
        json!({"extras": {"wait_seconds": 90}}),
    ));
    assert!(
        matches!(flag(&forum, "ann", true, true), FlagResult::Later(wait, _) if wait > Duration::from_secs(60))
    );
    assert_eq!(flag(&forum, "", true, true), FlagResult::Expired);
    assert_eq!(sent(&forum), 0);
}

#[test]
fn a_flag_without_a_clear_answer_is_never_sent_again() {
    let cases = [
        (String::new(), false, "Unknown"),
        (String::new(), true, "Cast"),
        (response("502 Bad Gateway", ""), false, "Unknown"),
        (response("200 OK", "<html>"), false, "Unknown"),
        (error("403 Forbidden", "invalid_access"), false, "Refused"),
        (error("403 Forbidden", "invalid_access"), true, "Cast"),
        (
            error("429 Too Many Requests\r\nRetry-After: 7", "rate_limit"),
            false,
            "Later(7s",
        ),
        (
            error("429 Too Many Requests\r\nRetry-After: 40000", "rate_limit"),
            false,
            "Refused",
        ),
    ];
    for (answer, counts, want) in cases {
        let forum = forum_with(post(1, TEXT));
        forum.change(|content| content.flag_fault = Some((answer, counts)));
        assert_begins(flag(&forum, "ann", true, true), want);
        assert_eq!(sent(&forum), 1);
    }
}

#[test]
fn a_volunteer_with_six_agreed_flags_hides_a_post_alone_and_so_only_by_hand() {
    let forum = forum_where(|queue| queue.set_user("ann", 1, 6));
    let platform = open("discourse", forum.settings()).unwrap();
    let refusal = automatic("ann").through(&*platform);
    assert!(
        matches!(&refusal, FlagResult::Refused(why) if why.contains("8.46") && why.contains("8.33")),
        "{refusal:?}"
    );
    let calls = forum.peer.requests("/").len();
    assert_eq!(automatic("ann").through(&*platform), refusal);
    assert_eq!((forum.peer.requests("/").len(), sent(&forum)), (calls, 0));

    assert_eq!(flag(&forum, "ann", false, true), FlagResult::Cast);
    assert!(is_hidden(&forum, 1));
}

#[test]
fn automatic_flags_never_bring_a_post_over_half_of_what_hides_it() {
    for threshold in [4.16, 8.33, 12.5, 30.0] {
        for (trust_level, agreed) in [(1, 0), (1, 5), (2, 0), (1, 6), (2, 100), (4, 0)] {
            let forum = forum_where(|queue| queue.threshold = threshold);
            for user in ["ann", "bob", "cy"] {
                forum.change(|content| content.queue.set_user(user, trust_level, agreed));
                automatic(user).of(&forum);
            }
            let bonus = if agreed > 5 {
                5.0 * f64::from(agreed).log(4.0)
            } else {
                0.0
            };
            let fitting = (threshold / 2.0 / (1.0 + trust_level as f64 + bonus)) as usize;
            assert_eq!(
                sent(&forum),
                fitting.min(3),
                "{threshold}, {trust_level}, {agreed}"
            );
            assert!(forum.change(|content| content.queue.score_of_post(1)) <= threshold / 2.0);
        }
    }
}

#[test]
fn what_the_forum_does_not_tell_of_a_flags_weight_is_taken_to_be_the_worst() {
    type Change = fn(&mut Queue);
    let cases: [(Change, &str); 5] = [
        (|_| {}, "Cast"),
        (|queue| queue.spam_priority = 5.0, "Refused"),
        (|queue| queue.is_key_of_admin = false, "Withheld"),
        (|queue| queue.knows_flagged_by = false, "Refused"),
        (|queue| queue.has_past = false, "Refused"),
    ];
    for (change, want) in cases {
        let forum = forum_where(change);
        assert_begins(automatic("ann").of(&forum), want);
        assert_eq!(sent(&forum), usize::from(want == "Cast"));
    }
    for unconfirmed in [2.0, f64::INFINITY] {
        let limit = Some(WeightLimit {
            unconfirmed,
            ..HALF
        });
        assert_begins(
            Asked {
                limit,
                ..automatic("ann")
            }
            .of(&forum_where(|_| {})),
            "Withheld",
        );
    }
}

#[test]
fn flags_on_several_posts_do_not_silence_a_new_author() {
    let forum = Forum::start();
    forum.add([1, 2, 3].map(|id| with(post(id, TEXT), "username", "new")));
    for (user, post, want) in [
        ("ann", 1, "Cast"),
        ("bob", 2, "Refused"),
        ("cy", 3, "Refused"),
        ("ann", 2, "Cast"),
    ] {
        assert_begins(
            Asked {
                post,
                ..automatic(user)
            }
            .of(&forum),
            want,
        );
        assert!(!is_hidden(&forum, post));
    }
}

#[test]
fn a_wave_may_hide_a_post_and_a_person_may_call_it_inappropriate() {
    let forum = forum_where(|queue| queue.set_user("ann", 1, 6));
    assert_eq!(
        Asked {
            limit: None,
            ..automatic("ann")
        }
        .of(&forum),
        FlagResult::Cast
    );
    assert!(is_hidden(&forum, 1));

    let forum = forum_where(|_| {});
    let by_hand = Asked {
        kind: FlagKind::Abusive,
        is_automatic: false,
        limit: None,
        ..automatic("ann")
    };
    assert_eq!(
        [by_hand.of(&forum), by_hand.of(&forum)],
        [FlagResult::Cast, FlagResult::Cast]
    );
    assert_eq!(
        (
            sent(&forum),
            forum.change(|content| content.queue.flags[0].kind)
        ),
        (1, 4)
    );
}

#[test]
fn the_service_passes_over_a_heavy_volunteer_who_can_still_flag_by_hand() {
    let server = Server::with(ADMIN, CONFIG);
    let forum = Forum::start();
    flagging::begin(&server, &forum);
    forum.change(|content| {
        content.queue.threshold = 8.33;
        content.queue.set_user("ann", 1, 6);
    });
    forum.peer.wait_for("/forum/posts.json", 1);
    forum.add([forum_post(1)]);
    let path = format!("/reports/{}/flags", report_of(&server, 1)["id"]);
    let await_flags = |want: &[&str]| {
        eventually(|| {
            let flags = server.admin("GET", &path, json!({}));
            let shown = |flag: &Value| {
                ["user", "kind", "state"]
                    .map(|key| flag[key].as_str().unwrap())
                    .join(" ")
            };
            let mut flags = Vec::from_iter(flags["items"].as_array().unwrap().iter().map(shown));
            flags.sort();
            (flags == want).then_some(())
        })
    };
    await_flags(&["ann spam refused", "bob spam cast"]);
    assert!(!is_hidden(&forum, 1));

    let ann = server
        .api(
            "POST",
            "/tokens",
            ADMIN,
            json!({"name": "own", "user": "ann"}),
        )
        .token();
    assert_eq!(
        server
            .api("POST", &path, &ann, json!({"kind": "abusive"}))
            .status,
        200
    );
    // As before there were kinds, it needs no body.
    assert_eq!(
        server
            .send("POST", &format!("/api/v1{path}"), &ann, "")
            .status,
        200
    );
    await_flags(&["ann abusive cast", "ann spam refused", "bob spam cast"]);
}
