//! Which files the arguments stand for, and which label their posts get.
//!
//! Collections of spam often say what a post is only by where it lies: in `spam.txt`, or under `spam/`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use smokejumper_scan::Label;

use crate::messages;

/// A file or a folder that the user named.
pub struct Source {
    pub path: PathBuf,
    /// For the posts that have none of their own.
    pub label: Option<Label>,
}

/// One of the files of a [`Source`].
pub struct Member {
    pub path: PathBuf,
    pub is_one_of_many: bool,
}

fn label_of_folder(folder: &Path) -> Option<Label> {
    match &*folder.file_name()?.to_str()?.to_ascii_lowercase() {
        "spam" => Some(Label::Spam),
        "ham" => Some(Label::Ham),
        _ => None,
    }
}

/// Without hidden ones, in the order of their names.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

/// The sources of plain arguments. Says so where a folder's name is taken for a label.
pub fn labelled_by_folder(paths: Vec<PathBuf>) -> Vec<Source> {
    let label_of_parent = |path: &Path| label_of_folder(path.parent()?);
    // `spam/* ham/*`. One such folder alone proves nothing: it may hold all that has to do with spam.
    let has = |label| {
        paths
            .iter()
            .any(|path| label_of_parent(path) == Some(label))
    };
    let has_both = has(Label::Spam) && has(Label::Ham);
    let mut sources = Vec::new();
    for path in paths {
        if path.is_dir() {
            sources.extend(of_folder(path));
        } else {
            let label = label_of_parent(&path).filter(|_| has_both);
            sources.push(Source { path, label });
        }
    }
    if sources.iter().any(|source| source.label.is_some()) {
        messages::warning("posts without a label get that of their folder, `spam` or `ham`");
    }
    sources
}

fn of_folder(path: PathBuf) -> Vec<Source> {
    let label = label_of_folder(&path);
    // If it cannot be listed, opening it names the cause.
    let inside = entries(&path).unwrap_or_default();
    let is_labelled = |entry: &PathBuf| entry.is_dir() && label_of_folder(entry).is_some();
    if !inside.iter().any(is_labelled) {
        return vec![Source { path, label }];
    }
    let mut sources = Vec::new();
    for entry in inside {
        if is_labelled(&entry) {
            sources.push(Source {
                label: label_of_folder(&entry),
                path: entry,
            });
        } else {
            messages::warning(format_args!(
                "{}: not in `spam` or `ham`, so it was left out",
                entry.display()
            ));
        }
    }
    sources
}

impl Source {
    /// Every file under a labelled folder, or else the path itself.
    pub fn members(&self) -> io::Result<Vec<Member>> {
        let is_dump = || self.path.join("Posts.xml").exists();
        if self.label.is_none() || !self.path.is_dir() || is_dump() {
            let is_one_of_many =
                self.label.is_some() && self.path.parent().and_then(label_of_folder).is_some();
            return Ok(vec![Member {
                path: self.path.clone(),
                is_one_of_many,
            }]);
        }
        let mut members = Vec::new();
        add_files(&self.path, &mut members)?;
        if members.is_empty() {
            return Err(io::Error::other("this folder has no files"));
        }
        Ok(members)
    }
}

fn add_files(folder: &Path, members: &mut Vec<Member>) -> io::Result<()> {
    for path in entries(folder)? {
        // A link to a folder could lead in a circle. As a file, it is refused by name.
        if path.is_dir() && !path.is_symlink() {
            add_files(&path, members)?;
        } else {
            members.push(Member {
                path,
                is_one_of_many: true,
            });
        }
    }
    Ok(())
}
