//! OAuth and flags.

use std::cell::Cell;

use serde_json::json;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::connectors::FlagKind;
use smokejumper_moderation::connectors::{FlagOrder, FlagResult, Platform};
use smokejumper_scan::Post;

use super::api::{Network, SITE, SPAM, error, now, packed, page, question};
use super::field;
use crate::flagging::CONFIG;
use crate::harness::{ADMIN, Server};
use crate::peer::response;

const POST: &str = "/questions/1";
const OPTIONS: &str = "/questions/1/flags/options";
const ADD: &str = "/questions/1/flags/add";

fn start() -> (Network, Box<dyn Platform>, Post) {
    let network = Network::start();
    network.put(question(1, SPAM, now()));
    let platform = network.open(&[]).unwrap();
    let post = platform.fetch(&format!("{SITE}/q/1")).unwrap();
    (network, platform, post)
}

fn token() -> Secret {
    Secret("hush-token".into())
}

fn spam_flag<'a>(post: &'a Post, credential: &'a Secret, is_automatic: bool) -> FlagOrder<'a> {
    FlagOrder {
        post,
        credential,
        kind: FlagKind::Spam,
        is_automatic,
        limit: None,
        may_send: &|_| true,
    }
}

#[test]
fn a_flag_is_sent_once_and_only_with_leave() {
    let (network, platform, post) = start();
    let flag = |may_send: &dyn Fn() -> bool| {
        let may_send = &|_| may_send();
        platform.flagging().unwrap().flag(&FlagOrder {
            may_send,
            ..spam_flag(&post, &token(), true)
        })
    };
    assert!(matches!(flag(&|| false), FlagResult::Withheld(_)));
    let calls_before = Cell::new(0);
    assert_eq!(
        flag(&|| calls_before.replace(network.peer.requests("/").len()) == 0),
        FlagResult::Cast
    );
    assert_eq!(network.peer.requests("/").len(), calls_before.get() + 1);
    let sent = network.peer.requests(ADD);
    assert!(sent.len() == 1 && sent[0].path == ADD);
    let fields = ["option_id", "site", "key", "access_token"].map(|name| field(&sent[0], name));
    assert_eq!(fields, ["4711", SITE, "hush-key", "hush-token"]);
}

#[test]
fn each_reply_has_its_result() {
    let one = |item| page(json!([item]), false);
    let mut dated = question(1, SPAM, now());
    dated["last_edit_date"] = json!(now());
    let cases = [
        (
            "/me",
            one(json!({"user_type": "moderator"})),
            "Refused",
            "Cast",
        ),
        ("/me", page(json!([]), false), "Refused", "Cast"),
        (POST, one(dated), "Withheld", "Cast"),
        (
            POST,
            one(question(1, "Edited at once", now())),
            "Withheld",
            "Withheld",
        ),
        (POST, page(json!([]), false), "Withheld", "Withheld"),
        (POST, error(402, "expired"), "Expired", "Expired"),
        (
            OPTIONS,
            error(400, "hush-token does not have a user on the site"),
            "Refused",
            "Refused",
        ),
        (
            OPTIONS,
            one(json!({"title": "rude or abusive", "option_id": 1})),
            "Refused",
            "Refused",
        ),
        (OPTIONS, response("200 OK", "{").into(), "Later", "Later"),
        (ADD, error(502, "too fast"), "Later", "Later"),
        (ADD, error(407, "no flags left"), "Refused", "Refused"),
        (
            ADD,
            packed(json!({"error_id": 407, "error_message": "too soon", "backoff": 5})),
            "Later(6s",
            "Later(6s",
        ),
        (OPTIONS, error(403, "access denied"), "Expired", "Expired"),
        (ADD, error(403, "access denied"), "Expired", "Expired"),
        (ADD, error(406, "compromised"), "Expired", "Expired"),
        (ADD, error(500, "oops"), "Unknown", "Unknown"),
        (ADD, Vec::new(), "Unknown", "Unknown"),
    ];
    for (at, (path, reply, automatic, by_hand)) in cases.into_iter().enumerate() {
        for (is_automatic, want) in [(true, automatic), (false, by_hand)] {
            let (network, platform, post) = start();
            network.script(path, reply.clone());
            let result = format!(
                "{:?}",
                platform
                    .flagging()
                    .unwrap()
                    .flag(&spam_flag(&post, &token(), is_automatic))
            );
            assert!(
                result.starts_with(want) && !result.contains("hush"),
                "case {at}: {result}"
            );
            assert_eq!(
                network.peer.requests(ADD).len(),
                usize::from(path == ADD || want == "Cast"),
                "case {at}"
            );
        }
    }
}

