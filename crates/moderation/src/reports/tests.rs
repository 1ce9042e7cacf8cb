use serde_json::{Value, json};
use smokejumper_scan::{Post, Verdict};
use smokejumper_store::testing::{raise_post_ids, round_trips};

use super::FeedbackKind::*;
use super::*;
use crate::authors::AuthorName;
use crate::judging::Judgement;
use crate::sites::Verdicts;
use crate::testing::{TestService, person};
use crate::{Actor, DAY, Error, Paging, Role, chores};

/// The starter rules watch the first and blacklist the second.
const SUSPECT: &str = "Ask about viagra";
const SPAM: &str = "Hire a certified crypto recovery firm";

fn post(id: impl ToString, body: &str) -> Post {
    with(
        json!({"id": id.to_string(), "body": body, "author": {"id": format!("u{}", id.to_string())}}),
    )
}

fn with(mut fields: Value) -> Post {
    fields["site"] = "blog.example".into();
    serde_json::from_value(fields).unwrap()
}

fn submit(service: &TestService, post: Post) -> Judgement {
    service.intake.submit(&Actor::system(), post).unwrap()
}

fn judge(service: &TestService, by: &str, role: Role, report: i64, kind: FeedbackKind) -> Report {
    service
        .reviews
        .give_feedback(&person(by, role), report, kind, None)
        .unwrap()
}

fn reason(service: &TestService, name: &str) -> (i64, i64, i64) {
    let reasons = service.weights.reasons(&Actor::system()).unwrap();
    reasons
        .iter()
        .find(|reason| reason.name == name)
        .map(|reason| (reason.weight, reason.tp, reason.fp))
        .unwrap()
}

