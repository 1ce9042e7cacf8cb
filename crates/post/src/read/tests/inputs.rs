use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn forced(format: &str) -> Options {
    Options {
        format: Some(format.parse().unwrap()),
        ..Options::default()
    }
}

#[test]
fn every_member_of_a_gzip_file_is_read_until_it_is_cut() {
    let packed = [gzip("id,text\n1,a\n"), gzip("2,b\n")].concat();
    assert_eq!(read(&packed), ["1=a", "2=b"]);
    assert_eq!(read_by(&packed, 1), read_by(&packed, usize::MAX));
    assert_eq!(
        read(&packed[..packed.len() - 4]),
        ["1=a", "2=b", "f: the gzip data is cut short"]
    );
}

#[test]
fn a_gzip_bomb_meets_a_limit() {
    let items = read(gzip(&" ".repeat(1 << 20)).repeat(1000));
    assert!(
        matches!(&items[..], [error] if error.contains("limit of 250 times its size")),
        "{items:?}"
    );
}

#[test]
fn text_is_one_post_or_one_a_line() {
    let text = "{{Hello}}\r\n\r\n[you]\r\n";
    assert_eq!(
        read_as("a.TXT", text, &Options::default()),
        ["a.TXT:1={{Hello}}\n\n[you]"]
    );
    assert_eq!(
        read_as("f", text, &forced("lines")),
        ["f:1={{Hello}}", "f:3=[you]"]
    );
    assert!(
        matches!(&read("Hello")[..], [warning, post] if warning.contains("plain text") && post == "f:1=Hello")
    );
}

#[test]
fn a_file_without_posts_is_refused() {
    assert!(
        read_as("a.yml", "a: 1\n", &Options::default())[0]
            .starts_with("a.yml: not a file of posts")
    );
    assert!(
        read("<?xml version='1.0'?><users><row/></users>")[0]
            .contains("whose root is <users>, holds no posts")
    );
    assert_eq!(
        read_as("f", "Hello", &forced("mediawiki")),
        ["f:1: this is not XML"]
    );
}

#[test]
fn the_size_limit_holds_in_every_format() {
    let cases = [
        ("csv", "id,text\n1,\"X\nx\"\n2,b\n"),
        ("lines", "\nX\nb"),
        (
            "stackexchange",
            "<posts>\n<row Body='X'/><row Body='b'/></posts>",
        ),
        (
            "mediawiki",
            "<mediawiki>\n<revision><text>X</text></revision><revision><text>b</text></revision></mediawiki>",
        ),
        (
            "wordpress",
            "<rss>\n<wp:comment><![CDATA[X<wp:comment>]]></wp:comment><wp:comment><wp:comment_content>b</wp:comment></rss>",
        ),
    ];
    for len in [MAX_POST_BYTES + 1, 2 * MAX_POST_BYTES] {
        for (format, layout) in cases {
            let items = read_as("f", &layout.replace('X', &"x".repeat(len)), &forced(format));
            let refusal = "f:2: the post is larger than the limit of 4 MiB";
            assert!(
                matches!(&items[..], [first, next] if first == refusal && next.ends_with("=b")),
                "{format}: {items:?}"
            );
        }
        assert!(read_as("f", &"x".repeat(len), &forced("text"))[0].contains("limit of 4 MiB"));
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn junk_is_read_the_same_however_it_arrives(
        start in r#"id,text\n|id\ttext\n|<posts><row |<mediawiki><revision>|\{"items":\["#,
        junk in r#"([<>/"',\t\n\r =&;é\]}]|<row |Body=|</?revision>|</?text>|<!\[CDATA\[|\]\]>|<!--|-->|&#x|\{"body":"a"\}){0,30}"#,
        step in 1..9usize,
    ) {
        let input = start + &junk;
        prop_assert_eq!(read_by(&input, step), read_by(&input, usize::MAX));
    }
}
