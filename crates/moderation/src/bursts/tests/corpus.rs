//! Real posts, from the folder that `SMOKEJUMPER_CORPUS` names.

use std::path::PathBuf;

use jiff::SignedDuration;
use smokejumper_scan::lists::Source;

use super::*;
use crate::bursts::recent::{Recent, Seen};
use crate::clusters::ClusterStatus;
use crate::intake::Scanned;
use crate::likeness::Sketch;

fn corpus() -> PathBuf {
    std::env::var_os("SMOKEJUMPER_CORPUS")
        .expect("SMOKEJUMPER_CORPUS")
        .into()
}

/// In time order.
fn ordinary() -> Vec<Post> {
    let lines = std::fs::read_to_string(corpus().join("posts/ordinary.jsonl")).unwrap();
    let mut posts = Vec::from_iter(
        lines
            .lines()
            .map(|line| serde_json::from_str::<Post>(line).unwrap()),
    );
    posts.sort_by_key(|post| (post.created_at.is_none(), post.created_at));
    posts
}

#[test]
#[ignore = "needs the corpus"]
fn ordinary_posts_raise_nothing_and_bursts_among_them_are_noticed_by_the_fifth_post() {
    for has_real_lists in [false, true] {
        let service = TestService::new();
        let admin = Actor::system();
        let posts = ordinary();
        if has_real_lists {
            service
                .lists
                .import_lists(&admin, &[Source::new(corpus().join("lists/smokedetector"))])
                .unwrap();
        }
        assert!(
            service
                .intake
                .submit_all(&admin, posts.clone())
                .iter()
                .all(Result::is_ok)
        );
        service.clusters.find_clusters().unwrap();
        let found = service
            .clusters
            .clusters(&admin, ClusterStatus::Open, Paging::default())
            .unwrap()
            .items;
        assert!(
            found.is_empty() && bursts(&service).is_empty(),
            "{found:?} {:?}",
            bursts(&service)
        );

        // Each wave is mixed into posts that come again as new ones, a post of it every ten minutes.
        for (number, text) in TEXTS.into_iter().enumerate() {
            let mut reworder = Reworder(number as u64);
            let others = &posts[2000 * (number + 1)..][..20];
            for (at, other) in others.iter().enumerate() {
                let name = format!("wave-{number}-{at}");
                let mut spam = post(&name, &name, &reworder.reword(text, 33));
                let mut other = other.clone();
                spam.created_at = others[0]
                    .created_at
                    .map(|start| start + SignedDuration::from_mins(10 * at as i64));
                other.id = Some(format!("beside-{name}"));
                assert!(!is_in_burst(&service, other));
                service.intake.submit(&admin, spam).unwrap();
                assert!(at < 4 || bursts(&service).len() == number + 1, "{name}");
            }
            service.bursts.announce_burst().unwrap();
            let wave = bursts(&service).remove(0);
            println!("{wave:?}");
            assert!(wave.reports >= 19 && wave.entry.is_some(), "{wave:?}");
        }
    }
}

/// Prints the table that the manual gives.
#[test]
#[ignore = "needs the corpus"]
fn a_burst_is_noticed_with_a_third_of_its_synonyms_swapped() {
    let mut recent = Recent::new();
    let mut reworder = Reworder(1);
    let mut at = 0;
    let mut is_noticed = |post: &Post, at: i64| {
        let mut seen = Seen::of(Scanned::without_hits(post.clone(), 1).name, post, 1, at);
        let sketch = Sketch::of(post)?;
        seen.is_newcomers = true;
        let sighting = recent.sight(&sketch, &seen);
        seen.is_reported = true;
        recent.posts.add(sketch, seen);
        sighting.map(drop)
    };
    // The worst case: all come at once, and from new accounts.
    let alarms = ordinary().into_iter().filter_map(|mut post| {
        post.created_at = None;
        is_noticed(&post, 0).and(post.id)
    });
    assert_eq!(Vec::from_iter(alarms), [""; 0]);
    for percent in [0, 33, 50, 67] {
        let noticed = TEXTS.map(|text| {
            let waves = (0..100).filter(|_| {
                at += 2 * DAY;
                let names = (0..5).map(|number| format!("{at}-{number}"));
                names
                    .filter_map(|name| {
                        is_noticed(&post(&name, &name, &reworder.reword(text, percent)), at)
                    })
                    .count()
                    > 0
            });
            waves.count()
        });
        println!("{percent}% swapped: {noticed:?} of 100 noticed by the fifth post");
        assert!(percent > 33 || noticed.iter().all(|&count| count >= 90));
    }
}
