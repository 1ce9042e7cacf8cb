//! Rooms in Stack Exchange's chat.

use std::sync::atomic::Ordering;
use std::time::Duration;

use serde_json::{Value, json};

use super::api::{Network, SITE, question};
use super::chat_server::{ANN, BOT, Chat, REMOVED, SLOW};
use super::sockets::Line;
use crate::harness::{ADMIN, Reply, Server, eventually};
use crate::peer::response;

fn add_room(server: &Server, chat: &Chat, number: u64, commands: bool, password: Option<&str>) {
    let place = json!({"kind": "stack-exchange", "host": "stackexchange.com", "room": number, "email": "bot@a.example", "base_url": chat.peer.url});
    let settings = json!({"place": place, "wants": {"sites": ["*"]}, "commands": commands, "members": {"404": null, ANN.0.to_string(): null}});
    server.admin(
        "PUT",
        &format!("/rooms/r{number}"),
        json!({"settings": settings, "secrets": {"password": password}}),
    );
}

fn submit(server: &Server, title: &str) {
    server.admin(
        "POST",
        "/posts",
        json!({"title": title, "body": "Buy viagra online"}),
    );
}

fn room(server: &Server) -> Value {
    server.admin("GET", "/rooms", json!({}))["items"][0].clone()
}

#[track_caller]
fn await_error(server: &Server, text: &str) {
    eventually(|| {
        room(server)["last_error"]
            .as_str()
            .filter(|error| error.contains(text))
            .map(drop)
    });
}

fn said(id: u64, user: u64, content: &str, reply_to: Option<u64>) -> Value {
    let event = json!({"event_type": 1, "id": id, "room_id": 1, "user_id": user, "user_name": "Ann Lee", "message_id": id - 1000,
        "content": content, "parent_id": reply_to, "show_parent": reply_to.is_some()});
    json!({"r1": {"e": [{"event_type": 3, "id": 1}, event], "t": id}, "r2": {}})
}

#[test]
fn a_room_works_both_ways_and_outlives_its_socket() {
    let server = Server::start();
    let chat = Chat::start();
    add_room(&server, &chat, 1, true, Some("hush&word"));
    let mut line = chat.sockets.accept();
    assert_eq!(line.request.uri().query(), Some("l=1000"));
    assert_eq!(line.request.headers()["origin"], chat.peer.url);
    submit(&server, "[Win](x) @all *now*");
    assert!(
        chat.message(1)
            .contains("\"\\[Win\\](x) @\u{200b}all \\*now\\*\""),
        "{}",
        chat.message(1)
    );
    eventually(|| (room(&server)["waiting"] == 0).then_some(()));

    line.send("{");
    line.send(said(1001, BOT, "!!/alive", None));
    // Ann's id in the network is someone else's in the chat.
    line.send(said(1002, ANN.0, "@bot fp", Some(1)));
    assert!(
        chat.message(2)
            .starts_with("@AnnLee: Refused: you are not privileged"),
        "{}",
        chat.message(2)
    );
    line.send(said(
        1003,
        ANN.1,
        "<span class=\"mention\">@bot</span> tp it&#39;s spam",
        Some(1),
    ));
    assert!(chat.message(3).starts_with("@AnnLee: Recorded tp on #1"));
    let feedback = &server.admin("GET", "/reports/1", json!({}))["feedback"][0];
    assert_eq!(
        [&feedback["by"], &feedback["comment"]],
        ["Ann Lee (5000@stackexchange.com)", "it's spam"]
    );

    drop(line);
    let mut line = chat.sockets.accept();
    assert_eq!(line.request.uri().query(), Some("l=1003"));
    line.send(said(1003, ANN.1, "@bot tp it&#39;s spam", Some(1)));
    line.send(said(1600, ANN.1, "!!/watch lost", None));
    assert!(
        chat.message(4).contains("could not fetch"),
        "{}",
        chat.message(4)
    );
    line.send(said(
        1700,
        ANN.1,
        r"!!/watch zor\W<i>blax\W</i>(?&lt;!q)",
        None,
    ));
    assert!(
        chat.message(5).contains(r"zor\\W\*blax\\W\*(?<!q)"),
        "{}",
        chat.message(5)
    );
    assert_eq!(chat.peer.requests("/users/login").len(), 2);
    assert!(!server.log().contains("hush"));
}

#[test]
fn it_waits_when_throttled_and_signs_in_again_when_signed_out() {
    let server = Server::start();
    let chat = Chat::start();
    chat.state().refusals.push_back(response(
        "409 Conflict",
        "You can perform this action again in 2 seconds",
    ));
    add_room(&server, &chat, 1, false, Some("hush&word"));
    submit(&server, "First");
    assert!(chat.message(1).contains("First"));
    let attempts = chat.peer.requests("/chats/1/messages/new");
    assert!(attempts[1].at - attempts[0].at >= Duration::from_secs(2));
    chat.state().session += 1;
    submit(&server, &"*_".repeat(100));
    let long = chat.message(2);
    assert!(
        long.starts_with("Report #2:") && (long.contains('\n') || long.len() <= 500),
        "{long}"
    );
    assert!(chat.peer.requests("/ws-auth").is_empty());
}

