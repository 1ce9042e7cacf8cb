use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use parking_lot::Mutex;
use smokejumper_scan::Post;
use smokejumper_store::testing::round_trips;

use super::*;
use crate::json::to_json;
use crate::reports::FeedbackKind;
use crate::testing::TestService;
use crate::{Actor, Error};

/// One in five is spam. No two are alike enough to make a burst.
fn posts(ids: std::ops::Range<u64>) -> Vec<Post> {
    let post = |id: u64| {
        let mut random = fastrand::Rng::with_seed(id);
        let mut word = || String::from_iter((0..6).map(|_| random.lowercase()));
        let mut body = Vec::from_iter((0..20).map(|_| word())).join(" ");
        if id.is_multiple_of(5) {
            body += " certified crypto recovery firm";
        }
        let mut post = Post::new(body);
        post.site = Some("blog.example".into());
        post.id = Some(id.to_string());
        post.author.id = Some(format!("u{id}"));
        post
    };
    ids.map(post).collect()
}

/// Gives their reports.
fn submit(service: &crate::Service, ids: std::ops::Range<u64>) -> Vec<i64> {
    let judgements = service.intake.submit_all(&Actor::system(), posts(ids));
    judgements
        .into_iter()
        .filter_map(|judgement| judgement.unwrap().report)
        .collect()
}

#[test]
fn a_batch_costs_as_many_round_trips_however_large_it_is() {
    let service = TestService::new();
    submit(&service, 0..10);
    let few = round_trips(|| assert_eq!(submit(&service, 10..20).len(), 2));
    let many = round_trips(|| assert_eq!(submit(&service, 100..200).len(), 20));
    assert_eq!(many, few);
}

#[test]
fn a_verdict_costs_as_many_round_trips_however_many_came_before() {
    let service = TestService::new();
    let costs = Vec::from_iter(submit(&service, 0..150).into_iter().map(|report| {
        round_trips(|| {
            let verdict =
                service
                    .reviews
                    .give_feedback(&Actor::system(), report, FeedbackKind::Tpu, None);
            verdict.unwrap();
        })
    }));
    assert_eq!(costs[1], costs[29]);
}

#[test]
fn posts_that_two_processes_get_at_once_are_reported_and_counted_once() {
    let service = TestService::new();
    submit(&service, 1..2);
    let other = service.reopened();
    let send_all = |service: &crate::Service| {
        Vec::from_iter((5..105).flat_map(|id| submit(service, id..id + 1)))
    };
    let [here, there] = thread::scope(|scope| {
        let senders = [&*service, &other].map(|service| scope.spawn(move || send_all(service)));
        senders.map(|sender| sender.join().unwrap())
    });
    assert_eq!(here, there);
    assert_eq!(here.len(), 20);
    let records = service.records.records_with_hits().unwrap();
    assert_eq!(records[0].record.hits, 20);
}

#[test]
fn posts_wait_for_an_open_write_only_on_sqlite() {
    let service = TestService::new();
    submit(&service, 1..2);
    let is_postgres = service.store.post_writers() > 1;
    let patience = Duration::from_millis(if is_postgres { 60_000 } else { 200 });
    let (done, is_done) = mpsc::channel();
    let passed_by = thread::scope(|scope| {
        service.store.write(|_| {
            scope.spawn(|| done.send(submit(&service, 2..3)));
            Result::<_>::Ok(is_done.recv_timeout(patience).is_ok())
        })
    });
    assert_eq!(passed_by.unwrap(), is_postgres);
}

/// Cannot take report 13.
#[derive(Default)]
struct Picky {
    followed_up: Mutex<Vec<i64>>,
}

fn reports_of(events: &[Event]) -> impl Iterator<Item = i64> {
    events.iter().filter_map(|event| match event {
        Event::Grouped { report, .. } => Some(*report),
        _ => None,
    })
}

impl Consequence for Picky {
    fn apply(&self, db: &mut Db, events: &[Event]) -> Result<()> {
        for report in reports_of(events) {
            db.add_site(&format!("{report}.example"), 0)?;
            if report == 13 {
                return Err(Error::internal("unlucky"));
            }
        }
        Ok(())
    }

    fn follow_up(&self, events: &[Event]) -> Result<()> {
        self.followed_up.lock().extend(reports_of(events));
        Ok(())
    }
}

#[test]
fn what_a_crashed_process_queued_is_applied_once_and_a_bad_event_holds_up_no_other() {
    let service = TestService::new();
    let event = |report| to_json(&Event::Grouped { report, group: 1 }).unwrap();
    let left = [event(12), "{".into(), event(13), event(14)];
    service.store.write(|db| db.add_events(&left)).unwrap();

    let picky = Arc::new(Picky::default());
    let ledger = Ledger::new(Arc::clone(&service.store), vec![picky.clone()]);
    ledger.work().unwrap();

    let sites = service.store.read(Db::sites).unwrap();
    let hosts = Vec::from_iter(sites.into_iter().map(|site| site.host));
    assert_eq!(hosts, ["12.example", "14.example"]);
    assert_eq!(*picky.followed_up.lock(), [12, 13, 14]);
    assert!(!service.store.read(Db::has_events).unwrap());
}
