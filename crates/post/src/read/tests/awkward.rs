//! Files as people and programs save them. Each gives what a clean one gives, or names the cause.

use std::io::Write;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::*;

fn items_of(name: &str, input: impl Into<Vec<u8>>, options: &Options) -> Vec<Item> {
    Reader::new_with(name, io::Cursor::new(input.into()), options)
        .flatten()
        .collect()
}

fn warnings(items: &[Item]) -> Vec<String> {
    items
        .iter()
        .filter(|item| matches!(item, Item::Warning(_)))
        .map(describe)
        .collect()
}

/// Each post as `body label`.
fn labelled(items: &[Item]) -> Vec<String> {
    posts(items.to_vec())
        .iter()
        .map(|post| format!("{} {:?}", post.body, post.label))
        .collect()
}

fn days(items: &[Item]) -> Vec<String> {
    let day = |post: &Post| {
        post.created_at
            .map_or("none".into(), |time| time.to_string()[..10].to_owned())
    };
    posts(items.to_vec()).iter().map(day).collect()
}

#[track_caller]
fn assert_warns(items: &[Item], words: &str) {
    assert!(
        matches!(&warnings(items)[..], [only] if only.contains(words)),
        "{:?}",
        warnings(items)
    );
}

#[test]
fn a_labels_column_says_what_its_values_mean() {
    let want = ["a Some(Spam)", "b Some(Ham)", "c None"];
    let table = |name: &str, values: [&str; 3]| {
        read_every_way(&format!(
            "text,{name}\na,{}\nb,{}\nc,{}\n",
            values[0], values[1], values[2]
        ))
    };
    for (name, values) in [
        ("Category", ["Spam", "ham", "1"]),
        ("is_spam", ["1.0", "f", "\\N"]),
    ] {
        let items = table(name, values);
        assert_eq!(labelled(&items), want, "{name}");
        assert_eq!(warnings(&items), [""; 0]);
    }
    for (name, values) in [
        ("comment_approved", ["spam", "1", "0"]),
        ("is_ham", ["0", "1", ""]),
    ] {
        let items = table(name, values);
        assert_eq!(labelled(&items), want, "{name}");
        assert_warns(&items, &format!("\"{name}\" is read as the label"));
    }
}

#[test]
fn an_odd_label_in_json_is_named_once() {
    let items = read_every_way(
        "{\"body\":\"a\",\"label\":0.7}\n{\"body\":\"b\",\"label\":7}\n{\"body\":\"c\",\"label\":0}",
    );
    assert_eq!(labelled(&items), ["a None", "b None", "c Some(Ham)"]);
    assert_warns(&items, "f:1: \"0.7\" is not spam, ham");
}

#[test]
fn a_label_for_the_input_fills_only_the_gaps() {
    let options = Options {
        label: Some(Label::Spam),
        ..Options::default()
    };
    assert_eq!(
        labelled(&items_of("f", "text,label\na,\nb,ham\n", &options)),
        ["a Some(Spam)", "b Some(Ham)"]
    );
}

#[test]
fn a_table_of_labelled_text_needs_no_header() {
    let want = [
        "one, two Some(Ham)",
        "message Some(Spam)",
        "three Some(Ham)",
    ];
    let tables = [
        (
            "f",
            "ham\tone, two\nspam\tmessage\nham\tthree\n",
            "no header, so by its content it is read as with --column body=2 --column label=1",
        ),
        (
            "f.csv",
            "7,\"one, two\",0\n8,message,1\n9,three,0",
            "--column body=2 --column label=3",
        ),
        (
            "f.csv",
            "v1,v2,,\nham,\"one, two\",,\nspam,message,,\nham,three,,\n",
            "--column body=v2 --column label=v1",
        ),
    ];
    for (name, table, said) in tables {
        let items = items_of(name, table, &Options::default());
        assert_eq!(labelled(&items), want, "{table}");
        assert_warns(&items, said);
    }
    assert_eq!(labelled(&read_every_way(tables[0].1)), want);
    assert_eq!(
        labelled(&read_every_way("text,spam\na,spam\nb,ham\n")),
        ["a Some(Spam)", "b Some(Ham)"]
    );
}

#[test]
fn backslashes_escape_only_where_they_must() {
    let items = read_every_way(
        "id,text\n1,\"C:\\new\\\"\n2,\"a \\\"b\\\", c\"\n3,\"d\\\", e\\\\\"\n4,f\\, g\n",
    );
    let bodies = Vec::from_iter(posts(items.clone()).into_iter().map(|post| post.body));
    assert_eq!(bodies, ["C:\\new\\", "a \"b\", c", "d\", e\\", "f, g"]);
    assert_warns(&items, "f:3: a backslash escapes");
}

#[test]
fn a_row_without_text_is_named_once() {
    assert_warns(
        &read_every_way("id,text,score\n1,a,2\nTotal,,2\nMean,,2\n"),
        "f:3: the row has no text",
    );
}