#[test]
fn the_same_answer_twice_is_sent_twice() {
    let server = Server::start();
    let chat = Chat::start();
    add_room(&server, &chat, 1, true, Some("hush&word"));
    let mut line = chat.sockets.accept();
    line.send(said(1001, ANN.1, "!!/amiprivileged", None));
    line.send(said(1002, ANN.1, "!!/amiprivileged", None));
    assert_eq!(chat.message(2), chat.message(1) + "\u{200b}");
}

#[test]
fn a_password_is_tried_once_shared_by_rooms_and_not_kept_for_another_server() {
    let server = Server::start();
    let chat = Chat::start();
    let other = Chat::start();
    add_room(&server, &chat, 1, false, None);
    submit(&server, "First");
    await_error(&server, "off until");
    assert!(chat.peer.requests("/").is_empty());

    add_room(&server, &chat, 1, false, Some("wrong"));
    await_error(&server, "sign-in was refused");
    std::thread::sleep(Duration::from_millis(1500));
    assert_eq!(chat.peer.requests("/users/login").len(), 2);

    add_room(&server, &chat, 2, false, None);
    add_room(&server, &chat, 1, false, Some("hush&word"));
    submit(&server, "Second");
    chat.peer.wait_for("/chats/2/messages/new", 1);

    add_room(&server, &other, 1, false, None);
    await_error(&server, "off until");
    assert!(other.peer.requests("/").is_empty());
}

/// A room that listens, and its socket.
struct Listening {
    server: Server,
    chat: Chat,
    line: Line,
    /// The id of the latest event.
    events: u64,
}

impl Listening {
    fn start() -> Self {
        let server = Server::start();
        let chat = Chat::start();
        add_room(&server, &chat, 1, true, Some("hush&word"));
        let line = chat.sockets.accept();
        Self {
            server,
            chat,
            line,
            events: 2000,
        }
    }

    fn change_room(&mut self, change: impl FnOnce(&mut Value)) {
        let mut settings = room(&self.server)["settings"].take();
        change(&mut settings);
        self.server
            .admin("PUT", "/rooms/r1", json!({"settings": settings}));
        self.line = self.chat.sockets.accept();
    }

    /// Waits until the service knows that the chat has so many messages.
    #[track_caller]
    fn await_messages(&self, count: usize) -> String {
        let message = self.chat.message(count);
        eventually(|| (room(&self.server)["waiting"] == 0).then_some(()));
        message
    }

    fn ann_says(&mut self, text: &str, reply_to: Option<u64>) {
        self.events += 1;
        self.line.send(said(self.events, ANN.1, text, reply_to));
    }

    #[track_caller]
    fn await_removal(&self, id: usize) {
        eventually(|| (self.chat.message(id) == REMOVED).then_some(()));
    }

    fn verdict(&self, report: u64) -> Value {
        self.server
            .admin("GET", &format!("/reports/{report}"), json!({}))["feedback"][0]
            .clone()
    }
}

#[test]
fn an_edit_of_a_room_repeats_no_sign_in_and_holds_up_no_command() {
    let mut room_1 = Listening::start();
    room_1.ann_says("!!/amiprivileged", None);
    assert!(room_1.await_messages(1).contains("as Ann Lee (5000@"));

    room_1.chat.is_slow.store(true, Ordering::SeqCst);
    room_1.change_room(|settings| settings["members"][SLOW.0.to_string()] = Value::Null);
    room_1.chat.peer.wait_for("/accounts/6000", 1);
    room_1
        .line
        .send(said(1500, SLOW.1, "!!/amiprivileged", None));
    room_1.ann_says("!!/stopflagging", None);
    assert!(
        room_1.chat.message(2).contains("flagging is stopped"),
        "{}",
        room_1.chat.message(2)
    );
    room_1.chat.is_slow.store(false, Ordering::SeqCst);
    assert!(
        room_1.chat.message(3).contains("(6000@"),
        "{}",
        room_1.chat.message(3)
    );

    let calls = |path| room_1.chat.peer.requests(path).len();
    assert_eq!(
        ["/users/login", "/accounts/5000", "/accounts/404"].map(calls),
        [2, 1, 1]
    );
    assert_eq!(room(&room_1.server)["member_names"]["5000"], "Ann Lee");
    assert!(page_at(&room_1.server, "/settings/rooms?edit=r1").contains("5000 is Ann Lee"));
}

#[test]
fn shortcuts_count_the_bots_messages_and_punctuation_is_no_bar() {
    let mut room = Listening::start();
    submit(&room.server, "First");
    submit(&room.server, "Second");
    room.await_messages(2);
    room.ann_says("@bot why?", Some(2));
    assert!(room.await_messages(3).contains("#2: "));
    room.ann_says("sd - k", None);
    eventually(|| (room.verdict(2)["kind"] == "tpu").then_some(()));
    assert!(room.verdict(1).is_null());

    room.ann_says("@bot tp, obvious", Some(1));
    assert!(room.await_messages(4).contains("Recorded tp on #1"));
    assert_eq!(room.verdict(1)["comment"], "obvious");
    room.ann_says("@bot k.", Some(1));
    eventually(|| (room.verdict(1)["kind"] == "tpu").then_some(()));
    room.ann_says("@bot k", Some(3));
    assert!(room.chat.message(5).contains("not a report"));
}

