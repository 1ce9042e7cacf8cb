//! Runs the resolver against a server on loopback.

mod server;

use std::net::IpAddr;
use std::time::Duration;

use server::Server;
use smokejumper_connect::dns::{self, Options, Resolver};
use smokejumper_scan::dns::{HostRecords, Records};
use smokejumper_scan::lists::{Format, List};
use smokejumper_scan::{Post, Scanner, Settings};

const AMPLE: Duration = Duration::from_secs(60);

fn resolver(server: &Server, timeout: Duration) -> Resolver {
    let mut options = Options::new(dns::Server::At(server.address));
    options.timeout = timeout;
    options.asn_zone = "asn.test".into();
    Resolver::new(&options).unwrap()
}

/// Asks for every kind of record, in a task as a service would.
async fn look_up(resolver: &Resolver, body: &str) -> Records {
    let lists = [
        (Format::WatchedCidrs, "items: [ip: '2001:db8::1']"),
        (Format::WatchedAsns, "items: [asn: 1]"),
    ];
    let lists = lists.map(|(format, text)| List::parse("list", format, text).0);
    let queries = Scanner::new(lists.into(), Settings::default())
        .0
        .hosts_to_look_up(&Post::new(body));
    let resolver = resolver.clone();
    tokio::spawn(async move { resolver.look_up(&queries).await })
        .await
        .unwrap()
}

#[tokio::test]
async fn every_kind_of_record_is_found() {
    let records = look_up(
        &resolver(&Server::start(), AMPLE),
        "http://www.shop.test http://192.0.2.7",
    )
    .await;
    let ip = |text: &str| text.parse::<IpAddr>().unwrap();
    let mut want = HostRecords::default();
    want.addresses = vec![ip("192.0.2.7")];
    want.asns = vec![64496, 64497];
    assert_eq!(records.get("192.0.2.7"), Some(&want));
    want.addresses.push(ip("2001:db8::7"));
    want.name_servers = vec!["ns1.park.test.".into()];
    want.name_server_addresses = vec![ip("198.51.100.1")];
    assert_eq!(records.get("www.shop.test"), Some(&want));
}

#[tokio::test]
async fn a_missing_name_is_an_answer_and_a_failure_spoils_no_other() {
    let records = look_up(
        &resolver(&Server::start(), AMPLE),
        "http://gone.test http://broken.shop.test",
    )
    .await;
    assert_eq!(records.get("gone.test"), Some(&HostRecords::default()));
    let broken = records.get("broken.shop.test").unwrap();
    assert_eq!(
        broken.failures[0],
        "the DNS look-up of A for broken.shop.test failed: Server Failure"
    );
    assert_eq!(broken.name_servers, ["ns1.park.test."]);
}

#[tokio::test]
async fn silence_meets_the_time_limit() {
    let records = look_up(
        &resolver(&Server::start(), Duration::from_millis(50)),
        "http://silent.test",
    )
    .await;
    assert_eq!(
        records.get("silent.test").unwrap().failures,
        ["NS", "A", "AAAA"]
            .map(|kind| format!("the DNS look-up of {kind} for silent.test timed out"))
    );
}

#[tokio::test]
async fn answers_are_cached_and_failures_are_not() {
    let server = Server::start();
    let resolver = resolver(&server, AMPLE);
    let body = "http://www.shop.test http://gone.test http://broken.test";
    let first = look_up(&resolver, body).await;
    let asked_before = server.asked().len();
    assert_eq!(look_up(&resolver, body).await, first);
    let again = server.asked().split_off(asked_before);
    assert!(
        !again.is_empty() && again.iter().all(|question| question.contains("broken")),
        "{again:?}"
    );
}
