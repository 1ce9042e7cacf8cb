//! More than the service can take.

use std::io::Write;
use std::net::TcpStream;
use std::thread;

use serde_json::json;
use smokejumper_store::testing::{TestDatabase, stalled};

use crate::harness::{ADMIN, Reply, Server, eventually};

#[track_caller]
fn assert_busy(reply: &Reply) {
    assert_eq!(reply.error(), (503, "busy"));
    assert!(reply.text.contains("retry-after: 1"));
}

#[test]
fn posts_beyond_the_limit_are_refused_while_the_store_stalls_and_people_are_still_served() {
    let database = TestDatabase::new();
    let server = Server::on(&database.arguments(), ADMIN, "[serve]\nposts-in-flight = 4");
    let submit =
        |id: usize| server.api("POST", "/posts", ADMIN, json!({"id": id, "body": "Hello"}));
    assert_eq!(submit(0).status, 200);
    thread::scope(|scope| {
        let waiting = stalled(&database.open(), || {
            let mut clients = Vec::from_iter((1..=12).map(|id| scope.spawn(move || submit(id))));
            eventually(|| {
                (clients.iter().filter(|client| client.is_finished()).count() == 8).then_some(())
            });
            clients
                .extract_if(.., |it| it.is_finished())
                .for_each(|it| assert_busy(&it.join().unwrap()));
            server.admin("GET", "/reports", json!({}));
            server.admin("POST", "/scan", json!({"body": "Hello"}));
            clients
        });
        waiting
            .into_iter()
            .for_each(|client| assert_eq!(client.join().unwrap().status, 200));
    });
    assert_eq!(submit(13).status, 200);
}

#[test]
fn large_bodies_share_an_allowance_and_small_ones_always_pass() {
    let limits = ["body-limit", "large-body-limit", "bodies-in-flight"]
        .map(|key| format!("{key}-bytes = 100000"));
    let server = Server::with(ADMIN, &format!("[serve]\n{}", limits.join("\n")));
    let scan = |words| {
        server.api(
            "POST",
            "/scan",
            ADMIN,
            json!({"body": "word ".repeat(words)}),
        )
    };
    let (unfinished, refusal) = eventually(|| {
        let mut unfinished = server.begin("POST", "/api/v1/scan", ADMIN, "Content-Length: 100000");
        unfinished.write_all(&[b' '; 90_000]).unwrap();
        // Either may get the allowance first.
        (0..5)
            .map(|_| scan(4000))
            .find(|reply| reply.status != 200)
            .map(|reply| (unfinished, reply))
    });
    assert_busy(&refusal);
    assert_eq!(scan(100).status, 200);
    drop(unfinished);
    eventually(|| (scan(19_000).status == 200).then_some(()));
}

#[test]
fn connections_beyond_the_limit_are_told_so() {
    let server = Server::with(ADMIN, "[serve]\nconnections = 3");
    let idle = [(); 3].map(|()| TcpStream::connect(&server.address).unwrap());
    assert_busy(&server.send("GET", "/healthz", "", ""));
    drop(idle);
    eventually(|| (server.send("GET", "/healthz", "", "").status == 200).then_some(()));
}