#[test]
fn a_flag_that_is_there_is_not_withdrawn() {
    let (network, platform, post) = start();
    for mark in ["has_flagged", "is_retraction"] {
        network.script(
            OPTIONS,
            page(
                json!([{"title": "spam", "option_id": 1, mark: true}]),
                false,
            ),
        );
        assert_eq!(
            platform
                .flagging()
                .unwrap()
                .flag(&spam_flag(&post, &token(), false)),
            FlagResult::Cast
        );
    }
    assert!(network.peer.requests(ADD).is_empty());
}

#[test]
fn a_pause_holds_up_only_its_volunteer() {
    let (network, platform, post) = start();
    network.script(ADD, packed(json!({"items": [], "backoff": 600})));
    let flag = |token: &str| {
        platform
            .flagging()
            .unwrap()
            .flag(&spam_flag(&post, &Secret(token.into()), false))
    };
    assert_eq!(flag("ann"), FlagResult::Cast);
    assert!(matches!(flag("ann"), FlagResult::Later(pause, _) if pause.as_secs() > 500));
    assert_eq!(
        (flag("bob"), network.peer.requests(ADD).len()),
        (FlagResult::Cast, 2)
    );
}

#[test]
fn a_code_is_redeemed_for_a_token() {
    let (network, platform, _) = start();
    let (flagging, back) = (
        platform.flagging().unwrap(),
        "https://here.example/flagging/authorized",
    );
    let query = "client_id=12&scope=write_access%2Cno_expiry&redirect_uri=https%3A%2F%2Fhere.example%2Fflagging%2Fauthorized&state=a%26b";
    assert_eq!(
        flagging.authorize_url(back, "a&b").unwrap(),
        format!("{}/oauth?{query}", network.peer.url)
    );
    let path = "/oauth/access_token/json";
    network.script(
        path,
        response("200 OK", json!({"access_token": "hush-token"})),
    );
    network.script(
        path,
        response(
            "400 No",
            json!({"error": {"message": "hush-secret is wrong"}}),
        ),
    );
    assert_eq!(flagging.redeem(back, "c0de").unwrap(), token());
    assert_eq!(
        flagging.redeem(back, "c0de").unwrap_err().to_string(),
        "Stack Exchange gave no token: … is wrong"
    );
    let fields = ["client_secret", "code", "redirect_uri"]
        .map(|name| field(&network.peer.requests(path)[0], name));
    assert_eq!(fields, ["hush-secret", "c0de", back]);
}

#[test]
fn a_rude_or_abusive_flag_takes_its_own_option_and_never_joins_a_spam_flag() {
    let (network, platform, post) = start();
    let flag = || {
        platform.flagging().unwrap().flag(&FlagOrder {
            kind: FlagKind::Abusive,
            ..spam_flag(&post, &token(), false)
        })
    };
    let options = json!([{"title": "spam", "has_flagged": true}, {"title": "rude or abusive", "option_id": 2}]);
    network.script(OPTIONS, page(options, false));
    assert_eq!(
        (flag(), network.peer.requests(ADD).len()),
        (FlagResult::Cast, 0)
    );
    assert_eq!(flag(), FlagResult::Cast);
    assert_eq!(field(&network.peer.requests(ADD)[0], "option_id"), "4712");
}

#[test]
fn a_refusal_of_the_connectors_own_call_costs_no_volunteer_their_token() {
    let (network, _, post) = start();
    network.script("/filters/create", error(403, "access denied"));
    let result = network
        .open(&[])
        .unwrap()
        .flagging()
        .unwrap()
        .flag(&spam_flag(&post, &token(), false));
    assert!(matches!(result, FlagResult::Later(..)), "{result:?}");
}

#[test]
fn spam_that_was_edited_in_within_the_grace_period_gets_two_flags_of_four() {
    let server = Server::with(ADMIN, CONFIG);
    let network = Network::start();
    let mut settings = network.settings(&[]);
    settings.remove("flags_to_delete");
    server.admin(
        "PUT",
        "/connectors/se",
        json!({"kind": "stack-exchange", "settings": settings}),
    );
    crate::flagging::earn_a_record(&server);
    crate::flagging::turn_on(&server, "se", &["ann", "bob", "cy"]);
    let mut line = network.sockets.accept();
    let mut write = |body, topic: &str, data: serde_json::Value| {
        let mut question = question(1, body, now());
        question["creation_date"] = json!(now() - 100);
        network.put(question);
        line.send(json!({"action": topic, "data": data.to_string()}));
        if body == "It drips." {
            line.expect("73-question-1");
        }
    };
    write(
        "It drips.",
        "155-questions-active",
        json!({"siteBaseHostAddress": SITE, "id": 1}),
    );
    write(
        crate::flagging::SPAM,
        "73-question-1",
        json!({"a": "post-edit"}),
    );
    network.peer.wait_for(ADD, 2);
    assert_eq!(
        server.admin("GET", "/flags", json!({}))["items"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}
