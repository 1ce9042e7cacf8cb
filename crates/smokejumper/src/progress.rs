//! A progress bar that appears only on a terminal, and only once a run has proved long.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
/// Posts that trickle in, typed or from a feed, are not a long job.
const MIN_BYTES: u64 = 1 << 20;

pub struct Progress {
    bar: ProgressBar,
    /// When to show the bar, unless it is shown already or never will be.
    show_at: Option<Instant>,
    shares_terminal_with_stdout: bool,
}

impl Progress {
    pub fn new(total_bytes: Option<u64>) -> Self {
        let template = match total_bytes {
            Some(_) => "{wide_bar} {percent}%  {msg}  {eta} left",
            None => "{spinner} {msg}  {bytes}  {elapsed}",
        };
        let bar = ProgressBar::with_draw_target(total_bytes, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
            .with_finish(ProgressFinish::AndClear);
        let show_at = io::stderr().is_terminal().then(|| Instant::now() + DELAY);
        Self {
            bar,
            show_at,
            shares_terminal_with_stdout: io::stdout().is_terminal(),
        }
    }

    pub fn advance(&mut self, bytes: u64, posts_so_far: u64) {
        let is_due = self.show_at.is_some_and(|at| at <= Instant::now());
        if is_due && self.bar.position() >= MIN_BYTES {
            self.show_at = None;
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(bytes);
        if !self.bar.is_hidden() {
            self.bar
                .set_message(format!("{} posts", HumanCount(posts_so_far)));
        }
    }

    /// Keeps the bar out of what `write` puts on standard output.
    pub fn around_stdout<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.shares_terminal_with_stdout {
            self.bar.suspend(write)
        } else {
            write()
        }
    }

    /// Keeps the bar out of what `write` puts on standard error.
    pub fn around_stderr(&self, write: impl FnOnce()) {
        self.bar.suspend(write);
    }
}
