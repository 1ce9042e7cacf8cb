use super::*;

#[test]
fn ranges_point_back_into_the_source() {
    let source = "> a&amp;b\u{ad}c <";
    let mut rewriter = Rewriter::new(source, 2..12);
    rewriter.replace(3..8, "&");
    rewriter.replace(9..11, "");
    let mapped = rewriter.finish();
    assert_eq!(mapped.text(), "a&bc");
    let cases = [
        (0..1, "a"),
        (1..2, "&amp;"),
        (2..3, "b"),
        (3..4, "c"),
        (2..4, "b\u{ad}c"),
        (4..4, ""),
    ];
    for (range, want) in cases {
        assert_eq!(
            &source[mapped.source_range(range.clone())],
            want,
            "{range:?}"
        );
    }
    assert_eq!(mapped.source_span(), 2..12);
}

#[test]
fn a_rewriting_of_a_rewriting_points_into_the_first_source() {
    let source = "x a-b &-amp;-c-d y";
    let mut without_dashes = Rewriter::new(source, 2..source.len());
    source
        .match_indices('-')
        .for_each(|(at, _)| without_dashes.replace(at..at + 1, ""));
    let outer = without_dashes.finish();
    assert_eq!(outer.text(), "ab &amp;cd y");

    let mut decoded = Rewriter::new(outer.text(), 1..10);
    decoded.replace(3..8, "&");
    let composed = outer.compose(decoded.finish());
    assert_eq!(composed.text(), "b &cd");
    let origins: Vec<_> = (0..5)
        .map(|at| &source[composed.source_range(at..at + 1)])
        .collect();
    assert_eq!(origins, ["b", " ", "&-amp;", "c", "d"]);
    assert_eq!(&source[composed.slice(2..5).source_span()], "&-amp;-c-d");
}

#[test]
fn places_survive_a_later_rewriting_and_ranges_lead_both_ways() {
    use crate::Disguise::{Markup, Spacing};

    let source = "pay<b>day</b>  loan now";
    let mut without_tags = Rewriter::whole(source);
    without_tags.undo(3..6, "", Markup);
    without_tags.undo(9..13, "", Markup);
    let shown = without_tags.finish().then(|text| {
        let mut spaced = Rewriter::whole(text);
        spaced.undo(6..8, " ", Spacing);
        spaced.finish()
    });
    assert_eq!(shown.text(), "payday loan now");
    assert_eq!(shown.disguises_around(0..3).to_vec(), [Markup]);
    assert_eq!(shown.disguises_inside(0..3), Disguises::NONE);
    assert_eq!(shown.disguises_around(7..11).to_vec(), [Markup, Spacing]);
    assert_eq!(shown.disguises_around(8..15), Disguises::NONE);
    assert_eq!(&shown.text()[shown.text_range(4..19)], "day loan");
}

#[test]
fn a_flood_of_edits_is_stored_coarsely_and_still_leads_back() {
    let source = "a-".repeat(500_000) + "end";
    let mut rewriter = Rewriter::whole(&source);
    for (at, _) in source.match_indices('-') {
        rewriter.replace(at..at + 1, "");
    }
    let mapped = rewriter.finish();
    assert_eq!(mapped.text(), "a".repeat(500_000) + "end");
    assert!(mapped.edits.len() < 120_000);
    assert_eq!(mapped.source_range(7..8), 14..15);
    let around = mapped.source_range(400_000..400_001);
    assert!(
        around.contains(&800_000) && around.len() < 100,
        "{around:?}"
    );
    assert_eq!(&source[mapped.source_range(500_000..500_003)], "end");
}
