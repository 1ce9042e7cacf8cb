//! `import`, `export`, `backup` and `backtest`.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use smokejumper_store::testing::TestDatabase;

use crate::harness::{ADMIN, Server};

const POSTS: &str = "id,content,class\n1,Try Zorblax today,1\n2,Zorblax is cheap,1\n3,We saw a heron,0\n4,Is Zorblax a scam?,0\n";

/// Gives standard output and standard error.
fn run(folder: &Path, database: Option<&TestDatabase>, arguments: &[&str]) -> (String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    let output = command
        .current_dir(folder)
        .args(arguments)
        .args(database.into_iter().flat_map(TestDatabase::arguments))
        .output()
        .unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{errors}");
    (out, errors)
}

fn counts((out, _): (String, String)) -> Value {
    let backtest: Value = serde_json::from_str(&out).unwrap();
    json!([backtest["total"], backtest["tp"], backtest["ordinary"]])
}

#[test]
fn a_store_moves_whole_to_another_database() {
    let scratch = tempfile::tempdir().unwrap();
    let old = TestDatabase::sqlite();
    let new = TestDatabase::new();
    let folder = scratch.path();
    fs::write(folder.join("posts.csv"), POSTS).unwrap();
    fs::write(folder.join("bad_keywords.txt"), b"# Caf\xE9\r\ncheap").unwrap();
    let import = || {
        run(
            folder,
            Some(&old),
            &["import", "--rules", "bad_keywords.txt", "posts.csv"],
        )
        .1
    };
    assert!(import().contains("Imported 4 posts, 2 of them reported"));
    assert!(import().contains("4 were there already"));
    run(
        folder,
        Some(&old),
        &["user", "add", "ann", "--role", "admin"],
    );

    run(folder, Some(&old), &["export", "first"]);
    run(folder, Some(&new), &["import", "first"]);
    run(folder, Some(&new), &["export", "second"]);
    let read = |path| fs::read(folder.join(path)).unwrap();
    assert_eq!(
        read("second/lists/bad_keywords.txt"),
        read("bad_keywords.txt")
    );
    assert_eq!(read("second/posts.jsonl"), read("first/posts.jsonl"));
    assert!(run(folder, Some(&new), &["user", "list"]).0.contains("ann"));

    let restored = TestDatabase::sqlite();
    run(folder, Some(&new), &["backup", "copy"]);
    run(folder, Some(&restored), &["import", "copy"]);
    assert_eq!(
        counts(run(
            folder,
            Some(&restored),
            &["backtest", "-f", "json", "zorblax"]
        )),
        json!([3, 2, 1])
    );
}

#[test]
fn a_backtest_runs_on_files_too() {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("posts.csv"), POSTS).unwrap();
    assert_eq!(
        counts(run(
            scratch.path(),
            None,
            &["backtest", "-f", "json", "zorblax", "posts.csv"]
        )),
        json!([3, 2, 1])
    );
    assert!(
        run(scratch.path(), None, &["backtest", "zorblax", "posts.csv"])
            .0
            .contains("not met  enough spam")
    );
}

#[cfg(unix)]
#[test]
fn only_its_owner_can_read_the_personal_data_of_an_export() {
    use std::os::unix::fs::PermissionsExt;

    let scratch = tempfile::tempdir().unwrap();
    let database = TestDatabase::new();
    run(scratch.path(), Some(&database), &["import", "--examples"]);
    run(scratch.path(), Some(&database), &["export", "out"]);
    for file in ["out/posts.jsonl", "out/store.sqlite"] {
        assert_eq!(
            scratch
                .path()
                .join(file)
                .metadata()
                .unwrap()
                .permissions()
                .mode()
                & 0o077,
            0,
            "{file}"
        );
    }
}

/// It must end with status 2. Gives standard error.
fn refused(folder: &Path, arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_smokejumper"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{errors}");
    errors
}

