//! Gives dates such as `3/4/2024` the order of day and month that the rest of their file proves.
//!
//! The proof may come later, so from the first such date on, posts are held back until it does.

use super::{Item, Problem};
use crate::date::{DateError, DateOrder, Written};

/// How much text may wait for the proof. In a file sorted by date, that is twelve days of posts.
const MOST_HELD_BYTES: usize = 64 << 20;

/// A date that only its file can settle, or that helps to settle others.
pub(super) struct Dated {
    pub(super) written: Written,
    pub(super) text: String,
    pub(super) line: u64,
}

#[derive(Default)]
pub(super) struct Dates {
    evidence: Evidence,
    held: Vec<Held>,
    held_bytes: usize,
    /// Whether what becomes of ambiguous dates under this evidence has been said.
    is_announced: bool,
}

/// What is known of the file's order of day and month.
#[derive(Default)]
enum Evidence {
    #[default]
    Awaited,
    /// The user gave it.
    Told(DateOrder),
    /// A date such as `25/4/2024` can be read only one way.
    Proved { order: DateOrder, by: Dated },
    /// None came in time.
    Lacking,
    /// The file has both orders.
    Mixed,
}

struct Held {
    item: Item,
    date: Option<Dated>,
}

impl Dates {
    pub(super) fn new(told: Option<DateOrder>) -> Self {
        Self {
            evidence: told.map_or(Evidence::Awaited, Evidence::Told),
            ..Self::default()
        }
    }

    /// Takes the next item of `file`, and adds to `ready` those that need wait no longer.
    pub(super) fn push(
        &mut self,
        file: &str,
        item: Item,
        date: Option<Dated>,
        ready: &mut Vec<Item>,
    ) {
        let ambiguous = date.and_then(|date| self.learn(file, date, ready));
        let must_wait = matches!(self.evidence, Evidence::Awaited)
            && (ambiguous.is_some() || self.is_holding());
        self.held_bytes += size_of::<Held>();
        if let Item::Post(post) = &item {
            self.held_bytes += post.body.len();
        }
        self.held.push(Held {
            item,
            date: ambiguous,
        });
        if must_wait && self.held_bytes > MOST_HELD_BYTES {
            self.evidence = Evidence::Lacking;
        } else if must_wait {
            return;
        }
        self.release(file, ready);
    }

    /// Adds all that is held to `ready`.
    pub(super) fn release(&mut self, file: &str, ready: &mut Vec<Item>) {
        self.held_bytes = 0;
        let order = match self.evidence {
            Evidence::Told(order) | Evidence::Proved { order, .. } => Some(order),
            Evidence::Awaited | Evidence::Lacking | Evidence::Mixed => None,
        };
        for Held { mut item, date } in self.held.drain(..) {
            if let (Item::Post(post), Some(date)) = (&mut item, date) {
                post.created_at = date.written.time(order).ok();
                if !self.is_announced {
                    self.is_announced = true;
                    if let Some(cause) = self.evidence.announcement(&date.text) {
                        ready.push(Item::Warning(Problem::at_line(file, date.line, cause)));
                    }
                }
            }
            ready.push(item);
        }
    }

    fn is_holding(&self) -> bool {
        !self.held.is_empty()
    }

    /// Gives the date back if it is ambiguous.
    fn learn(&mut self, file: &str, date: Dated, ready: &mut Vec<Item>) -> Option<Dated> {
        let Written::Ordered(_, order) = date.written else {
            return date.written.time(None).is_err().then_some(date);
        };
        match &self.evidence {
            Evidence::Awaited | Evidence::Lacking => {
                self.evidence = Evidence::Proved { order, by: date }
            }
            Evidence::Proved { order: proved, by } if *proved != order => {
                if self.is_announced {
                    let cause = format!(
                        "\"{:.40}\" has day and month the other way round than line {}, so the dates above may be wrong",
                        date.text, by.line
                    );
                    ready.push(Item::Warning(Problem::at_line(file, date.line, cause)));
                }
                self.evidence = Evidence::Mixed;
            }
            _ => return None,
        }
        self.is_announced = false;
        None
    }
}

impl Evidence {
    fn announcement(&self, text: &str) -> Option<String> {
        match self {
            Self::Told(_) => None,
            Self::Proved { order, by } => {
                let order = if *order == DateOrder::DayFirst {
                    "day/month"
                } else {
                    "month/day"
                };
                Some(format!(
                    "dates such as \"{text:.40}\" are read as {order}, since line {} has \"{:.40}\"",
                    by.line, by.text
                ))
            }
            Self::Awaited | Self::Lacking | Self::Mixed => Some(left_out(text)),
        }
    }
}

pub(super) fn left_out(text: &str) -> String {
    format!(
        "\"{text:.40}\" {}, so such dates are left out; say which with --date-order",
        DateError::Ambiguous
    )
}
