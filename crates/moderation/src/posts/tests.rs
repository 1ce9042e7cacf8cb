use smokejumper_scan::{Post, Verdict};

use super::PostFilter;
use crate::lists::{Block, BlockKind};
use crate::reports::FeedbackKind;
use crate::testing::{TestService, person};
use crate::{Actor, Error, Paging, Result, Role};

const PITCH: &str = "Wonderful zorblax tinctures restore everything, says my aunt";

fn submit(service: &TestService, id: u32, body: &str) {
    let mut post = Post::new(body);
    post.id = Some(id.to_string());
    post.site = Some("blog.example".into());
    post.author.name = Some(format!("Reader {id}"));
    post.author.email = Some(format!("reader{id}@mail.example"));
    let judged = service.intake.submit(&Actor::system(), post).unwrap();
    assert_eq!(judged.report, None, "{body}");
}

fn mark(service: &TestService, id: &str) -> i64 {
    let report = service.reviews.report_stored_post_as(
        &Actor::system(),
        Some("blog.example"),
        id,
        FeedbackKind::Tp,
        None,
    );
    report.unwrap().id
}

fn block(
    service: &TestService,
    kind: BlockKind,
    value: &str,
    report: Option<i64>,
) -> Result<String> {
    let block = Block {
        kind,
        value: value.into(),
        reason: None,
        force: false,
        report,
    };
    let changed = service.lists.block(&Actor::system(), &block)?;
    Ok(format!("{} {}", changed.list, changed.entry))
}

fn verdict(service: &TestService, post: Post) -> Verdict {
    service
        .judge
        .scan(&Actor::system(), &post)
        .unwrap()
        .outcome
        .verdict
}

#[test]
fn a_search_finds_posts_without_a_report_a_page_at_a_time() {
    let service = TestService::new();
    for id in 0..150 {
        submit(
            &service,
            id,
            if id % 50 == 0 { "A heron" } else { "A stork" },
        );
    }
    let filter = PostFilter {
        text: Some("HERON".into()),
        ..PostFilter::default()
    };
    let page = |cursor| {
        let paging = Paging {
            cursor,
            limit: Some(2),
        };
        service
            .posts
            .search_posts(&person("ann", Role::Reviewer), &filter, paging)
            .unwrap()
    };
    let first = page(None);
    let second = page(first.next);
    let all = first.items.iter().chain(&second.items);
    assert_eq!(
        Vec::from_iter(all.map(|it| it.post.id.as_deref().unwrap())),
        ["100", "50", "0"]
    );
    assert_eq!(
        (second.next, &first.items[0].post.author.email),
        (None, &None)
    );
}

#[test]
fn each_kind_of_block_is_plain_text_on_its_own_list() {
    let service = TestService::new();
    let cases = [
        (
            BlockKind::Domain,
            " https://WWW.Pills.example/x?y ",
            "blocked-domains.txt pills.example",
        ),
        (
            BlockKind::Domain,
            "quux[.]example",
            "blocked-domains.txt quux.example",
        ),
        (
            BlockKind::EmailDomain,
            "ann@junk.example",
            "blocked-email-domains.txt junk.example",
        ),
        (BlockKind::Word, "#zorblax", "blocked-words.txt zorblax"),
        (
            BlockKind::Phrase,
            "c++  (homework) help",
            "blocked-words.txt c++ (homework) help",
        ),
        (
            BlockKind::Phone,
            "+1 202 555 0143",
            "blacklisted_numbers.txt +1 202 555 0143",
        ),
        (
            BlockKind::Ip,
            "192.0.2.0/24",
            "blocked-ips.txt 192.0.2.0/24",
        ),
        (
            BlockKind::Author,
            "A. Spammer",
            r"blacklisted_usernames.txt ^A\. Spammer$",
        ),
    ];
    for (kind, value, want) in cases {
        assert_eq!(block(&service, kind, value, None).unwrap(), want);
    }
    assert_eq!(
        verdict(&service, Post::new("See https://shop.pills.example")),
        Verdict::Spam
    );
    assert_eq!(
        verdict(&service, Post::new("See https://nopills.example")),
        Verdict::Clean
    );
    assert_eq!(
        verdict(&service, Post::new("I give C++ (homework) help.")),
        Verdict::Spam
    );
    for (kind, value) in [
        (BlockKind::Domain, "com"),
        (BlockKind::Domain, "two words.example"),
        (BlockKind::Ip, "x"),
        (BlockKind::Word, " "),
    ] {
        assert!(block(&service, kind, value, None).is_err(), "{value}");
    }
}

