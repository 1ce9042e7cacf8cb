//! What must be true afterwards.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::path::Path;

use serde_json::{Value, json};
use smokejumper_store::{Location, Store};

use super::clients::{Acknowledged, WATCHLIST};
use super::world::{BLOG, World};
use crate::flagging::VOLUNTEERS;
use crate::harness::{ADMIN, Server, eventually};

/// What is said of a report whose flags have not been planned.
const UNPLANNED: &str = "flagging was off";

fn all(server: &Server, path: &str) -> Vec<Value> {
    let mut items = Vec::new();
    let mut cursor = String::new();
    loop {
        let mut page = server.admin("GET", &format!("{path}?limit=1000{cursor}"), json!({}));
        items.append(page["items"].as_array_mut().unwrap());
        match page["next"].as_i64() {
            Some(next) => cursor = format!("&cursor={next}"),
            None => return items,
        }
    }
}

fn post_of(report: &Value) -> &str {
    report["post"]["id"].as_str().unwrap()
}

/// Whether the feed has caught up, every report has had its consequences, and no message, flag or action is waiting.
pub fn is_settled(server: &Server, world: &World) -> bool {
    let reports = live_reports(server);
    let reported = BTreeSet::from_iter(reports.iter().map(post_of));
    let on_forum = world
        .forum
        .change(|content| Vec::from_iter(content.posts.keys().map(u64::to_string)));
    let announced = BTreeSet::from_iter(
        world
            .announced
            .lock()
            .unwrap()
            .iter()
            .map(|(report, _)| *report),
    );
    let is_announced = |report: &Value| announced.contains(&report["id"].as_i64().unwrap());
    // Empty queues alone prove nothing: the events of a killed replica may be yet to fill them.
    on_forum.iter().all(|id| reported.contains(id.as_str()))
        && reports.iter().all(is_announced)
        && forum_decisions(server, &reports)
            .iter()
            .all(|why| !why.contains(UNPLANNED))
        && all(server, "/rooms")[0]["waiting"] == 0
        && server.admin("GET", "/actions/switch", json!({}))["waiting"] == 0
        && all(server, "/flags")
            .iter()
            .all(|flag| flag["state"] != "queued")
}

/// For each report on the forum, why it got its flags.
fn forum_decisions(server: &Server, reports: &[Value]) -> Vec<String> {
    let on_forum = reports
        .iter()
        .filter(|report| post_of(report).parse::<u64>().is_ok());
    let decision = |report: &Value| {
        let path = format!("/reports/{}/flags", report["id"]);
        server.admin("GET", &path, json!({}))["why"].to_string()
    };
    on_forum.map(decision).collect()
}

/// Less those that were made before there was a room.
fn live_reports(server: &Server) -> Vec<Value> {
    let mut reports = all(server, "/reports");
    reports.retain(|report| !post_of(report).starts_with("past-"));
    reports
}

pub fn kept(server: &Server, store: &[String; 2], acknowledged: &Acknowledged) {
    let Acknowledged {
        posts,
        verdicts,
        entries,
    } = acknowledged;
    assert!(
        !verdicts.is_empty() && !entries.is_empty(),
        "{acknowledged}"
    );
    let stored = stored_posts(store);
    assert_eq!(
        Vec::from_iter(posts.keys().filter(|id| !stored.contains(*id))),
        [""; 0],
        "lost posts"
    );

    let reports = all(server, "/reports");
    let by_post = BTreeMap::from_iter(reports.iter().map(|report| (post_of(report), report)));
    assert_eq!(by_post.len(), reports.len(), "a post has two reports");
    for (post, report) in posts
        .iter()
        .filter_map(|(post, report)| Some((post, (*report)?)))
    {
        assert_eq!(by_post[post.as_str()]["id"], report);
        if let Some(kind) = verdicts.get(&report) {
            let feedback = by_post[post.as_str()]["feedback"].as_array().unwrap();
            assert_eq!(
                Vec::from_iter(feedback.iter().map(|it| &it["kind"])),
                [kind]
            );
        }
    }

    for (entry, stays) in entries {
        let is_live =
            || server.admin("POST", "/scan", json!({"body": entry}))["verdict"] != "clean";
        eventually(|| (is_live() == *stays).then_some(()));
    }
    let list = server
        .send("GET", &format!("/api/v1/lists/{WATCHLIST}"), ADMIN, "")
        .text;
    for (entry, stays) in entries {
        assert_eq!(list.matches(entry).count(), usize::from(*stays), "{entry}");
    }
    // A restored feed may bring a post between the two readings.
    eventually(|| weights_equal_a_recount(server).then_some(()));
}

fn stored_posts([flag, place]: &[String; 2]) -> BTreeSet<String> {
    let location = match flag.as_str() {
        "--data" => Location::in_folder(Path::new(place)),
        _ => Location::Postgres(place.clone()),
    };
    let mut ids = BTreeSet::new();
    let read = Store::open(location).unwrap().read(|db| {
        db.each_post(0..=i64::MAX, |row| {
            ids.extend(row.post.id);
            ControlFlow::Continue(())
        })
    });
    read.map(|()| ids).unwrap()
}

