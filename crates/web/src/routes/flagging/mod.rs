//! The switch, flags, volunteers and waves.

mod flags;
mod volunteers;
mod waves;

use super::Routes;

pub(super) fn routes() -> Routes {
    flags::routes()
        .merge(volunteers::routes())
        .merge(waves::routes())
}