#[test]
fn the_bot_takes_its_messages_back() {
    let mut room = Listening::start();
    let post = json!({"site": "a.example", "url": "https://a.example/q/1", "title": "First", "body": "Buy viagra online"});
    room.server.admin("POST", "/posts", post);
    submit(&room.server, "Second");
    submit(&room.server, "Third");
    room.await_messages(3);
    assert!(room.chat.message(1).contains("a.example/q/1"));
    room.ann_says("@bot postgone", Some(1));
    let edited = eventually(|| Some(room.chat.message(1)).filter(|text| text.contains("(gone)")));
    assert!(
        edited.starts_with("Report #1") && !edited.contains("First") && !edited.contains("/q/1"),
        "{edited}"
    );
    room.ann_says("@bot f", Some(2));
    room.await_removal(2);
    // Neither of those counts as a message.
    room.ann_says("sd delete", None);
    room.await_removal(3);

    room.line.send(said(2500, 77, "@bot delete", Some(1)));
    room.events = 2500;
    assert!(room.await_messages(4).contains("not privileged"));
    room.ann_says("@bot poof", Some(4));
    room.await_removal(4);
    room.chat.state().is_too_late = true;
    room.ann_says("#1 delete", None);
    assert!(room.await_messages(5).contains("too late to delete"));
    assert_eq!(room.chat.peer.requests("/chats/join").len(), 1);
}

#[test]
fn the_main_room_keeps_its_reports_unless_forced() {
    let mut room = Listening::start();
    room.change_room(|settings| settings["wants"]["main"] = json!(true));
    submit(&room.server, "First");
    room.await_messages(1);
    room.ann_says("@bot f", Some(1));
    room.ann_says("@bot delete", Some(1));
    assert!(room.await_messages(2).contains("delete-force"));
    assert!(room.chat.message(1).contains("First"));
    room.ann_says("@bot delete-force", Some(1));
    room.await_removal(1);
}

/// As an admin sees it in the dashboard.
fn page_at(server: &Server, path: &str) -> String {
    let form = format!("token={ADMIN}");
    let headers = format!(
        "Sec-Fetch-Site: same-origin\r\nContent-Length: {}",
        form.len()
    );
    let entered = Reply::after(server.begin("POST", "/sign-in", "", &headers), &form).text;
    let cookie = entered
        .split_once("set-cookie: ")
        .unwrap()
        .1
        .split(';')
        .next()
        .unwrap();
    Reply::after(
        server.begin("GET", path, "", &format!("Cookie: {cookie}")),
        "",
    )
    .text
}

#[test]
fn a_members_reply_is_kept_as_a_comment() {
    let mut room = Listening::start();
    submit(&room.server, "First");
    room.await_messages(1);
    room.line
        .send(said(1500, 77, "@bot from a stranger", Some(1)));
    room.ann_says("@bot seen it befroe", Some(1));
    let mut edit = said(2002, ANN.1, "@bot seen &lt;b&gt;it before", Some(1));
    edit["r1"]["e"][1]["event_type"] = json!(2);
    edit["r1"]["e"][1]["message_id"] = json!(1001);
    room.line.send(edit);
    room.events += 1;
    room.ann_says("@bot spam?", Some(1));
    assert!(room.chat.message(2).contains("is no verdict"));
    assert!(room.verdict(1).is_null());

    let comments = room
        .server
        .admin("POST", "/reports/1/comments", json!({"text": "By the API"}));
    let texts = Vec::from_iter(
        comments["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|comment| &comment["text"]),
    );
    assert_eq!(texts, ["seen <b>it before", "spam?", "By the API"]);
    assert_eq!(
        room.server.admin("GET", "/reports/1/comments", json!({})),
        comments
    );
    let page = page_at(&room.server, "/reports/1");
    assert!(page.contains("seen &lt;b&gt;it before"), "{page}");
    for (report, text, status) in [(1, " ", 400), (9, "Hm", 404)] {
        assert_eq!(
            room.server
                .api(
                    "POST",
                    &format!("/reports/{report}/comments"),
                    ADMIN,
                    json!({"text": text})
                )
                .status,
            status
        );
    }
}

#[test]
fn a_report_that_is_forced_twice_in_a_row_is_not_dropped_as_a_repeat() {
    let room = Listening::start();
    let network = Network::start();
    network.put(question(1, "It drips.", 1));
    room.server.admin(
        "PUT",
        "/connectors/se",
        json!({"kind": "stack-exchange", "settings": network.settings(&[])}),
    );
    for count in 1..=2 {
        room.server.admin(
            "POST",
            "/commands",
            json!({"text": format!("!!/report-force https://{SITE}/q/1")}),
        );
        assert!(room.await_messages(count).starts_with("Report #1"));
    }
}