#[test]
fn a_block_from_spam_is_judged_without_the_posts_that_nobody_has_seen() {
    let service = TestService::new();
    let words = ["oak", "rye", "fog", "tin"];
    for (id, word) in (0..).zip(words) {
        submit(&service, id, &format!("{word} https://pills.example"));
        submit(&service, id + 10, &format!("{word} https://docs.example"));
    }
    let is_refused = |result| {
        matches!(
            result,
            Err(Error::Refused {
                code: "hits-ordinary",
                ..
            })
        )
    };
    let spam = mark(&service, "0");
    assert!(is_refused(block(
        &service,
        BlockKind::Domain,
        "pills.example",
        None
    )));
    assert!(is_refused(block(
        &service,
        BlockKind::Domain,
        "docs.example",
        Some(spam)
    )));
    block(&service, BlockKind::Domain, "pills.example", Some(spam)).unwrap();

    for id in ["11", "12", "13"] {
        service
            .learning
            .clear_post(&Actor::system(), Some("blog.example"), id, true)
            .unwrap();
    }
    assert!(is_refused(block(
        &service,
        BlockKind::Domain,
        "docs.example",
        Some(mark(&service, "10"))
    )));
}

#[test]
fn marking_offers_the_copies_and_only_blocks_that_spare_other_posts() {
    let service = TestService::new();
    for (id, word) in (0..).zip(["oak", "rye", "fog"]) {
        submit(&service, id, &format!("{word} https://docs.example"));
    }
    let links = "https://youtube.com/a https://blog.example/b https://docs.example https://shop.pills.example";
    submit(&service, 10, &format!("{PITCH}. {links}"));
    submit(&service, 11, &format!("{PITCH} Jo. {links}"));
    let number = service
        .posts
        .search_posts(&Actor::system(), &PostFilter::default(), Paging::default())
        .unwrap()
        .items[0]
        .number;

    let offers = service.posts.offers(&Actor::system(), number).unwrap();
    assert_eq!(
        Vec::from_iter(offers.alike.iter().map(|it| it.post.id.as_deref())),
        [Some("10")]
    );
    let blocks = Vec::from_iter(
        offers
            .blocks
            .iter()
            .map(|it| (&*it.value, it.spam, it.others, it.is_advised)),
    );
    let phrase = "wonderful zorblax tinctures restore everything";
    assert_eq!(
        blocks,
        [
            ("docs.example", 2, 3, false),
            ("pills.example", 2, 0, true),
            (phrase, 2, 0, true)
        ]
    );
}

#[test]
fn the_overview_counts_what_was_blocked_missed_and_wrongly_stopped() {
    let service = TestService::new();
    let admin = Actor::system();
    submit(&service, 1, "Hello");
    submit(&service, 2, PITCH);
    block(&service, BlockKind::Word, "zorblax", None).unwrap();
    mark(&service, "2");
    let caught = service
        .intake
        .submit(&admin, Post::new("What is zorblax?"))
        .unwrap()
        .report
        .unwrap();
    service
        .reviews
        .judge_all(&admin, &[caught], Some(FeedbackKind::Fp))
        .unwrap();

    let today = service.overview.days(&admin, 2).unwrap()[1];
    assert_eq!(
        [
            today.checked,
            today.blocked,
            today.held,
            today.missed,
            today.wrongly_stopped
        ],
        [3, 1, 0, 1, 1]
    );
    service.reviews.judge_all(&admin, &[caught], None).unwrap();
    assert_eq!(service.overview.waiting(&admin).unwrap().reports, 1);
}

#[test]
fn the_good_post_that_spam_has_copied_is_not_offered_with_it() {
    let service = TestService::new();
    submit(&service, 1, PITCH);
    submit(
        &service,
        2,
        &format!(r#"<a href="https://pills.example">{PITCH}</a>"#),
    );
    let all =
        service
            .posts
            .search_posts(&Actor::system(), &PostFilter::default(), Paging::default());
    let offers = service
        .posts
        .offers(&Actor::system(), all.unwrap().items[0].number)
        .unwrap();
    assert!(offers.alike.is_empty(), "{:?}", offers.alike);
}
