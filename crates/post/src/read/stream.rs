//! The loop that all formats share: read some, cut off the whole posts, hand them over.

use super::{Batch, Batches, Input, Item, Problem};

/// The part of a format that runs on the reading thread.
pub(super) trait Cut: Send + 'static {
    /// Removes what it can from the input's buffer, and gives what was in it. With `is_last`, that
    /// is all there will be. An error ends the input.
    fn cut(&mut self, input: &mut Input, is_last: bool) -> Result<Option<Batch>, Problem>;

    /// Reads more. The default suits formats that look through an unfinished post from its start.
    fn refill(input: &mut Input) -> Result<(), Problem> {
        input.grow()
    }
}

pub(super) struct Stream<C> {
    input: Input,
    pub(super) cutter: C,
    /// Reported after the posts that came before it.
    failure: Option<Problem>,
    /// False at first, since telling the format may have filled the buffer already.
    needs_more: bool,
    done: bool,
}

impl<C: Cut> Stream<C> {
    pub(super) fn new(input: Input, cutter: C) -> Self {
        Self {
            input,
            cutter,
            failure: None,
            needs_more: false,
            done: false,
        }
    }
}

impl<C: Cut> Iterator for Stream<C> {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        while !self.done {
            if self.needs_more {
                self.failure = C::refill(&mut self.input).err();
            }
            self.needs_more = true;
            self.done = self.input.has_ended();
            // After a failure, what is left in the buffer is not known to be a whole post.
            let is_last = self.done && self.failure.is_none();
            match self.cutter.cut(&mut self.input, is_last) {
                Ok(None) => {}
                Ok(Some(batch)) => {
                    return Some(match self.input.take_warning() {
                        Some(warning) => {
                            Batch::new(std::iter::once(Item::Warning(warning)).chain(batch))
                        }
                        None => batch,
                    });
                }
                Err(problem) => {
                    self.failure = Some(problem);
                    self.done = true;
                }
            }
        }
        let problem = self.failure.take()?;
        Some(Batch::new(std::iter::once(Item::Error(problem))))
    }
}

/// A batch, unless it would be empty.
pub(super) fn batch_of(items: Vec<Item>) -> Option<Batch> {
    (!items.is_empty()).then(|| Batch::new(items.into_iter()))
}

pub(super) fn just(item: Item) -> Batches {
    Box::new(batch_of(vec![item]).into_iter())
}
