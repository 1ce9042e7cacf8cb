//! How `import` and `suggest` come by labels, and what they say of them.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// Gives standard error of a run that must succeed.
#[track_caller]
fn said(folder: &TempDir, arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
    let output = command
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{arguments}: {said}");
    said
}

#[test]
fn both_commands_name_their_columns_and_count_their_labels() {
    let folder = folder_with(&[
        (
            "a.csv",
            "Category,Message,Other\nspam,Win a prize,x\nham,Hello,x\n,Hi,x\n",
        ),
        ("b.jsonl", r#"{"Text": "Win again", "is_spam": 1}"#),
    ]);
    for command in ["import --data store", "suggest"] {
        let said = said(&folder, &format!("{command} a.csv b.jsonl"));
        assert!(
            said.contains(
                "a.csv: 3 posts, labelled 1 spam and 1 ham; columns body=Message, label=Category\n"
            ),
            "{said}"
        );
        assert!(
            said.contains(
                "b.jsonl: 1 post, labelled 1 spam and 0 ham; columns body=Text, label=is_spam\n"
            ),
            "{said}"
        );
    }
}

#[test]
fn a_flag_labels_a_whole_file() {
    let folder = folder_with(&[
        ("bad.txt", "Win a prize\nWin again\n"),
        ("good.txt", "Hello\n"),
    ]);
    for command in ["import --data store", "suggest"] {
        let said = said(
            &folder,
            &format!("{command} --input-format lines --spam bad.txt --ham good.txt"),
        );
        assert!(
            said.contains("bad.txt: 2 posts, labelled 2 spam and 0 ham\n"),
            "{said}"
        );
        assert!(
            said.contains("good.txt: 1 post, labelled 0 spam and 1 ham\n"),
            "{said}"
        );
    }
}

#[test]
fn folders_named_spam_and_ham_label_their_files() {
    let folder = folder_with(&[
        ("mail/Spam/1.txt", "Win\na prize"),
        ("mail/Spam/2024/2.eml", "Win again"),
        ("mail/Spam/.DS_Store", "Not a post"),
        ("mail/ham/3", "Hello"),
        ("mail/README", "Not a post"),
    ]);
    let whole = said(&folder, "import --data store mail");
    assert!(
        whole.contains("mail/README: not in `spam` or `ham`, so it was left out"),
        "{whole}"
    );
    for said in [whole, said(&folder, "suggest mail/Spam mail/ham")] {
        assert!(
            said.contains("get that of their folder") && !said.contains("--input-format"),
            "{said}"
        );
        assert!(
            said.contains("mail/Spam: 2 posts, labelled 2 spam and 0 ham"),
            "{said}"
        );
        assert!(
            said.contains("mail/ham: 1 post, labelled 0 spam and 1 ham"),
            "{said}"
        );
    }
    assert!(
        said(&folder, "suggest mail/Spam/1.txt mail/ham/3")
            .contains("1.txt: 1 post, labelled 1 spam")
    );
    assert!(
        said(&folder, "import --data other mail/Spam/1.txt")
            .contains("1.txt: 1 post, labelled 0 spam")
    );
}
