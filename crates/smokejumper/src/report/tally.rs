//! Counts verdicts, for the summary and the exit status.

use std::ops::AddAssign;
use std::time::Duration;

use indicatif::HumanCount;
use smokejumper_scan::Verdict;

use crate::messages::counted;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    spam: u64,
    suspect: u64,
    clean: u64,
    /// Posts and whole files that could not be read.
    pub unreadable: u64,
}

impl Tally {
    pub fn count(&mut self, verdict: Verdict) {
        match verdict {
            Verdict::Spam => self.spam += 1,
            Verdict::Suspect => self.suspect += 1,
            Verdict::Clean => self.clean += 1,
        }
    }

    pub fn posts(&self) -> u64 {
        self.spam + self.suspect + self.clean
    }

    pub fn worst(&self) -> Verdict {
        match (self.spam, self.suspect) {
            (0, 0) => Verdict::Clean,
            (0, _) => Verdict::Suspect,
            _ => Verdict::Spam,
        }
    }

    pub fn summary(&self, entries: usize, elapsed: Duration) -> String {
        let posts = counted(self.posts(), "post", "posts");
        let entries = counted(entries as u64, "entry", "entries");
        let [spam, suspect, clean] = [self.spam, self.suspect, self.clean].map(HumanCount);
        let unreadable = match self.unreadable {
            0 => String::new(),
            count => format!("; {} could not be read", HumanCount(count)),
        };
        let seconds = elapsed.as_secs_f64();
        format!(
            "Scanned {posts} with {entries} in {seconds:.2} s: {spam} spam, {suspect} suspect, {clean} clean{unreadable}"
        )
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.spam += other.spam;
        self.suspect += other.suspect;
        self.clean += other.clean;
        self.unreadable += other.unreadable;
    }
}
