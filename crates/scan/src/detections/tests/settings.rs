use serde_json::{Value, json};

use super::*;

/// Whether `name` hits an answer on `site` by an author of that reputation.
fn hits(settings: &Value, name: &str, site: &str, reputation: i64, body: &str) -> bool {
    let mut post = written(Kind::Answer, BodyFormat::Html, body);
    post.site = Some(site.into());
    post.author.reputation = Some(reputation);
    let detections = Detections::new(&serde_json::from_value(settings.clone()).unwrap());
    run(&detections, &post).iter().any(|hit| hit.name == name)
}

#[test]
fn a_site_overrides_the_lists_which_override_the_preset() {
    let on = |settings: &Value| {
        ["blog.test", "academia.stackexchange.com"]
            .map(|site| hits(settings, "any-image", site, 1, "<img>"))
    };
    assert_eq!(on(&json!({})), [false, false]);
    let mut settings = json!({"preset": "stack-exchange"});
    assert_eq!(on(&settings), [false, true]);
    settings["enable"] = json!(["any-image"]);
    assert_eq!(on(&settings), [true, true]);
    settings["disable"] = json!(["any-image"]);
    assert_eq!(on(&settings), [false, false]);
    settings["sites"] = json!({"www.Blog.test": {"enable": ["any-image"]}});
    assert_eq!(on(&settings), [true, false]);
}

#[test]
fn the_preset_spares_a_site_its_own_language() {
    let on = |site| {
        hits(
            &json!({"preset": "stack-exchange"}),
            "mostly-non-latin",
            site,
            1,
            "你好世界",
        )
    };
    assert!(on("superuser.com") && !on("chinese.stackexchange.com"));
}

#[test]
fn limits_are_inclusive_and_can_be_changed() {
    let on = |settings, reputation| {
        hits(
            &settings,
            "toll-free-number",
            "a.test",
            reputation,
            "1-800-555-0199",
        )
    };
    assert!(on(json!({}), 1) && !on(json!({}), 2));
    assert!(on(
        json!({"limits": {"toll-free-number": {"reputation": 2}}}),
        2
    ));
}

#[test]
fn trust_covers_a_host_and_those_below_it() {
    let settings = json!({"trusted-hosts": ["Good.test"]});
    let on = |host| {
        hits(
            &settings,
            "linked-punctuation",
            "own.test",
            1,
            &format!("<a href=//{host}>.</a>"),
        )
    };
    assert_eq!(
        ["good.test", "a.good.test", "own.test", "10.0.0.1"].map(on),
        [false; 4]
    );
    assert_eq!(
        ["nogood.test", "good.test.evil.test", "good.test@evil.test"].map(on),
        [true; 3]
    );
}

#[test]
fn mistakes_are_refused_by_name() {
    let error = |settings| {
        serde_json::from_value::<Settings>(settings)
            .unwrap_err()
            .to_string()
    };
    let typo = "no detection is named `repeting-words`; did you mean `repeating-words`?";
    assert_eq!(error(json!({"enable": ["repeting-words"]})), typo);
    assert_eq!(error(json!({"limits": {"repeting-words": {}}})), typo);
    assert_eq!(
        error(json!({"sites": {"a.test": {"disable": ["zzz"]}}})),
        "no detection is named `zzz`"
    );
    assert!(error(json!({"trusted_hosts": []})).starts_with("unknown field `trusted_hosts`"));
}