#[test]
fn a_backup_replaces_nothing_but_a_backup() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    for store in ["one", "other"] {
        run(folder, None, &["import", "--examples", "--data", store]);
    }
    fs::write(folder.join("notes.txt"), "mine").unwrap();
    fs::copy(
        folder.join("other/smokejumper.sqlite"),
        folder.join("moved.db"),
    )
    .unwrap();
    let mut foreign = fs::read(folder.join("moved.db")).unwrap();
    foreign[68..72].copy_from_slice(b"GPKG");
    fs::write(folder.join("map.db"), foreign).unwrap();
    for (file, cause) in [
        ("one/smokejumper.sqlite", "the store itself"),
        ("other/smokejumper.sqlite", "another store"),
        ("moved.db", "another store"),
        ("map.db", "not a backup"),
        ("notes.txt", "not a backup"),
    ] {
        let before = fs::read(folder.join(file)).unwrap();
        assert!(
            refused(folder, &["backup", file, "--data", "one"]).contains(cause),
            "{file}"
        );
        assert!(fs::read(folder.join(file)).unwrap() == before, "{file}");
    }
    run(folder, None, &["backup", "copy", "--data", "one"]);
    assert!(
        run(folder, None, &["backup", "copy", "--data", "one"])
            .1
            .contains("in place of the backup")
    );
}

#[test]
fn a_backup_or_a_store_that_was_cut_short_is_refused() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    run(folder, None, &["import", "--examples", "--data", "store"]);
    run(folder, None, &["backup", "whole", "--data", "store"]);
    let whole = fs::read(folder.join("whole")).unwrap();
    for length in [
        0,
        5,
        50,
        whole.len() - 16384,
        whole.len() - 4096,
        whole.len() - 1,
    ] {
        fs::write(folder.join("cut"), &whole[..length]).unwrap();
        assert!(
            refused(folder, &["import", "cut", "--data", "new"]).contains("damaged"),
            "{length}"
        );
        assert!(!folder.join("new").exists());

        fs::write(folder.join("store/smokejumper.sqlite"), &whole[..length]).unwrap();
        assert!(
            refused(folder, &["user", "list", "--data", "store"]).contains("cannot open"),
            "{length}"
        );
    }
}

#[test]
fn rows_that_share_an_id_stay_posts_of_their_own() {
    let scratch = tempfile::tempdir().unwrap();
    let database = TestDatabase::new();
    let import = |name: &str, text: &str| {
        fs::write(scratch.path().join(name), text).unwrap();
        run(scratch.path(), Some(&database), &["import", name]).1
    };
    import("bad.csv", "id,body,label\n1,Never buy viagra there,ham\n");
    let later = "id,body,label\n1,Buy viagra now,spam\n1,Buy viagra cheap,spam\n";
    assert!(import("later.csv", later).contains("2 rows had the id of another post"));
    assert!(import("later.csv", later).contains("2 were there already"));
    let unnumbered = "body,label\nViagra here,spam\n";
    assert!(import("plain.csv", unnumbered).contains("Imported 1 post"));
    assert!(import("./renamed.csv", unnumbered).contains("1 were there already"));
    assert!(import("plain.csv", "body,label\nViagra here,ham\n").contains("the other label"));

    let (backtest, _) = run(
        scratch.path(),
        Some(&database),
        &["backtest", "-f", "json", "viagra"],
    );
    let backtest: Value = serde_json::from_str(&backtest).unwrap();
    assert_eq!([&backtest["tp"], &backtest["fp"]], [2, 2]);
}

#[test]
fn whatever_loads_a_list_refuses_an_error_page_and_names_what_is_harmful() {
    let scratch = tempfile::tempdir().unwrap();
    let database = TestDatabase::new();
    let folder = scratch.path();
    let write = |text: &str| fs::write(folder.join("bad_keywords.txt"), text).unwrap();
    let import = || {
        run(
            folder,
            Some(&database),
            &["import", "--rules", "bad_keywords.txt"],
        )
        .1
    };

    write("\u{feff}zorblax\n\u{feff}quuxle|\n");
    for said in [
        import(),
        run(
            folder,
            None,
            &["scan", "--rules", "bad_keywords.txt", "--examples"],
        )
        .1,
    ] {
        assert!(
            said.contains("bad_keywords.txt:2: `quuxle|`: this entry matches nearly anything"),
            "{said}"
        );
    }
    write("<html><body>Sign in</body></html>");
    assert!(
        refused(
            folder,
            &["scan", "--rules", "bad_keywords.txt", "--examples"]
        )
        .contains("a web page")
    );
    write("");
    assert!(import().contains("lacks 2 of its 2 entries"));

    let server = Server::start();
    let upload = |text| server.send("PUT", "/api/v1/lists/spam-whitelist.txt", ADMIN, text);
    assert_eq!(upload("404: Not Found").error(), (422, "bad-list"));
    assert!(
        upload(".").json["warnings"][0]
            .as_str()
            .unwrap()
            .contains("matches nearly anything")
    );
}
