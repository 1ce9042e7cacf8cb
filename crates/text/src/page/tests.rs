use smokejumper_post::BodyFormat::{self, Html, Markdown, Wikitext};

use super::Page;

/// A bar stands for the end of a block.
#[track_caller]
fn assert_shown(format: BodyFormat, cases: &[(&str, &str)]) {
    for (source, want) in cases {
        let page = Page::read(source, format);
        assert_eq!(page.text.text().replace("\n\n", "¦"), *want, "{source:?}");
    }
}

#[test]
fn html_loses_its_inline_tags_and_keeps_its_blocks() {
    assert_shown(
        Html,
        &[
            (
                "<p>a<b>b</b><x>c<!-- d -->&#101;</p>\n <UL><li> f</UL>",
                "abce¦f",
            ),
            ("a<br>b<br>\nc\n<br/>d<br>\n<br>e", "a\nb\nc\nd¦e"),
            (
                "a<script>b</script><style>c</style>d<textarea><e></textarea>",
                "ad¦<e>",
            ),
            ("<td>a</td><td>b<img src=c>d", "a¦b\x1ad"),
        ],
    );
}

#[test]
fn markdown_loses_the_marks_that_are_not_shown() {
    assert_shown(
        Markdown,
        &[
            (
                "_a_ **b**~~c~~ `d`` e` `` `f` `` g_h_i \\*&#106;",
                "a bc d`` e `f` g_h_i *j",
            ),
            (
                "a[](#)b [c](d 'e') ![f *g*](h) <i>j</i> [k]\n\n[k]: l",
                "ab c \x1a j k",
            ),
            (
                "# a\n> b\n> c\n* d\n* e\n\n---\n|f|g|\n|-|-|\n|h|i|",
                "a¦b\nc¦d¦e¦f¦g¦h¦i",
            ),
            ("a  \nb<br>\nc\n```\n*d*\n```", "a\nb\nc¦*d*\n"),
        ],
    );
}

#[test]
fn wikitext_loses_the_marks_that_are_not_shown() {
    assert_shown(
        Wikitext,
        &[
            (
                "''a'''b''''c <b>d</b><nowiki/>e<!-- f -->&#103;__NOTOC__",
                "ab'c deg",
            ),
            (
                "[[a]]b [[c|d ''e'']] [//f g] [//h] i[[Category:J]]k",
                "ab d e g [1] ik",
            ),
            ("== a ==\nb\nc\n* d\n#: e\nf", "a ¦b\nc¦\nd¦e¦f"),
            ("a{{b|c=d}}e<ref>f</ref>g|h", "a¦b¦c=d¦e¦f¦g|h"),
            ("{| x\n!a!!b\n|-\n|c||d\n|}e", "a¦b¦\nc¦d¦\ne"),
            (
                "<nowiki>''a''</nowiki> <blink>b [[c [d] 1<2",
                "''a'' <blink>b [[c [d] 1<2",
            ),
            ("[[File:A.png|thumb|b [[c]]]]d", "\x1a¦thumb¦b c¦d"),
        ],
    );
}

#[test]
fn every_markup_gives_the_same_links_and_code() {
    let cases = [
        (
            Html,
            "<p>See <a href='//a.test'>this</a>: <code>x</code></p>",
        ),
        (Markdown, "See [this](//a.test): `x`"),
        (Wikitext, "See [//a.test this]: <code>x</code>"),
    ];
    for (format, source) in cases {
        let page = Page::read(source, format);
        assert_eq!(page.text.text(), "See this: x");
        let anchors = Vec::from_iter(page.anchors.iter().map(|it| (&*it.url, it.label.clone())));
        assert_eq!(anchors, [("//a.test", 4..8)]);
        assert_eq!(
            Vec::from_iter(page.code.iter().map(|code| &page.text.text()[code.clone()])),
            ["x"]
        );
        assert!(
            page.is_code(source.find('x').unwrap()) && !page.is_code(source.find("this").unwrap())
        );
    }
}
