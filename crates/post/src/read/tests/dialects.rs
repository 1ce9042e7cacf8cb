use super::*;

const QUESTION: &str = r#"{"question_id": 1, "title": "Tap won&#39;t close", "body": "<p>&lt;q</p>", "score": 2,
    "link": "https://diy.example/q/1", "creation_date": 1700000000,
    "owner": {"user_id": 7, "display_name": "Ren&#233;", "reputation": 11},
    "answers": [{"answer_id": 2.0, "question_id": 1, "title": "Tap", "body_markdown": "a &amp; b",
                 "comments": [{"comment_id": 1, "post_id": 2, "body": "c"}]}]}"#;

#[test]
fn api_items_are_read_wrapped_or_bare() {
    let layouts = [
        "Q",
        "[Q]",
        r#"{"items": [Q], "has_more": false, "x": {"y": []}}"#,
        "{\"has_more\": true,\n\"items\" : []}\n{\"items\": [Q]}",
    ];
    for layout in layouts {
        assert_reads(
            &layout.replace('Q', QUESTION),
            &["1=<p>&lt;q</p>", "2=a & b", "comment/1=c"],
        );
    }
    let [question, answer, _] = &posts(read_by(QUESTION, 99))[..] else {
        panic!()
    };
    assert_eq!(question.title.as_deref(), Some("Tap won't close"));
    assert_eq!(
        (question.author.name.as_deref(), question.author.reputation),
        (Some("René"), Some(11))
    );
    assert_eq!(
        (answer.kind, answer.format, &answer.title),
        (Kind::Answer, BodyFormat::Markdown, &None)
    );
    assert_eq!(answer.site.as_deref(), Some("diy.example"));
}

#[test]
fn a_wrapper_may_be_larger_than_a_post() {
    let item = format!(
        r#"{{"answer_id": 1, "owner": {{}}, "body": "{}"}}"#,
        "x".repeat(MAX_POST_BYTES / 2)
    );
    assert_eq!(
        posts(read_by(
            format!(r#"{{"items": [{item},{item},{item}]}}"#),
            usize::MAX
        ))
        .len(),
        3
    );
}

#[test]
fn an_api_error_is_quoted() {
    let want = "f:1: the API replied with error 502, not with posts: too many requests";
    assert_reads(
        r#"{"error_id": 502, "error_message": "too many requests"}"#,
        &[want],
    );
}

#[test]
fn our_own_posts_may_have_the_keys_of_others() {
    assert_reads(
        "{\"id\": 5, \"question_id\": 1, \"link\": \"x\", \"body\": \"a\"}\n{\"items\": [], \"body\": \"b\"}",
        &["5=a", "f:2=b"],
    );
}

#[test]
fn metasmoke_feedback_is_the_label() {
    let cases = [
        (r#""is_tp": true, "is_fp": false"#, Some(Label::Spam)),
        (r#""is_tp": false, "is_naa": true"#, Some(Label::Ham)),
        (r#""is_tp": true, "is_fp": true"#, None),
        (r#""count_tp": 0, "count_fp": 2"#, Some(Label::Ham)),
        (
            r#""is_fp": true, "feedbacks": [{"feedback_type": "tpu-"}, {"feedback_type": "fp", "is_invalidated": true}]"#,
            Some(Label::Spam),
        ),
        (r#""feedbacks": []"#, None),
    ];
    for (feedback, want) in cases {
        let report = format!(
            r#"[{{"id": 9, "title": "t", "body": "b", "link": "//diy.example/a/4", {feedback}}}]"#
        );
        let post = posts(read_every_way(&report)).remove(0);
        assert_eq!(
            (post.label, post.kind, post.site.as_deref()),
            (want, Kind::Answer, Some("diy.example"))
        );
        assert_eq!(
            post.id.as_deref(),
            Some("4"),
            "the post's id is in its link"
        );
    }
}

#[test]
fn feeds_give_what_text_they_have() {
    assert_reads(
        r#"{"post": {"id": 3, "topic_id": 1, "cooked": "<p>hi</p>"}}"#,
        &["3=<p>hi</p>"],
    );
    let realtime = r#"{"action": "hb", "data": "hb"}
        {"action": "155-questions-active", "data": "{\"id\": 4, \"bodySummary\": \"It drips\"}"}"#;
    assert_reads(
        realtime,
        &[
            "warning: f: the realtime feed has only the first lines of each question",
            "4=It drips",
        ],
    );
    let changes = r#"{"wiki": "w", "server_name": "w.example", "type": "log", "comment": "no"}
        {"type": "edit", "comment": "typo", "user": "192.0.2.1", "revision": {"new": 8}}"#;
    let [edit] = &posts(read_every_way(changes))[..] else {
        panic!()
    };
    assert_eq!(
        (&*edit.body, edit.author.ip.as_deref()),
        ("typo", Some("192.0.2.1"))
    );
}
