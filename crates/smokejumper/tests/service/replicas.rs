//! Three processes on one PostgreSQL. How soon they agree is for the benchmark to say.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::flagging::{self, CONFIG, VOLUNTEERS, api_post, forum_post};
use crate::forum::Forum;
use crate::harness::{ADMIN, Server, eventually};
use crate::peer::{Peer, Request, response};
use crate::platforms::report_of;
use crate::postgres::{Postgres, arguments};
use crate::relay::Relay;

/// The first has taken every lease that exists before the others start.
struct Network {
    replicas: Vec<Server>,
    links: [Relay; 3],
    postgres: Postgres,
    _folder: TempDir,
}

impl Network {
    fn start(set_up: impl FnOnce(&Server)) -> Self {
        let folder = TempDir::new().unwrap();
        let postgres = Postgres::start(folder.path());
        let links = [(); 3].map(|()| Relay::to(postgres.port));
        let mut replicas = vec![Server::on(&arguments(links[0].port), ADMIN, CONFIG)];
        set_up(&replicas[0]);
        replicas.extend(
            links[1..]
                .iter()
                .map(|link| Server::on(&arguments(link.port), ADMIN, CONFIG)),
        );
        Self {
            replicas,
            links,
            postgres,
            _folder: folder,
        }
    }
}

fn is_hit(replica: &Server, word: &str) -> bool {
    replica.admin("POST", "/scan", json!({"body": word}))["verdict"] != "clean"
}

fn took_feed(replica: Server) -> usize {
    replica
        .log()
        .lines()
        .filter(|line| line.contains("took a lease") && line.contains("connector-"))
        .count()
}

#[test]
#[ignore = "needs PostgreSQL's programs"]
fn a_list_change_reaches_every_replica_and_one_that_was_cut_off() {
    let Network {
        replicas, links, ..
    } = &Network::start(|_| {});
    let watch = |replica: &Server, word| {
        replica.api(
            "POST",
            "/entries",
            ADMIN,
            json!({"list": "watched_keywords.txt", "entry": word}),
        )
    };
    assert_eq!(watch(&replicas[0], "zorblax").status, 200);
    eventually(|| {
        replicas
            .iter()
            .all(|replica| is_hit(replica, "zorblax"))
            .then_some(())
    });

    links[2].cut();
    assert_eq!(watch(&replicas[2], "quuxle").error(), (503, "unavailable"));
    assert_eq!(watch(&replicas[1], "quuxle").status, 200);
    assert!(is_hit(&replicas[2], "zorblax") && !is_hit(&replicas[2], "quuxle"));
    links[2].mend();
    eventually(|| {
        replicas
            .iter()
            .all(|replica| is_hit(replica, "quuxle"))
            .then_some(())
    });
}

#[test]
#[ignore = "needs PostgreSQL's programs"]
fn a_feed_and_a_room_have_one_worker_and_another_once_that_is_killed() {
    let forum = Forum::start();
    let room = Peer::start(|_| response("200 OK", ""));
    let mut network = Network::start(|first| {
        flagging::begin(first, &forum);
        flagging::add_room(first, &room);
        forum.peer.wait_for("/forum/posts.json", 1);
    });
    let post_and_wait = |replica: &Server, id| {
        forum.add([forum_post(id)]);
        let report = report_of(replica, id)["id"].take();
        let messages = || {
            let requests = room.requests("/");
            let is_about_report = |it: &&Request| it.json()["data"]["report"] == report;
            requests.iter().filter(is_about_report).count()
        };
        // An empty queue alone proves nothing: another replica may not have filled it yet.
        eventually(|| {
            let is_sent = messages() > 0
                && replica.admin("GET", "/rooms", json!({}))["items"][0]["waiting"] == 0;
            is_sent.then_some(())
        });
        assert_eq!(messages(), 1);
    };
    (1..=2).for_each(|id| post_and_wait(&network.replicas[1], id));
    assert_eq!(took_feed(network.replicas.remove(0)), 1);
    (3..=4).for_each(|id| post_and_wait(&network.replicas[0], id));

    // Killing the reader before the other's log is read would hand the feed on.
    network.postgres.stop();
    assert_eq!(network.replicas.drain(..).map(took_feed).sum::<usize>(), 1);
}

#[test]
#[ignore = "needs PostgreSQL's programs"]
fn the_switch_that_one_replica_turns_stops_the_flags_of_all() {
    let forum = Forum::start();
    let Network { replicas, .. } = &Network::start(|first| {
        flagging::begin(first, &forum);
        forum.peer.wait_for("/forum/posts.json", 1);
    });
    let submit = |replica: &Server, id| {
        // Older than the feed's start, so that only the API brings it.
        forum.add([crate::forum::post(id, flagging::SPAM)]);
        replica.admin("POST", "/posts", api_post(&forum, id))["report"].take()
    };
    let states = |report: &Value| {
        let flags = replicas[1].admin("GET", &format!("/reports/{report}/flags"), json!({}));
        Vec::from_iter(
            flags["items"]
                .as_array()
                .unwrap()
                .iter()
                .map(|flag| flag["state"].clone()),
        )
    };
    let flagged = Vec::from_iter((1..).zip(replicas).map(|(id, replica)| submit(replica, id)));
    eventually(|| {
        flagged
            .iter()
            .all(|report| states(report) == ["cast"; 2])
            .then_some(())
    });

    // The first replica is in the middle of a flag when the third turns the switch.
    let is_held = Arc::new(AtomicBool::new(true));
    forum.hang_while(Arc::clone(&is_held));
    let asked = || {
        forum
            .peer
            .requests("/forum/")
            .iter()
            .filter(|it| it.headers["api-username"] != "system")
            .count()
    };
    let asked_before = asked();
    let waiting = submit(&replicas[1], 4);
    eventually(|| (asked() > asked_before).then_some(()));
    replicas[2].admin("PUT", "/flagging", json!({"mode": "off"}));
    is_held.store(false, SeqCst);
    let later = Vec::from_iter((5..).zip(replicas).map(|(id, replica)| submit(replica, id)));
    forum.peer.wait_for(
        "/forum/posts.json",
        forum.peer.requests("/forum/posts.json").len() + 2,
    );
    eventually(|| (states(&waiting) == ["withheld"; 2]).then_some(()));
    // Each replica draws the consequences of its own posts before it answers.
    for replica in replicas {
        replica.admin("GET", "/flags", json!({}));
    }
    assert!(later.iter().all(|report| states(report).is_empty()));
    assert_eq!(
        forum.peer.requests("/forum/post_actions").len(),
        3 * VOLUNTEERS.len()
    );
}
