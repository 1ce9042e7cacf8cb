//! Sets a service up to report and flag the spam of a forum.

use serde_json::{Value, json};

use crate::forum::{Forum, KEY};
use crate::harness::Server;
use crate::peer::Peer;

/// A floor that a short past reaches.
pub const CONFIG: &str = "[policy]\nunweighed-reviews = 0\n[policy.flagging]\nmin-reports = 3";
pub const SPAM: &str = "Try zorblaxine today";
pub const VOLUNTEERS: [&str; 2] = ["ann", "bob"];

fn host(forum: &Forum) -> &str {
    forum.peer.url.strip_prefix("http://").unwrap()
}

pub fn add_room(server: &Server, room: &Peer) {
    let settings = json!({"place": {"kind": "webhook"}, "wants": {"sites": ["*"]}});
    let secrets = json!({"url": room.url, "password": "the-key-of-the-room"});
    server.admin(
        "PUT",
        "/rooms/all",
        json!({"settings": settings, "secrets": secrets}),
    );
}

/// From then on, each post of the forum that reads [`SPAM`] gets a flag from each volunteer.
pub fn begin(server: &Server, forum: &Forum) {
    earn_a_record(server);
    let mut settings = forum.settings();
    settings["flags_to_delete"] = json!("6");
    settings["flaggers_to_silence"] = json!("6");
    forum.change(|content| {
        content.queue.threshold = 25.0;
        content.queue.flaggers_to_silence = 6;
    });
    server.admin(
        "PUT",
        "/connectors/forum",
        json!({"kind": "discourse", "settings": settings}),
    );
    turn_on(server, "forum", &VOLUNTEERS);
}

/// So that [`SPAM`] is caught, with a past that meets the floor.
pub fn earn_a_record(server: &Server) {
    server.admin(
        "POST",
        "/commands",
        json!({"text": "!!/blacklist-keyword zorblaxine"}),
    );
    for number in 0..5 {
        let id = format!("past-{number}");
        let author = json!({"reputation": 1});
        let post = json!({"site": "past.example", "id": id, "body": SPAM, "author": author});
        let report = &server.admin("POST", "/posts", post)["report"];
        server.admin(
            "POST",
            &format!("/reports/{report}/feedback"),
            json!({"kind": "tp"}),
        );
    }
}

pub fn turn_on(server: &Server, connector: &str, volunteers: &[&str]) {
    let account = format!("/me/accounts/{connector}");
    for name in volunteers {
        server.admin("POST", "/users", json!({"name": name, "role": "reviewer"}));
        let token =
            server.admin("POST", "/tokens", json!({"name": "test", "user": name}))["token"].take();
        for (path, body) in [
            (&*account, json!({"credential": format!("{name}:{KEY}")})),
            (
                "/me/flagging",
                json!({"min_weight": 100, "flags_a_day": 1000}),
            ),
        ] {
            let reply = server.api("PUT", path, token.as_str().unwrap(), body);
            assert!(reply.status < 300, "{}", reply.text);
        }
    }
    for mode in ["dry-run", "on"] {
        server.admin("PUT", "/flagging", json!({"mode": mode}));
    }
}

/// As the forum shows a post of [`SPAM`] that has just been written.
pub fn forum_post(id: u64) -> Value {
    crate::forum::with(
        crate::forum::post(id, SPAM),
        "created_at",
        jiff::Timestamp::now().to_string(),
    )
}

/// The same post, as its site would send it to the API.
pub fn api_post(forum: &Forum, id: u64) -> Value {
    let author = json!({"id": id, "name": format!("user{id}"), "reputation": 1});
    json!({"site": host(forum), "id": id, "title": forum_post(id)["topic_title"], "body": SPAM, "author": author})
}