fn weights_equal_a_recount(server: &Server) -> bool {
    let mut recount = BTreeMap::<String, [u32; 3]>::new();
    for report in all(server, "/reports") {
        let says = |kind| {
            report["feedback"]
                .as_array()
                .unwrap()
                .iter()
                .any(|it| it["kind"] == kind)
        };
        for reason in report["reasons"].as_array().unwrap() {
            let [reports, tp, fp] = recount.entry(reason.as_str().unwrap().into()).or_default();
            *reports += 1;
            *tp += u32::from(says("tp"));
            *fp += u32::from(says("fp"));
        }
    }
    let reasons = all(server, "/reasons");
    reasons.len() == recount.len()
        && reasons.iter().all(|reason| {
            let [reports, tp, fp] = recount[reason["name"].as_str().unwrap()];
            let weight = (100.0 * f64::from(tp) / f64::from((tp + fp).max(1))).round() as u32;
            ["reports", "tp", "fp", "weight"].map(|key| &reason[key])
                == [reports, tp, fp, weight].map(Value::from).each_ref()
        })
}

/// Each post of the blog has ended as its report says, and nothing was done on the forum. Gives a line for the log.
pub fn acted_once(server: &Server, world: &World) -> String {
    let orders = world.orders.lock().unwrap().clone();
    let mut first_told = BTreeSet::new();
    let mut steps = BTreeMap::<&str, Vec<&str>>::new();
    for order in &orders {
        if first_told.insert(order["id"].as_i64().unwrap()) {
            steps
                .entry(post_of(order))
                .or_default()
                .push(order["kind"].as_str().unwrap());
        } else {
            assert_eq!(order["is_retry"], true, "{order}");
        }
    }
    let reports = live_reports(server);
    for report in reports
        .iter()
        .filter(|report| report["post"]["site"] == BLOG)
    {
        let steps = steps.remove(post_of(report)).unwrap_or_default();
        assert_eq!(
            BTreeSet::from_iter(&steps).len(),
            steps.len(),
            "one was ordered twice: {steps:?}"
        );
        let last = steps.last().copied();
        let is_right = match (report["is_tp"] == true, report["is_fp"] == true) {
            (true, _) => last == Some("remove") && report["fate"] == "removed",
            (_, true) => matches!(last, None | Some("restore")),
            _ => matches!(last, Some("remove" | "hold")),
        };
        assert!(is_right, "{steps:?} for {report}");
    }
    assert_eq!(
        steps,
        BTreeMap::new(),
        "orders about posts without a report"
    );
    assert_eq!(
        world.forum.change(|content| content.staff.log.clone()),
        [""; 0]
    );
    assert!(!first_told.is_empty());
    format!(
        "{} orders, {} of them repeats",
        orders.len(),
        orders.len() - first_told.len()
    )
}

/// Gives a line for the log.
pub fn sent_once(server: &Server, world: &World) -> String {
    let reports = live_reports(server);
    let messages = BTreeSet::from_iter(world.announced.lock().unwrap().clone());
    // A message may come again after a crash, under the same id.
    let announced = Vec::from_iter(messages.into_iter().map(|(report, _)| report));
    let made = Vec::from_iter(
        reports
            .iter()
            .rev()
            .map(|report| report["id"].as_i64().unwrap()),
    );
    assert_eq!(announced, made);

    let flags = all(server, "/flags");
    let requests = world.forum.peer.requests("/forum/post_actions");
    let sent = BTreeSet::from_iter(
        requests
            .iter()
            .map(|it| (&it.headers["api-username"], &it.body)),
    );
    assert_eq!(sent.len(), requests.len(), "a flag was sent twice");
    let count = |states: &[&str]| {
        flags
            .iter()
            .filter(|it| states.iter().any(|state| it["state"] == *state))
            .count()
    };
    let cast = count(&["cast"]);
    let in_doubt = count(&["sending", "unknown"]);
    assert!(
        cast > 0 && (cast..=cast + in_doubt).contains(&sent.len()),
        "{cast} cast, {} sent",
        sent.len()
    );
    let decisions = forum_decisions(server, &reports);
    assert_eq!(
        flags.len(),
        decisions.len() * VOLUNTEERS.len(),
        "{decisions:#?}"
    );
    let remarks = BTreeSet::from_iter(flags.iter().filter_map(|flag| flag["remark"].as_str()));
    assert_eq!(cast + in_doubt, flags.len(), "{remarks:?}");

    let repeats = world.announced.lock().unwrap().len() - made.len();
    format!(
        "{} reports, {repeats} messages repeated, {cast} flags cast and {in_doubt} in doubt",
        made.len()
    )
}
