//! Settings, and posts by their URL.

use serde_json::json;

use super::api::{Network, SITE, SPAM, answer, error, now, page, question};
use super::field;

#[test]
fn wrong_settings_are_named() {
    let network = Network::start();
    for (key, value, named) in [
        ("sites", "diy", "`diy` in `sites`"),
        (
            "socket_url",
            &*network.peer.url,
            "`socket_url` begins with wss://",
        ),
        ("client_secret", "", "needs `client_secret`"),
        ("flags_to_delete", "0", "from 1 to 100"),
    ] {
        let error = network.open(&[(key, value)]).err().unwrap().to_string();
        assert!(error.contains(named), "{error}");
    }
    assert!(
        network
            .open(&[("client_id", "")])
            .unwrap()
            .flagging()
            .is_none()
    );
    assert!(network.peer.requests("/").is_empty());
}

#[test]
fn a_post_is_fetched_by_any_of_its_urls_and_only_from_a_configured_site() {
    let network = Network::start();
    let mut answered = question(1, "It drips.", now());
    answered["answers"] = json!([answer(2, 1, SPAM)]);
    network.put(answered);
    let platform = network.open(&[]).unwrap();
    for (path, body) in [
        ("questions/1/tap", "It drips."),
        ("q/1/2", "It drips."),
        ("a/2/1", SPAM),
        ("questions/1/tap/2#2", SPAM),
    ] {
        assert_eq!(
            platform
                .fetch(&format!("https://{SITE}/{path}"))
                .unwrap()
                .body,
            body,
            "{path}"
        );
    }
    let refusal = |url: &str| platform.fetch(url).unwrap_err().to_string();
    assert!(refusal(&format!("{SITE}/q/5")).contains("no post 5"));

    let calls = network.peer.requests("/").len();
    assert!(refusal(&format!("{SITE}/tags")).contains("not the URL of a question"));
    for url in [
        "https://superuser.com/q/1",
        "https://stackexchange.com/q/1",
        &format!("{}/q/1", network.peer.url),
    ] {
        assert!(
            refusal(url).contains("none of this connector's sites"),
            "{url}"
        );
    }
    assert_eq!(
        (
            network.peer.requests("/").len(),
            network.peer.requests("/filters").len()
        ),
        (calls, 1)
    );
}

#[test]
fn a_network_profile_leads_to_all_pages_of_its_posts_on_configured_sites() {
    let network = Network::start();
    let profile = |site: &str, user| json!({"site_url": format!("https://{site}"), "user_id": user, "question_count": 0, "answer_count": 2});
    network.script(
        "/users/5/associated",
        page(
            json!([profile("superuser.com", 6), profile(SITE, 7)]),
            false,
        ),
    );
    for (id, has_more) in [(1, true), (2, false)] {
        let post = json!({"post_id": id, "post_type": "answer", "body": SPAM, "link": format!("https://{SITE}/a/{id}")});
        network.script(
            "/users/7/posts",
            page(json!([post, null, {"post_id": 9, "link": "x"}]), has_more),
        );
    }
    let posts = network
        .open(&[])
        .unwrap()
        .posts_of("https://stackexchange.com/users/5/ann")
        .unwrap();
    assert_eq!(
        Vec::from_iter(posts.iter().filter_map(|post| post.id.as_deref())),
        ["1", "2"]
    );
    assert_eq!(field(&network.peer.requests("/users/7")[1], "page"), "2");
    assert!(network.peer.requests("/users/6").is_empty());
}

#[test]
fn stack_overflow_is_still_read_if_the_api_loses_the_staging_ground() {
    let network = Network::start();
    for (id, path) in [(1, "staging-ground"), (2, "questions")] {
        let mut post = question(id, SPAM, now());
        post["link"] = json!(format!("https://stackoverflow.com/{path}/{id}"));
        network.put(post);
    }
    let url = format!("{}/2.3", network.peer.url);
    let platform = network
        .open(&[("sites", "stackoverflow.com"), ("api_url", &url)])
        .unwrap();
    assert_eq!(
        platform
            .fetch("https://stackoverflow.com/staging-ground/1")
            .unwrap()
            .body,
        SPAM
    );
    network.script("/2.4/questions/2", error(404, "no method"));
    for _ in 0..2 {
        assert_eq!(
            platform
                .fetch("https://stackoverflow.com/q/2")
                .unwrap()
                .body,
            SPAM
        );
    }
    assert_eq!(network.peer.requests("/2.4/questions/2").len(), 1);
}
