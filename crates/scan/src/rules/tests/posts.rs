//! What each check makes of a post.

use super::{holds, markdown, scanner_of};
use crate::rules::{CheckState, Circumstances};
use crate::{AuthorRole, Kind, Post, Verdict};

fn assert_cases(post_of: fn(&str) -> Post, cases: &[(&str, &str, bool)]) {
    for &(checks, body, want) in cases {
        assert_eq!(holds(checks, &post_of(body)), want, "{checks} on {body}");
    }
}

#[test]
#[rustfmt::skip]
fn searches_mean_what_they_mean_in_automoderator() {
    assert_cases(markdown, &[
        ("body: cat", "cat_x concat", false),
        ("body: .com", "a.com", true),
        ("body: c++", "c++x", true),
        ("body (full-text): hi", "...Hi!", true),
        ("body (full-exact): hi", "hi\n", true),
        ("body (starts-with, includes): hi", "oh hi", false),
        ("body (case-sensitive): Hi", "hi", false),
        ("body (regex): 'a.b'", "a\nb", true),
        ("body (regex): ['(x)y', '(a)\\3']", "aa", true),
        ("body (regex, case-sensitive): ['x(?i)', 'b']", "B", true),
        ("body (regex): '\\pin'", "pin", true),
        ("body: [010]", "8", true),
        ("BODY (Includes): [\n'at',\n]", "cat", true),
        ("body: &w [cat]\n~title+body#2: *w", "cat", false),
        ("body: cat\nignore_blockquotes: true", "> cat\n\ndog", false),
        ("body: cat\nignore_blockquotes: true", " > cat", true),
        ("body_shorter_than: 4", "!!cat!!", true),
        ("body_longer_than: 3", "!!cat!!", false),
        ("mentions: '> 1'", "@ann, @bo", true),
        ("mentions: '> 0'", "a@b.example `@x`", false),
        ("script: cyrillic", "Это ok", true),
        ("~script: [Latin]", "123", false),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_disguise_hides_nothing_and_never_makes_a_negated_check_hold() {
    assert_cases(markdown, &[
        ("body: casino", "c\u{430}sino", true),
        ("body: payday loan", "**payday** loan", true),
        ("~body: receipt", "r\u{435}ceipt", false),
        ("domain: a.example", "http://%61.example", true),
        ("~domain: a.example", "http://%61.example./", false),
        ("~domain: a.example", "http://b.example/?u=http%3A//a.example", true),
        ("~domain: a.example", "http://a.example/?u=http%3A//b.example", false),
        ("~domain: a.example", "b dot com", false),
        ("links: 1", "www.pills.com", true),
    ]);
    let scanner = scanner_of("name: dice\nbody: casino\naction: remove", false);
    let outcome = scanner.scan(&markdown("We like the c4sino here"));
    assert!(outcome.reasons.contains(&"disguised dice (weak)".to_owned()));
    assert_eq!(outcome.verdict, Verdict::Suspect);
}

#[test]
#[rustfmt::skip]
fn html_is_seen_as_shown_and_each_link_is_tried_by_itself() {
    assert_cases(|body| Post::new(body), &[
        ("body: nofollow", "<a rel=nofollow href=//a.example>x</a>", false),
        ("body (starts-with): hi there", "<p>Hi <b>there</b>", true),
        ("body: cat\nignore_blockquotes: true", "<blockquote><p>cat</blockquote><p>dog", false),
        ("body: dog\nignore_blockquotes: true", "<blockquote><p>cat</blockquote><p>dog", true),
        ("links: 1", "<a href='http://a.example'>http://a.example</a>", true),
        ("links: 0", "<img src='http://a.example/x.png'><a href='/about'>us</a>", true),
        ("domain: a.example\nurl: /sale", "http://a.example http://b.example/sale", false),
        ("domain: a.example\nurl: /sale", "http://b.example http://WWW.A.example:81/sale", true),
        ("~domain: a.example", "no link", false),
        ("~domain+body: a.example", "no link", true),
        ("type: link submission", "no link", false),
    ]);
}

#[test]
fn what_a_post_does_not_say_never_holds() {
    let checks = [
        "~title: x",
        "~site: x",
        "~author: x",
        "learned: '< 2'",
        "author: {is_moderator: false}",
        "author: {combined_karma: '< 5'}",
        "author: {~ip: 192.0.2.0/24}",
        "author: {~email: x}",
        "author: {good_posts: '< 1'}",
        "~flair_text: x",
        "rate: {posts: 1, within: 1 day, by: text}",
    ];
    for checks in checks {
        assert!(!holds(checks, &markdown("Hello")), "{checks}");
    }
}

#[test]
fn authors_edits_and_other_reasons_are_asked_about() {
    let mut post = markdown("Hello http://old.example");
    post.kind = Kind::Comment;
    post.title = Some("Thread".into());
    post.previous_body = Some("http://old.example".into());
    post.author.ip = Some("::ffff:192.0.2.7".into());
    post.author.role = Some(AuthorRole::Trusted);
    post.author.reputation = Some(3);
    let either = "author: {account_age: '< 1', post_karma: '< 5', satisfy_any_threshold: yes}";
    let chained = "reason: greeting\naction: remove\n---\nname: greeting\nbody: hello";
    for checks in [
        "author: {ip: 192.0.2.0/24, is_contributor: true}",
        either,
        "is_edited: true",
        "links: 0",
    ] {
        assert!(holds(checks, &post), "{checks}");
    }
    assert!(!holds("title: thread", &post));
    let scanner = scanner_of(&format!("{chained}\naction: report"), true);
    assert_eq!(super::lines_hit(&scanner, &post), [1, 4]);
}

#[test]
fn a_rule_that_only_holds_posts_can_earn_weight_and_is_explained() {
    let rule = "action_reason: 'Offer [{{match}}]'\nbody: coupon\nauthor: {post_karma: '< 5'}\naction: filter";
    let scanner = scanner_of(rule, true);
    let mut post = markdown("A coupon");
    let explained = &scanner.explain_rules(&post, Circumstances::default(), &[])[0];
    let states = Vec::from_iter(explained.checks.iter().map(|check| check.state));
    assert_eq!(states, [CheckState::Held, CheckState::Unknown]);
    assert_eq!(explained.checks[0].seen.as_deref(), Some("found “coupon”"));

    post.author.reputation = Some(1);
    let outcome = scanner.scan(&post);
    let hit = &outcome.hits[0];
    assert_eq!(outcome.verdict, Verdict::Suspect);
    assert_eq!(
        (&*hit.reason, &*hit.text, hit.experimental),
        ("Offer", "coupon", false)
    );
}

#[test]
fn a_pattern_that_runs_out_of_steps_leaves_the_scan_incomplete() {
    let scanner = scanner_of(
        "~body (regex): '(\\w*)*(\\w*)\\2\\3b\\d'\naction: remove",
        true,
    );
    let outcome = scanner.scan(&markdown(&format!("{}b1x", "a".repeat(3000))));
    assert_eq!((outcome.hits.len(), outcome.incomplete.len()), (0, 1));
}
