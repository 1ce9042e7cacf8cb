//! Long answers, a page at a time.

use std::io;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

const USUAL_LIMIT: i64 = 100;
const GREATEST_LIMIT: i64 = 1000;
/// A page ends with the item that takes its JSON past this, so that it always has at least one.
const MOST_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The `next` of the page before.
    pub cursor: Option<i64>,
    /// How many items to give: 100 unless told, and at most 1,000. A page also ends once it has 8 MiB.
    pub limit: Option<i64>,
}

impl Paging {
    pub fn limit(self) -> i64 {
        self.limit.unwrap_or(USUAL_LIMIT).clamp(1, GREATEST_LIMIT)
    }
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// The `cursor` of the next page, or null after the last.
    pub next: Option<i64>,
}

impl<T> Page<T> {
    /// Takes up to one item more than the limit, which shows that there is another page. The cursor is
    /// the id of the last item given.
    pub fn of(mut items: Vec<T>, paging: Paging, id: impl Fn(&T) -> i64) -> Self {
        let has_more = items.len() as i64 > paging.limit();
        items.truncate(paging.limit() as usize);
        Self {
            next: items.last().filter(|_| has_more).map(id),
            items,
        }
    }
}

impl<T: Serialize> Page<T> {
    /// As [`of`](Self::of), for items that can be large.
    pub fn of_sized(items: Vec<T>, paging: Paging, id: impl Fn(&T) -> i64) -> Self {
        let mut size = PageSize::default();
        let fitting = items
            .iter()
            .position(|item| size.add(item).is_full())
            .map_or(i64::MAX, |last| last as i64 + 1);
        Self::of(
            items,
            Paging {
                limit: Some(paging.limit().min(fitting)),
                ..paging
            },
            id,
        )
    }
}

/// The bytes of the items of a page so far.
#[derive(Default)]
pub(crate) struct PageSize(usize);

impl PageSize {
    pub(crate) fn add(&mut self, item: &impl Serialize) -> &Self {
        // An item that cannot be written fails when the page is.
        let _ = serde_json::to_writer(&mut *self, item);
        self
    }

    pub(crate) fn is_full(&self) -> bool {
        self.0 >= MOST_BYTES
    }
}

impl io::Write for PageSize {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A page of a search, newest first.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Found<T> {
    pub items: Vec<T>,
    /// The `cursor` from which to go on, or null after the last page.
    pub next: Option<i64>,
    /// False if the time limit ended this page early, or the pattern took too many steps on some post.
    pub complete: bool,
    pub time_limit_ms: u64,
}