#[test]
fn a_comment_forms_url_is_the_authors() {
    let items = read_every_way("Name,Email,URL,Comment\nAl,al@a.example,https://b.example,Hi\n");
    assert_warns(&items, "read as the author's website");
    let post = &posts(items)[0];
    assert_eq!(
        (post.author.url.as_deref(), post.url.as_deref()),
        (Some("https://b.example"), None)
    );
    assert!(
        posts(read_every_way("id,url,text\n1,https://b.example,Hi\n"))[0]
            .url
            .is_some()
    );
}

#[test]
fn other_rows_prove_the_order_of_day_and_month() {
    let cases = [
        (
            ["5/6/2024", "5/26/2024", "7/8/2024"],
            ["2024-05-06", "2024-05-26", "2024-07-08"],
            "read as month/day",
        ),
        (
            ["26/5/2024", "2024-01-02", "7/8/2024"],
            ["2024-05-26", "2024-01-02", "2024-08-07"],
            "read as day/month",
        ),
        (
            ["5/6/2024", "5/5/2024", "15 Mar 2024"],
            ["none", "2024-05-05", "2024-03-15"],
            "--date-order",
        ),
        (
            ["26/5/2024", "5/26/2024", "7/8/2024"],
            ["2024-05-26", "2024-05-26", "none"],
            "--date-order",
        ),
    ];
    for (written, want, said) in cases {
        let table = format!(
            "date,text\n{}",
            written.map(|date| format!("{date},a\n")).concat()
        );
        let json = written
            .map(|date| format!("{{\"date\": \"{date}\", \"text\": \"a\"}}\n"))
            .concat();
        for input in [table, json] {
            let items = read_every_way(&input);
            assert_eq!(days(&items), want, "{input}");
            assert_warns(&items, said);
        }
    }
    let told = Options {
        date_order: Some(DateOrder::DayFirst),
        ..Options::default()
    };
    let items = items_of("f", "date,text\n5/6/2024,a\n", &told);
    assert_eq!(
        (days(&items), items.len()),
        (vec!["2024-06-05".to_owned()], 1)
    );
}

#[test]
fn posts_that_wait_for_a_date_outlive_a_failed_read() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(b"date,text\n5/6/2024,a\n").unwrap();
    let packed = encoder.finish().unwrap();
    assert_eq!(
        read(&packed[..packed.len() - 4])[1..],
        ["f:2=a", "f: the gzip data is cut short"]
    );
}