fn stored(service: &TestService) -> Vec<Value> {
    let mut out = Vec::new();
    service
        .archives
        .export_posts(&Actor::system(), &mut out)
        .unwrap();
    serde_json::Deserializer::from_slice(&out)
        .into_iter()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn visitors_with_the_id_0_are_not_one_author() {
    let service = TestService::new();
    let visit = |id: u32, name, body| {
        submit(
            &service,
            with(json!({"id": id, "body": body, "author": {"id": 0, "name": name}})),
        )
        .report
    };
    judge(
        &service,
        "a",
        Role::Reviewer,
        visit(1, "Mallory", SPAM).unwrap(),
        Tpu,
    );
    assert_eq!(
        [
            visit(2, "Ann", "Hello").is_some(),
            visit(3, "Mallory", "Hello").is_some()
        ],
        [false, true]
    );
}

#[test]
fn a_revision_is_reported_again_only_if_it_gains_a_reason() {
    let service = TestService::new();
    assert_eq!(submit(&service, post(1, "Hello")).report, None);
    let first = submit(&service, post(1, SUSPECT)).report.unwrap();
    assert_eq!(submit(&service, post(1, SUSPECT)).report, Some(first));
    assert_eq!(
        submit(&service, post(1, &format!("{SUSPECT}, please"))).report,
        Some(first)
    );
    let second = submit(&service, post(1, SPAM)).report.unwrap();
    assert_ne!(second, first);
    assert_eq!(stored(&service).len(), 4);

    judge(&service, "a", Role::Reviewer, second, Fp);
    assert_eq!(
        submit(&service, with(json!({"id": 1, "title": SPAM, "body": ""}))).report,
        Some(second)
    );
}

#[test]
fn weights_follow_each_verdict_and_can_make_a_post_spam() {
    let service = TestService::new();
    let reports = Vec::from_iter((0..21).map(|id| {
        submit(&service, post(id, &format!("{SPAM}. {SUSPECT}")))
            .report
            .unwrap()
    }));
    reports[..20]
        .iter()
        .for_each(|&report| drop(judge(&service, "a", Role::Reviewer, report, Tp)));
    assert_eq!(reason(&service, "bad keyword in body"), (0, 20, 0));

    let report = judge(&service, "a", Role::Reviewer, reports[20], Tp);
    assert_eq!((report.weight, report.first_weight), (101, 0));
    assert_eq!(
        reason(&service, "potentially bad keyword in body"),
        (1, 21, 0)
    );
    let report = judge(&service, "a", Role::Reviewer, reports[20], Fp);
    assert_eq!((report.feedback.len(), report.history.len()), (1, 1));
    assert_eq!(reason(&service, "bad keyword in body"), (95, 20, 1));
    let record = &service.records.records_with_hits().unwrap()[0].record;
    assert_eq!((record.hits, record.tp, record.fp), (21, 20, 1));

    for (threshold, want) in [(96, Verdict::Spam), (97, Verdict::Suspect)] {
        let verdicts = Verdicts {
            spare_after: None,
            threshold: Some(threshold),
            by_weight_alone: true,
        };
        service
            .sites
            .set_site_verdicts(&Actor::system(), "blog.example", verdicts)
            .unwrap();
        let judgement = service
            .reopened()
            .judge
            .scan(&Actor::system(), &post(99, &format!("{SPAM}. {SUSPECT}")))
            .unwrap();
        assert_eq!((judgement.weight, judgement.outcome.verdict), (96, want));
    }
}

#[test]
fn verdicts_move_the_author_between_the_user_lists() {
    let service = TestService::new();
    let by_author = |id, body| {
        submit(
            &service,
            with(json!({"id": id, "body": body, "author": {"id": 7, "name": "viagra"}})),
        )
    };
    let report = by_author(1, "Hello").report.unwrap();
    judge(&service, "a", Role::Reviewer, report, Tpu);
    assert!(
        by_author(2, "Hello")
            .outcome
            .reasons
            .contains(&"blacklisted user".into())
    );
    assert_eq!(submit(&service, post(3, "Hello")).report, None);

    service
        .reviews
        .withdraw_feedback(&person("a", Role::Reviewer), report, None)
        .unwrap();
    assert_eq!(
        by_author(4, "Hello").outcome.reasons,
        ["potentially bad keyword in username"]
    );
    judge(&service, "a", Role::Reviewer, report, Fpu);
    assert_eq!(
        (
            by_author(5, "Hello").report,
            by_author(6, SPAM).report.is_some()
        ),
        (None, true)
    );
}

#[test]
fn a_conflict_waits_a_day_and_then_rank_settles_it() {
    let service = TestService::new();
    let report = submit(&service, post(1, SPAM)).report.unwrap();
    judge(&service, "a", Role::Reviewer, report, Tpu);
    judge(&service, "b", Role::Manager, report, Fp);
    let conflicts = || {
        chores::maintain(&service).unwrap();
        let filter = ReportFilter {
            feedback: Some(FeedbackFilter::Conflicted),
            ..ReportFilter::default()
        };
        service
            .reports
            .search_reports(&Actor::system(), &filter, Paging::default())
            .unwrap()
            .items
            .len()
    };
    assert_eq!(conflicts(), 1);
    service.advance(DAY);
    assert_eq!(conflicts(), 0);
    let report = service.reports.report(&Actor::system(), report).unwrap();
    assert_eq!(
        (
            report.is_tp,
            report.is_fp,
            report.history[0].ended_because.as_deref()
        ),
        (false, true, Some("overruled"))
    );
}

#[test]
fn a_missed_post_can_be_reported_by_hand_once() {
    let service = TestService::new();
    let reviewer = person("a", Role::Reviewer);
    submit(
        &service,
        with(json!({"id": 1, "kind": "question", "body": "Missed"})),
    );
    let report = service
        .reviews
        .report_stored_post(&reviewer, Some("blog.example"), "1", Some("an advert"))
        .unwrap();
    assert_eq!(
        (&report.reasons[..], report.feedback[0].kind),
        (&["manually reported question".into()][..], Tpu)
    );
    assert_eq!(
        service
            .reviews
            .report_post(&reviewer, report.post, None)
            .unwrap()
            .id,
        report.id
    );
    assert!(matches!(
        service
            .reviews
            .give_feedback(&reviewer, report.id, Naa, None),
        Err(Error::Refused { .. })
    ));
}

#[test]
fn a_site_reaches_only_its_own_posts() {
    let service = TestService::new();
    let report = submit(&service, post(1, SPAM)).report.unwrap();
    let other = Actor {
        site: Some(
            service
                .sites
                .add_site(&Actor::system(), "other.example")
                .unwrap()
                .id,
        ),
        ..person("s", Role::Site)
    };
    assert!(matches!(
        service.intake.submit(&other, post(1, SPAM)),
        Err(Error::Forbidden(_))
    ));
    assert!(matches!(
        service.reviews.give_feedback(&other, report, Fp, None),
        Err(Error::NotFound(_))
    ));
    assert_ne!(
        service
            .intake
            .submit(&other, Post::new(SPAM))
            .unwrap()
            .report,
        Some(report)
    );
}

#[test]
fn private_fields_and_ordinary_posts_go_in_their_time() {
    let service = TestService::new();
    let from = |id, body| {
        with(json!({"id": id, "body": body, "author": {"name": "N", "ip": "192.0.2.1"}}))
    };
    drop((
        submit(&service, from(1, "Hello")),
        submit(&service, from(2, SPAM)),
    ));
    service
        .archives
        .import_posts(&Actor::system(), [from(3, "Archived")])
        .unwrap();
    for (days, want) in [(29, (3, 3)), (2, (3, 0)), (148, (3, 0)), (2, (2, 0))] {
        service.advance(days * DAY);
        chores::maintain(&service).unwrap();
        let posts = stored(&service);
        assert_eq!(
            (
                posts.len(),
                posts
                    .iter()
                    .filter(|post| post["author"]["ip"].is_string())
                    .count()
            ),
            want
        );
    }
}

#[test]
fn erasing_an_author_leaves_nothing_of_them() {
    let service = TestService::new();
    let by_author = |id, name| {
        submit(
            &service,
            with(json!({"id": id, "body": "Hello", "author": {"id": "u77", "name": name}})),
        )
    };
    let _ = by_author(1, "Plain");
    let report = by_author(2, "Viagra").report.unwrap();
    judge(&service, "a", Role::Reviewer, report, Tpu);
    let name = AuthorName {
        site: "blog.example".into(),
        id: Some("u77".into()),
        ..AuthorName::default()
    };
    assert_eq!(
        service
            .retention
            .erase_author(&Actor::system(), &name)
            .unwrap(),
        2
    );
    let shown = json!([
        service.reports.report(&Actor::system(), report).unwrap(),
        stored(&service)
    ])
    .to_string();
    assert!(
        !["Viagra", "Plain", "u77"]
            .iter()
            .any(|trace| shown.contains(trace)),
        "{shown}"
    );
    assert!(
        service
            .authors
            .listed_authors(&Actor::system(), Paging::default())
            .unwrap()
            .items
            .is_empty()
    );
}

#[test]
fn erasing_a_visitor_spares_other_visitors_and_namesakes() {
    let service = TestService::new();
    for (id, email) in [
        (1, json!("john@mail.example")),
        (2, json!("other@mail.example")),
        (3, json!(null)),
    ] {
        let name = if id == 3 { "Ann" } else { "John" };
        submit(
            &service,
            with(
                json!({"id": id, "body": "Hi", "author": {"id": 0, "name": name, "email": email}}),
            ),
        );
    }
    // By now the addresses themselves are forgotten.
    service.advance(31 * DAY);
    chores::maintain(&service).unwrap();
    let erase = |mut name: Value| {
        name["site"] = "blog.example".into();
        service
            .retention
            .erase_author(&Actor::system(), &serde_json::from_value(name).unwrap())
    };
    assert!(matches!(erase(json!({"id": "0"})), Err(Error::Invalid(_))));
    assert_eq!(
        erase(json!({"id": "0", "email": "John@mail.example", "name": "John"})).unwrap(),
        1
    );
    assert_eq!(
        Vec::from_iter(stored(&service).iter().map(|post| post["id"].clone())),
        ["2", "3"]
    );
}

#[test]
fn posts_without_ids_differ_by_who_wrote_them() {
    let service = TestService::new();
    let from = |email| {
        submit(
            &service,
            with(json!({"body": SPAM, "author": {"name": "John", "email": email}})),
        )
        .report
    };
    assert_eq!(from("a@mail.example"), from("a@mail.example"));
    assert_ne!(from("a@mail.example"), from("b@mail.example"));
}

#[test]
fn labels_become_feedback_and_importing_again_changes_nothing() {
    let service = TestService::new();
    let rows = [
        (1, SPAM, "spam"),
        (2, SPAM, "ham"),
        (3, "Missed", "spam"),
        (4, "Hello", "ham"),
    ];
    let posts = rows.map(|(id, body, label)| with(json!({"id": id, "body": body, "label": label})));
    let first = service
        .archives
        .import_posts(&Actor::system(), posts.clone())
        .unwrap();
    let before = stored(&service);
    let second = service
        .archives
        .import_posts(&Actor::system(), posts)
        .unwrap();
    assert_eq!(
        [
            (first.new, first.reported, first.known),
            (second.new, second.reported, second.known)
        ],
        [(4, 3, 0), (0, 0, 4)]
    );
    assert_eq!(stored(&service), before);
    assert_eq!(
        Vec::from_iter(before.iter().map(|post| post["label"].as_str())),
        [Some("spam"), Some("ham"), Some("spam"), None]
    );
    assert_eq!(reason(&service, "bad keyword in body"), (0, 1, 1));
}

#[test]
fn an_imported_row_is_an_edit_only_where_that_is_plain() {
    let service = TestService::new();
    let row = |body: &str, label| {
        with(
            json!({"id": 1, "body": body, "label": label, "created_at": "2020-01-01T00:00:00Z", "author": {"id": 5}}),
        )
    };
    let rows = [
        row(SPAM, "spam"),
        row(&format!("{SPAM}!"), "spam"),
        row(&format!("Beware: {SPAM}"), "ham"),
    ];
    let imported = service
        .archives
        .import_posts(&Actor::system(), rows)
        .unwrap();
    assert_eq!(
        (
            imported.new,
            imported.edits,
            imported.renamed,
            imported.relabelled
        ),
        (3, 1, 1, 0)
    );
    assert_eq!(reason(&service, "bad keyword in body"), (0, 1, 1));

    // The site's own post 1 is somebody else's, and must reach the queue.
    let report = submit(&service, post(1, &format!("{SPAM} today")))
        .report
        .unwrap();
    assert!(
        service
            .reports
            .report(&Actor::system(), report)
            .unwrap()
            .feedback
            .is_empty()
    );
}

#[test]
fn searches_filter_and_page() {
    let service = TestService::new();
    (1..=5).for_each(|id| {
        drop(submit(
            &service,
            post(id, &format!("{SUSPECT} &amp; number {id}")),
        ))
    });
    let ids = |filter: Value, cursor| {
        let filter = serde_json::from_value(filter).unwrap();
        let found = service
            .reports
            .search_reports(
                &Actor::system(),
                &filter,
                Paging {
                    cursor,
                    limit: Some(2),
                },
            )
            .unwrap();
        (
            found
                .items
                .into_iter()
                .filter_map(|report| report.post.id)
                .collect::<String>(),
            found.next,
        )
    };
    let (first, next) = ids(json!({"regex": "& NUMBER [135]"}), None);
    assert_eq!(
        (&*first, ids(json!({"regex": "& NUMBER [135]"}), next)),
        ("53", ("1".into(), None))
    );
    assert_eq!(
        ids(json!({"text": "ask about", "author": "u2", "site": "blog.example", "feedback": "none"}), None).0,
        "2"
    );
    for nothing in [
        json!({"reason": "other"}),
        json!({"min_weight": 1}),
        json!({"until": "2001-01-01"}),
        json!({"feedback": "tp"}),
    ] {
        assert_eq!(ids(nothing, None), (String::new(), None));
    }
}

#[test]
fn posts_that_a_reviewer_sent_in_earn_no_weight() {
    let service = TestService::new();
    let genuine = submit(&service, post(0, SPAM)).report.unwrap();
    judge(&service, "a", Role::Reviewer, genuine, Tp);
    let before = reason(&service, "bad keyword in body");
    for id in 1..30 {
        let reviewer = person("a", Role::Reviewer);
        service
            .reviews
            .report_post(&reviewer, post(id, SPAM), None)
            .unwrap();
    }
    assert_eq!(reason(&service, "bad keyword in body"), before);
}

#[test]
fn a_post_expires_as_cheaply_after_a_hundred_million_others() {
    let [early, late] = [0, 100_000_000].map(|gap| {
        let service = TestService::new();
        let _ = submit(&service, post(1, "Hello"));
        raise_post_ids(&service.store, gap);
        service.advance(365 * DAY);
        let cost = round_trips(|| service.retention.forget_old_posts().unwrap());
        assert_eq!(service.store.read(|db| db.post_ids(0)).unwrap(), None);
        cost
    });
    assert_eq!(late, early);
}
