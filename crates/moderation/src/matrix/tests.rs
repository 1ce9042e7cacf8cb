use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use smokejumper_post::AuthorRole::{Member, Moderator, Trusted};
use smokejumper_scan::Kind;

use super::{Event, EventName, Powers, Relation};

const ANN: &str = "@ann:a.example";

fn parsed<T: DeserializeOwned>(json: Value) -> T {
    serde_json::from_str(&json.to_string()).unwrap()
}

fn message(content: Value) -> Event {
    parsed(json!({"event_id": "$a/b", "type": "m.room.message", "sender": ANN, "content": content}))
}

#[test]
fn each_text_of_a_message_is_in_its_body_once() {
    let reply = json!({"m.in_reply_to": {"event_id": "$1"}});
    let cases = [
        (json!({"body": "a <b>"}), Some("a <b>")),
        (
            json!({"body": "**Hi**", "formatted_body": "<b>Hi</b>"}),
            Some("<b>Hi</b>"),
        ),
        (
            json!({"body": "a<b", "formatted_body": "<!-- Hi"}),
            Some("<p>a&lt;b</p>\n<!-- Hi"),
        ),
        (
            json!({"body": "x.example", "formatted_body": "x example"}),
            Some("<p>x.example</p>\nx example"),
        ),
        (
            json!({"body": "* new", "m.new_content": {"body": "new"}}),
            Some("new"),
        ),
        (
            json!({"body": "* other", "m.new_content": {"body": "new"}}),
            Some("new\n* other"),
        ),
        (
            json!({"body": "Look", "filename": "pills.png"}),
            Some("Look\npills.png"),
        ),
        (
            json!({"body": "> <@x:y> pills\n\nSpam!", "m.relates_to": reply}),
            Some("Spam!"),
        ),
        (
            json!({"formatted_body": "<mx-reply>pills</mx-reply>Spam!", "m.relates_to": reply}),
            Some("Spam!"),
        ),
        (json!({"body": "> <@x:y> pills"}), Some("> <@x:y> pills")),
        (
            json!({"body": "Bo", "formatted_body": "<a href=\"https://matrix.to/#/@b:c\">Bo</a>"}),
            Some("<a title=\"@b:c\">Bo</a>"),
        ),
        (
            json!({"body": "Hi", "formatted_body": 5, "m.new_content": []}),
            Some("Hi"),
        ),
        (json!({}), None),
    ];
    for (content, want) in cases {
        let body = message(content.clone()).post("!r").map(|post| post.body);
        assert_eq!(body.as_deref(), want, "{content}");
    }
}

#[test]
fn a_deeply_nested_value_hides_nothing() {
    let nest = "[".repeat(5000) + &"]".repeat(5000);
    let json = format!(r#"{{"type": "m.room.message", "content": {{"a": {nest}, "body": "Hi"}}}}"#);
    let event: Event = serde_json::from_str(&json).unwrap();
    assert_eq!(event.post("!r").unwrap().body, "Hi");
}

#[test]
fn a_post_leads_back_to_its_event() {
    let post = message(json!({"body": "Hi"})).post("!r:a.example").unwrap();
    let name = EventName {
        room: "!r:a.example",
        event: "$a/b",
    };
    assert_eq!(EventName::of_post(&post), Some(name));
    assert_eq!(post.author.id.as_deref(), Some(ANN));
    assert_eq!(post.author.name.as_deref(), Some("ann"));
}

#[test]
fn only_a_new_name_of_the_senders_own_is_a_profile() {
    let named = |membership, name| json!({"membership": membership, "displayname": name});
    let cases = [
        ("a join", ANN, named("join", "A"), json!({}), true),
        (
            "a join on invitation",
            ANN,
            named("join", "A"),
            named("invite", "A"),
            true,
        ),
        (
            "a new name",
            ANN,
            named("join", "A"),
            named("join", "B"),
            true,
        ),
        (
            "a new avatar",
            ANN,
            named("join", "A"),
            named("join", "A"),
            false,
        ),
        (
            "an invitation",
            "@bo:a.example",
            named("invite", "A"),
            json!({}),
            false,
        ),
    ];
    for (case, user, content, before, is_profile) in cases {
        let event: Event = parsed(json!({
            "type": "m.room.member", "sender": ANN, "state_key": user, "content": content,
            "unsigned": {"prev_content": before},
        }));
        let kind = event.post("!r").map(|post| post.kind);
        assert_eq!(kind, is_profile.then_some(Kind::Profile), "{case}");
    }
}

#[test]
fn a_message_in_a_thread_answers_its_root_unless_it_names_another() {
    for (is_falling_back, want) in [(true, "$root"), (false, "$other")] {
        let event = message(json!({"m.relates_to": {
            "rel_type": "m.thread", "event_id": "$root", "is_falling_back": is_falling_back,
            "m.in_reply_to": {"event_id": "$other"},
        }}));
        assert_eq!(event.relation(), Some(Relation::Reply { to: want.into() }));
    }
}

#[test]
fn roles_follow_power_levels_and_creators() {
    let levels = parsed(json!({"users": {"@mod": "50", "@voice": 10, "@muted": -1}}));
    for (version, creator) in [("11", Member), ("12", Moderator)] {
        let content = json!({"room_version": version, "additional_creators": ["@second"]});
        let powers = Powers::of(
            &levels,
            &parsed(json!({"sender": "@first", "content": content})),
        );
        let users = ["@mod", "@voice", "@muted", "@other", "@first", "@second"];
        assert_eq!(
            users.map(|user| powers.role_of(user)),
            [Moderator, Trusted, Member, Member, creator, creator]
        );
    }
    let open_to_all = Powers::of(&parsed(json!({"redact": 0})), &parsed(json!({})));
    assert_eq!(open_to_all.role_of(ANN), Member);
}
