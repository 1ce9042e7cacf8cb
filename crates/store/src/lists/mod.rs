//! Lists, and all that is kept about changing them.

mod campaigns;
mod changes;
mod files;
mod notes;
mod proposals;
mod sharing;

pub use campaigns::CampaignRow;
pub use changes::ChangeRow;
pub use files::ListRow;
pub use notes::NoteRow;
pub use proposals::{OpenProposal, ProposalRow};
pub use sharing::SharingRow;
