//! Lists, their entries and their history.

mod blocks;
mod entries;
mod files;
mod found;
mod governance;
mod suggestions;

pub(super) use files::public_routes;

use super::Routes;

/// Their paths are under `/api/v1`.
pub(super) fn routes() -> Routes {
    [
        blocks::routes(),
        files::routes(),
        found::routes(),
        governance::routes(),
        suggestions::routes(),
    ]
    .into_iter()
    .fold(entries::routes(), Routes::merge)
}
