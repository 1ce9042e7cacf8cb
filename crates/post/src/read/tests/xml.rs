use std::fs;

use super::*;

#[test]
fn a_dump_gives_questions_answers_and_comments_with_their_authors() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path().join("diy.stackexchange.com");
    // Out of order, and enough for several runs.
    let users = (0..50_000)
        .map(|n| n * 7 % 50_000)
        .map(|id| format!(r#"<row Id="{id}" Reputation="{id}" DisplayName="U&amp;{id}"/>"#));
    let rows = r#"<posts><row Id="1" PostTypeId="1" Body="q" OwnerUserId="49999"/><row Id="2" PostTypeId="5" Body="wiki"/>
        <row Id="3" PostTypeId="2" Body="a" OwnerUserId="50000" OwnerDisplayName="Gone"/></posts>"#;
    fs::create_dir(&folder).unwrap();
    fs::write(
        folder.join("Users.xml"),
        format!("<users>{}</users>", String::from_iter(users)),
    )
    .unwrap();
    fs::write(folder.join("Posts.xml"), rows).unwrap();
    fs::write(
        folder.join("comments.XML"),
        r#"<comments><row Id="1" Text="c" UserId="8"/></comments>"#,
    )
    .unwrap();

    let posts = posts(Reader::open(&folder).unwrap().flatten());
    let found = posts.iter().map(|post| {
        (
            post.kind,
            post.author.name.as_deref().unwrap(),
            post.author.reputation,
        )
    });
    let want = [
        (Kind::Question, "U&49999", Some(49_999)),
        (Kind::Answer, "Gone", None),
        (Kind::Comment, "U&8", Some(8)),
    ];
    assert_eq!(Vec::from_iter(found), want);
    assert_eq!(
        posts[1].url.as_deref(),
        Some("https://diy.stackexchange.com/a/3")
    );
}

#[test]
fn a_broken_row_loses_no_other() {
    let cut = "f:3: invalid XML: the post is cut short, or a quote or tag is not closed";
    let rows = "<posts>\n<row Id='1' Body='&lt;a>&#xA;'/>\n<row Id=\"2\" Body=\"cut\n<row Id=\"1\" Body=\"b\"/>\n";
    assert_reads(
        rows,
        &[
            "1=<a>\n",
            cut,
            "1=b",
            "f:5: <posts> is never closed; is the file cut short?",
        ],
    );
    assert_reads(
        "<?xml version=\"1.0\"?>\n<posts>\n</posts>\n",
        &["warning: f: this is not empty, but no post was found in it"],
    );
}

#[test]
fn a_revision_is_an_edit_of_the_one_before() {
    let export = "<mediawiki><siteinfo><base>https://w.example/wiki/Main</base></siteinfo>
        <page><title>A &amp; B</title><id>9</id>
          <revision><id>1</id><contributor><username>Al</username><id>5</id></contributor><text>one\n</text></revision>
          <revision><id>2</id><text deleted=\"deleted\"/></revision>
          <revision><id>3</id><contributor><ip>192.0.2.1</ip></contributor><text>two</text></revision></page>
        <page><title>C</title><revision><id>4</id><text>new</text></revision></page></mediawiki>";
    let edits = posts(read_every_way(export));
    let previous = Vec::from_iter(edits.iter().map(|edit| edit.previous_body.as_deref()));
    assert_eq!(previous, [None, Some("one\n"), Some("one\n"), None]);
    assert_eq!(
        (edits[0].id.as_deref(), edits[0].author.id.as_deref()),
        (Some("1"), Some("5"))
    );
    assert_eq!(
        (edits[2].title.as_deref(), edits[2].author.ip.as_deref()),
        (Some("A & B"), Some("192.0.2.1"))
    );
    assert_eq!(
        (edits[3].kind, edits[3].format),
        (Kind::Edit, BodyFormat::Wikitext)
    );
}

#[test]
fn wordpress_exports_need_not_be_well_formed() {
    let export =
        "\n<?xml version=\"1.0\"?><rss xmlns:wp=\"w\"><channel><item><title>a < b &raquo; <br></title>
        <wp:comment><wp:comment_author_url>http://a.example/?a&b</wp:comment_author_url>
          <wp:comment_content><![CDATA[</wp:comment>]]]]><![CDATA[>]]> <b>x</wp:comment_content>
          <wp:comment_approved>spam</wp:comment_approved></wp:comment>
        <wp:comment><wp:comment_approved><![CDATA[1]]></wp:comment_approved></wp:comment>
        <wp:comment><wp:comment_approved>trash</wp:comment_approved></wp:comment></item></channel></rss>";
    let comments = posts(read_every_way(export));
    assert_eq!(
        Vec::from_iter(comments.iter().map(|it| it.label)),
        [Some(Label::Spam), Some(Label::Ham), None]
    );
    assert_eq!(comments[0].body, "</wp:comment>]]> <b>x");
    assert_eq!(
        comments[0].author.url.as_deref(),
        Some("http://a.example/?a&b")
    );
}

#[test]
fn entities_are_never_expanded() {
    let dump = r#"<!DOCTYPE posts [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><posts><row Id="1" Body="&b;"/></posts>"#;
    assert_reads(
        dump,
        &[
            "warning: f:1: XML entities are never expanded; they are read as written",
            "1=&b;",
        ],
    );
}

#[test]
fn deep_nesting_meets_a_limit() {
    let deep = "<a>".repeat(10_000);
    let export = format!(
        "<mediawiki><revision>{deep}</revision><revision><text>b</text></revision></mediawiki>"
    );
    assert_eq!(
        read(export),
        [
            "f:1: the post is nested deeper than the limit of 128 levels",
            "f:1=b"
        ]
    );
}

#[test]
fn a_declared_code_page_is_believed() {
    assert_eq!(
        read(b"<?xml version='1.0' encoding='ISO-8859-7'?><posts><row Body='\xe1'/></posts>"),
        ["f:1=α"]
    );
}
