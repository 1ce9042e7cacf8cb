//! The pages, a file for each subject.

pub(super) mod actions;
pub(super) mod campaigns;
mod comments;
pub(super) mod connectors;
pub(super) mod editor;
pub(super) mod evidence;
pub(super) mod flags;
pub(super) mod governance;
pub(super) mod graphs;
pub(super) mod lists;
pub(super) mod model;
mod post;
pub(super) mod review;
pub(super) mod rooms;
pub(super) mod rules;
pub(super) mod search;
pub(super) mod settings;
pub(super) mod start;
pub(super) mod subjects;
pub(super) mod suggestions;
pub(super) mod test;
pub(super) mod volunteering;
pub(super) mod waves;
