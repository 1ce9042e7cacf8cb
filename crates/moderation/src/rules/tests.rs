use jiff::Timestamp;
use smokejumper_scan::{BodyFormat, Post, Verdict};

use crate::lists::{NewEntry, Request, Status, Trial};
use crate::reports::FeedbackKind;
use crate::sites::Verdicts;
use crate::testing::{TestService, person};
use crate::{Actor, DAY, Role, Service};

const SITE: &str = "blog.example";
const FIRST_LINK: &str = "name: first\nlinks: '> 0'\nauthor: {good_posts: '< 1'}\naction: filter";

fn new_rule(text: &str) -> NewEntry {
    NewEntry {
        list: "rules.yaml".into(),
        entry: text.into(),
        reason: Some("a test".into()),
        force: true,
        ..NewEntry::default()
    }
}

fn with_rule(text: &str) -> TestService {
    let service = TestService::new();
    let request = Request::Add(new_rule(text));
    service
        .lists
        .change_list(&Actor::system(), request)
        .unwrap();
    service
}

fn rate(by: &str) -> String {
    format!("name: flood\nrate: {{posts: 2, within: 1 minute, by: {by}}}\naction: remove")
}

fn post(id: i64, author: &str, body: &str) -> Post {
    let mut post = Post::new(body);
    post.site = Some(SITE.into());
    post.id = Some(id.to_string());
    post.format = BodyFormat::Text;
    post.author.id = Some(author.into());
    post
}

fn has(service: &Service, post: Post, reason: &str) -> bool {
    let judged = service.intake.submit(&Actor::system(), post).unwrap();
    judged.outcome.reasons.iter().any(|own| own == reason)
}

fn backtest(service: &Service, rule: &str) -> i64 {
    let trial = Trial {
        list: "rules.yaml".into(),
        entry: rule.into(),
        campaign: None,
    };
    service
        .lists
        .backtest(&Actor::system(), &trial)
        .unwrap()
        .evidence
        .total
}

#[test]
fn a_rate_counts_each_post_once_across_replicas_and_restarts() {
    let service = with_rule(&rate("author"));
    let replica = service.reopened();
    let floods = |service: &Service, id, body| has(service, post(id, "ann", body), "flood");
    assert!(!floods(&service, 1, "One"));
    assert!(!floods(&replica, 1, "One"));
    assert!(!floods(&replica, 1, "One, edited"));
    assert!(!floods(&replica, 2, "Two"));
    assert!(floods(&service, 3, "Three"));
    assert!(!floods(&service, 1, "One, edited again"));
    assert!(!has(&service, post(4, "bo", "Four"), "flood"));
    assert!(floods(&service.reopened(), 5, "Five"));
    let tried = service.judge.scan(&Actor::system(), &post(6, "ann", "Six"));
    assert_eq!(tried.unwrap().outcome.verdict, Verdict::Spam);
    service.advance(62);
    assert!(!floods(&service, 6, "Six"));
    assert_eq!(backtest(&service, &rate("author")), 2);
}

#[test]
fn posts_share_an_address_a_network_a_domain_or_nearly_a_text() {
    let cases = [
        (
            "ip",
            [
                "2001:db8::1",
                "2001:db8::2",
                "2001:db8:0:1::1",
                "2001:db8::3",
            ],
        ),
        (
            "network",
            ["192.0.2.1", "192.0.2.2", "198.51.100.1", "192.0.2.3"],
        ),
        (
            "domain",
            [
                "http://a.shop.com",
                "http://b.org http://shop.com",
                "http://b.org",
                "http://shop.com/x",
            ],
        ),
        (
            "text",
            [
                "Win big at LuckyTiger tonight",
                "WIN BIG at lucky tiger tonight!!",
                "Who wins tonight, then?",
                "Win big at 𝐋uckyTiger tonight 77",
            ],
        ),
    ];
    for (by, texts) in cases {
        let service = with_rule(&rate(by));
        let hits = (1..).zip(texts).map(|(id, text)| {
            let mut post = post(id, &id.to_string(), text);
            post.author.ip = Some(text.into());
            has(&service.reopened(), post, "flood")
        });
        assert_eq!(Vec::from_iter(hits), [false, false, false, true], "{by}");
        assert_eq!(backtest(&service, &rate(by)), 1, "{by}");
    }
}

#[test]
fn a_rate_goes_by_when_posts_were_written_and_counts_none_that_a_reviewer_made_up() {
    let service = with_rule(&rate("author"));
    for id in 0..3 {
        let mut old = post(id, "ann", "Hello");
        old.created_at = Timestamp::from_second(id * 31).ok();
        assert!(!has(&service, old, "flood"));
        let reviewer = person("Rae", Role::Reviewer);
        service
            .intake
            .submit(&reviewer, post(10 + id, "ann", "Made up"))
            .unwrap();
    }
    assert!(!has(&service, post(20, "ann", "Hello"), "flood"));
}