#[test]
fn arrays_of_posts_are_found_inside_any_object() {
    let a = r#"{"id":1,"text":"a"}"#;
    let b = r#"{"id":2,"body":"b"}"#;
    for wrapped in [
        format!(r#"{{"posts": [{a}, {b}]}}"#),
        format!(
            "{{\"message\": \"ok [\\\"\", \"tags\": [{{}}],\n\"data\": {{\"Kommentare\": [\n{a},\n{b}]}}, \"n\": [2]}}"
        ),
        format!(r#"{{"threads": [{{"title": "t", "replies": [{a}]}}, {{"replies": [{b}]}}]}}"#),
        format!("{{\"data\": [{a}]}}\n{{\"data\": [{b}]}}\n"),
    ] {
        assert_reads(&wrapped, &["1=a", "2=b"]);
    }
    assert_reads(
        &format!(r#"{{"comments": [{a}], "id": 3, "text": "c"}}"#),
        &["3=c"],
    );
    assert_reads(
        &format!(r#"{{"posts": [{a},"#),
        &[
            "1=a",
            "f:1: the array that begins here is never closed; is the file cut short?",
        ],
    );
}

#[test]
fn a_wrapper_may_be_larger_than_a_post() {
    let post = format!(r#"{{"text": "{}"}}"#, "x".repeat(MAX_POST_BYTES / 4));
    let items = read_by(
        format!(r#"{{"export": [{}]}}"#, [&*post; 6].join(",")),
        usize::MAX,
    );
    assert_eq!((items.len(), posts(items).len()), (6, 6));
}

#[test]
fn an_export_may_have_any_prefix_and_a_notice_on_top() {
    let export = "<?xml version=\"1.0\"?>\n<rss xmlns:x=\"http://wordpress.org/export/1.2/\"><channel><item>\
        <wfw:comment>https://a.example</wfw:comment><x:comment><x:comment_id>1</x:comment_id>\
        <x:comment_content>a</x:comment_content></x:comment></item></channel></rss>";
    assert_reads(export, &["1=a"]);
    let skipped = "warning: f:3: the XML begins here; what comes before it, such as a notice of PHP, was skipped";
    for notice in [
        "\nDeprecated: a < b in /a.php on line 1\n",
        "<br>\n<b>Warning</b>: x on line <b>1</b><br>\n",
    ] {
        assert_reads(&format!("{notice}{export}"), &[skipped, "1=a"]);
    }
    assert_eq!(
        read_as("f.xml", &format!("Oops\n\n{export}"), &Options::default())[1],
        "1=a"
    );
    assert_reads(
        "<m:mediawiki><m:revision><m:text>a</m:text></m:revision></m:mediawiki>",
        &["f:1=a"],
    );
}

#[test]
fn a_stray_byte_in_xml_costs_no_post() {
    let items = read(b"<posts><row Id='1' Body='\xc3\xa9'/>\n<row Id='2' Body='\xe9'/></posts>");
    assert_eq!(
        items,
        [
            "1=é",
            "2=\u{fffd}",
            "warning: f:2: bytes that are not UTF-8 were read as U+FFFD"
        ]
    );
}

#[test]
fn lines_that_are_read_as_one_post_are_named() {
    assert_warns(
        &items_of("f.txt", "a\nb\nc\n", &Options::default()),
        "3 lines are read as one post",
    );
    let of_many = Options {
        is_one_of_many: true,
        ..Options::default()
    };
    assert_eq!(read_as("0001.eml", "a\nb\n", &of_many), ["0001.eml:1=a\nb"]);
}

#[test]
fn an_input_without_posts_is_never_silent() {
    for input in [
        "[]",
        r#"{"items": []}"#,
        "id,text\n",
        "<mediawiki></mediawiki>",
        "<rss xmlns:wp='w'></rss>",
    ] {
        assert_reads(
            input,
            &["warning: f: this is not empty, but no post was found in it"],
        );
    }
    assert_reads(" \n", &[]);
}

fn zip_of(members: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(io::Cursor::new(Vec::new()));
    for (name, text) in members {
        writer
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Its sheets are `Notes` and `Posts`.
fn xlsx(notes: &str, posts: &str) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id, kind, target| {
        format!(r#"<Relationship Id="{id}" Type="{KIND}/{kind}" Target="{target}"/>"#)
    };
    let links = |all: &[String]| format!("<Relationships>{}</Relationships>", all.concat());
    let sheet = |rows| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    let sheets =
        r#"<sheet name="Notes" sheetId="1" r:id="a"/><sheet name="Posts" sheetId="2" r:id="b"/>"#;
    zip_of(&[
        (
            "_rels/.rels",
            &links(&[link("w", "officeDocument", "xl/workbook.xml")]),
        ),
        (
            "xl/workbook.xml",
            &format!(r#"<workbook xmlns:r="{KIND}"><sheets>{sheets}</sheets></workbook>"#),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &links(&[
                link("a", "worksheet", "worksheets/a.xml"),
                link("b", "worksheet", "worksheets/b.xml"),
            ]),
        ),
        ("xl/worksheets/a.xml", &sheet(notes)),
        ("xl/worksheets/b.xml", &sheet(posts)),
    ])
}

fn xlsx_row(number: u32, texts: &[&str]) -> String {
    let cell = |(column, text)| {
        format!(r#"<c r="{column}{number}" t="inlineStr"><is><t>{text}</t></is></c>"#)
    };
    format!(
        r#"<row r="{number}">{}</row>"#,
        String::from_iter(('B'..).zip(texts).map(cell))
    )
}

#[test]
fn every_sheet_with_posts_is_read_and_rows_keep_their_numbers() {
    let rows = [
        xlsx_row(2, &["Text", "Label"]),
        xlsx_row(3, &["a,\n\"b\"", "spam"]),
        xlsx_row(5, &["c"]),
    ]
    .concat();
    assert_eq!(read(xlsx("", &rows)), ["f:3=a,\n\"b\"", "f:5=c"]);
    let items = read(xlsx(&xlsx_row(1, &["Exported today"]), &rows));
    assert_eq!(
        items[0],
        "warning: f[Notes]: no column of text is known, so this sheet was left out"
    );
    assert_eq!(items[2], "f[Posts]:5=c");
    assert!(read(xlsx("", &xlsx_row(1, &["Inhalt"])))[0].contains("--column body=NAME"));
}

#[test]
fn an_open_document_gives_its_numbers_and_dates() {
    let text = |text| {
        format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let values = r#"<table:table-cell office:value-type="float" office:value="12"/>
        <table:table-cell office:value-type="date" office:date-value="2024-03-04T18:00:00"/>"#
        .replace("\n        ", "");
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="A"><table:table-row>{}</table:table-row><table:table-row>{values}{}</table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"#,
        ["id", "date", "body"].map(text).concat(),
        text("a"),
    );
    let kind = ("mimetype", "application/vnd.oasis.opendocument.spreadsheet");
    let packed = zip_of(&[
        kind,
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ]);
    assert_eq!(read(&packed), ["12=a"]);
    assert_eq!(days(&read_by(&packed, usize::MAX)), ["2024-03-04"]);
}

#[test]
fn other_zip_files_are_refused_with_their_cause() {
    assert_eq!(
        read(zip_of(&[("posts.csv", "text\na")])),
        ["f: this is a zip file; unpack it first"]
    );
    assert!(read(&xlsx("", "")[..200])[0].contains("damaged or cut short"));
    assert!(read(xlsx("", &" ".repeat(17 << 20)))[0].contains("grows past the limit of 16 MiB"));
}
