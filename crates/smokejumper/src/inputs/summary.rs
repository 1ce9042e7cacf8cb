//! Says which columns were used and how many labels were found, so that a misread file is noticed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use indicatif::HumanCount;
use smokejumper_scan::Label;
use smokejumper_scan::read::{Column, Item};

use crate::messages;

/// Past so many inputs, only their sum is given.
const MOST_LINES: usize = 20;

/// A clone counts into the same lines.
#[derive(Clone, Default)]
pub struct Summary(Arc<Mutex<Vec<Line>>>);

#[derive(Default)]
struct Line {
    source: PathBuf,
    columns: Vec<Column>,
    spam: u64,
    ham: u64,
    unlabelled: u64,
}

impl Summary {
    pub(super) fn count(&self, source: &Path, columns: Vec<Column>, items: &[Item]) {
        let mut batch = Line {
            source: source.to_owned(),
            columns,
            ..Line::default()
        };
        for item in items {
            match item {
                Item::Post(post) if post.label == Some(Label::Spam) => batch.spam += 1,
                Item::Post(post) if post.label == Some(Label::Ham) => batch.ham += 1,
                Item::Post(_) => batch.unlabelled += 1,
                Item::Warning(_) | Item::Error(_) => {}
            }
        }
        let mut lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match lines.last_mut().filter(|line| line.source == source) {
            Some(line) => line.add(&batch),
            None => lines.push(batch),
        }
    }

    /// Prints a line for each input that had posts.
    pub fn print(&self) {
        let lines = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if lines.len() > MOST_LINES {
            let mut sum = Line {
                source: format!("{} inputs", lines.len()).into(),
                ..Line::default()
            };
            lines.iter().for_each(|line| sum.add(line));
            sum.print();
        } else {
            lines.iter().for_each(Line::print);
        }
    }
}

impl Line {
    fn add(&mut self, other: &Self) {
        self.spam += other.spam;
        self.ham += other.ham;
        self.unlabelled += other.unlabelled;
        for column in &other.columns {
            if !self.columns.contains(column) {
                self.columns.push(column.clone());
            }
        }
    }

    fn print(&self) {
        let posts = self.spam + self.ham + self.unlabelled;
        if posts == 0 {
            return;
        }
        let mut text = format!(
            "{}: {}, labelled {} spam and {} ham",
            self.source.display(),
            messages::counted(posts, "post", "posts"),
            HumanCount(self.spam),
            HumanCount(self.ham),
        );
        if !self.columns.is_empty() {
            let columns = Vec::from_iter(self.columns.iter().map(Column::to_string));
            text += &format!("; columns {}", columns.join(", "));
        }
        messages::plain(text);
    }
}
