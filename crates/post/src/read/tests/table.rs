use super::*;

fn with_columns(columns: &[&str]) -> Options {
    Options {
        columns: columns
            .iter()
            .map(|column| column.parse().unwrap())
            .collect(),
        ..Options::default()
    }
}

#[test]
fn a_table_is_the_same_however_it_was_saved() {
    let want = posts(read_every_way(
        "id,author,date,body,label\n1,Al,2024-03-15,\"a,\n\"\"b\"\"\",spam\n",
    ));
    assert_eq!(
        (&*want[0].body, want[0].label),
        ("a,\n\"b\"", Some(Label::Spam))
    );
    for saved in [
        "COMMENT_ID;Author;DATE;Content;CLASS\n1;Al;15.03.2024;\"a,\n\"\"b\"\"\";1",
        "Comment\n\n,,\nid\tuser\tdate\ttext\tspam\n\t\t\n1\tAl\t3/15/2024\t\"a,\n\"\"b\"\"\"\tTRUE\t\n\n",
        "\u{feff}sep=:\nid:name:date:text:label\n1: Al :15 Mar 2024: \"a,\n\"\"b\"\"\" :Spam\n",
    ] {
        assert_eq!(posts(read_every_way(saved)), want, "{saved}");
    }
}

#[test]
fn a_broken_row_loses_no_other() {
    let want = [
        "f:2: a quote is not closed, or one inside a cell is not doubled",
        "2=b",
        "f:4: post \"3\": the row has 3 cells, not 2; a cell with a delimiter in it needs quotes",
        "f:5: post \"4\": the row has 1 of 2 cells, and no body",
        "2=\"Hi\" she said",
    ];
    assert_reads(
        "id,text\n1,\"a\n2,\"b\"\n3,c,d\n4\nid,text\n2,\"Hi\" she said\n",
        &want,
    );
    assert_reads("id\ttext\n1\t\"a\n2\tb\n", &["1=\"a", "2=b"]);
}

#[test]
fn an_ambiguous_date_is_named_once() {
    let warning = "warning: f:2: \"01/02/2024\" could be day/month or month/day, so such dates are left out; say which with --date-order";
    assert_reads(
        "date,text\n01/02/2024,a\n01/03/2024,b\n",
        &[warning, "f:2=a", "f:3=b"],
    );
}

#[test]
fn columns_can_be_named_or_numbered() {
    let table = "Nr,Inhalt\n7,a\n";
    assert_eq!(
        read_as("f", table, &with_columns(&["body=inhalt", "id=Nr"])),
        ["7=a"]
    );
    assert_eq!(
        read_as(
            "f",
            "ham\ta, b\nspam\tc\n",
            &with_columns(&["body=2", "label=1"])
        ),
        ["f:1=a, b", "f:2=c"]
    );
    assert_eq!(
        read_as("f", "id,text\n7,a\n", &with_columns(&["id="])),
        ["f:2=a"]
    );
    assert_eq!(
        read_as("f", table, &with_columns(&["body=x"])),
        [r#"f: there is no column "x" among "Nr", "Inhalt""#]
    );
    assert!(read_as("f.csv", table, &Options::default())[0].contains("--column body=NAME"));
}

#[test]
fn a_lone_quote_in_a_long_tsv_file_is_text() {
    let rows = format!("2\t{}\n", "x".repeat(MAX_POST_BYTES / 2)).repeat(4);
    assert_eq!(
        posts(read_by(format!("id\ttext\n1\t\"a\n{rows}"), usize::MAX)).len(),
        5
    );
}
