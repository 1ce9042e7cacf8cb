//! Posts, reports, feedback, reasons and authors.

mod authors;
mod bodies;
mod intake;
mod reports;
mod stored;

pub(super) use bodies::PostId;

use super::Routes;

pub(crate) fn routes() -> Routes {
    intake::routes()
        .merge(reports::routes())
        .merge(stored::routes())
        .merge(authors::routes())
}