#[test]
fn a_flood_of_new_keys_is_counted_in_bounded_memory() {
    let service = with_rule(&rate("author"));
    let others = (10..1_100).map(|id| post(id, &id.to_string(), "Hello"));
    let posts = [post(1, "ann", "One"), post(2, "ann", "Two")]
        .into_iter()
        .chain(others);
    service.intake.submit_all(&Actor::system(), posts.collect());
    assert!(!has(&service, post(3, "ann", "Three"), "flood"));
}

#[test]
fn an_authors_good_posts_follow_verdicts_and_outlast_a_restart() {
    let service = with_rule(FIRST_LINK);
    let actor = Actor::system();
    let link = "See http://a.example";
    assert!(!has(&service, post(1, "ann", "Hello"), "first"));
    assert!(has(&service, post(1, "ann", link), "first"));
    assert!(!has(&service.reopened(), post(2, "ann", link), "first"));

    let spam = service.intake.submit(&actor, post(3, "bo", link)).unwrap();
    let report = spam.report.unwrap();
    let is_new = |service: &Service| {
        let judged = service.judge.scan(&actor, &post(4, "bo", link)).unwrap();
        judged.outcome.reasons == ["first"]
    };
    service
        .reviews
        .give_feedback(&actor, report, FeedbackKind::Tp, None)
        .unwrap();
    assert!(is_new(&service) && is_new(&service.reopened()));
    service
        .reviews
        .withdraw_feedback(&actor, report, None)
        .unwrap();
    assert!(!is_new(&service));
    assert_eq!(backtest(&service, FIRST_LINK), 2);

    let explained = service.rules.explain_report(&actor, report).unwrap();
    assert!(explained[0].holds);
    assert_eq!(explained[0].checks[1].seen.as_deref(), Some("it is 0"));
}

#[test]
fn a_good_record_spares_an_author_the_guesses_but_not_the_blacklists() {
    let service = TestService::new();
    let actor = Actor::system();
    let verdict = |id, body| {
        service
            .intake
            .submit(&actor, post(id, "ann", body))
            .unwrap()
            .outcome
            .verdict
    };
    let entry = NewEntry {
        list: "blocked-words.txt".into(),
        ..new_rule("zorbly")
    };
    service
        .lists
        .change_list(&actor, Request::Add(entry))
        .unwrap();
    assert_eq!(verdict(1, "Hello"), Verdict::Clean);
    let sparing = Verdicts {
        spare_after: Some(1),
        ..Verdicts::default()
    };
    service
        .sites
        .set_site_verdicts(&actor, SITE, sparing)
        .unwrap();
    assert_eq!(verdict(2, "Ask about viagra"), Verdict::Suspect);
    service.advance(8 * DAY);
    assert_eq!(verdict(3, "Ask about viagra"), Verdict::Clean);
    assert_eq!(verdict(4, "Try Zorbly"), Verdict::Spam);
}

#[test]
fn a_rule_is_proposed_changed_and_undone_like_an_entry() {
    let old = "body: cat\naction: remove";
    let service = with_rule(&format!("---\n# Why\n  {}\n", old.replace('\n', "\n  ")));
    let actor = Actor::system();
    let is_spam = |body| {
        service
            .judge
            .scan(&actor, &Post::new(body))
            .unwrap()
            .outcome
            .verdict
            == Verdict::Spam
    };
    let change = Request::Add(NewEntry {
        replaces: Some(old.into()),
        ..new_rule("body: dog\naction: remove")
    });
    let proposed = service
        .lists
        .change_list(&person("Rae", Role::Reviewer), change.clone());
    assert_eq!(proposed.unwrap().status, Status::Proposed);
    assert!(is_spam("A cat") && !is_spam("A dog"));
    let changed = service.lists.change_list(&actor, change).unwrap();
    assert!(!is_spam("A cat") && is_spam("A dog"));
    service
        .lists
        .undo_change(&actor, changed.change.unwrap(), None, false)
        .unwrap();
    assert!(is_spam("A cat") && !is_spam("A dog"));

    for idle in [
        "body: []\naction: remove",
        "reports: 2\naction: remove",
        "body: x\naction: approve",
    ] {
        assert!(
            service
                .lists
                .change_list(&actor, Request::Add(new_rule(idle)))
                .is_err(),
            "{idle}"
        );
    }
}
