//! Finds out which of the chat's users the rooms' members are.
//!
//! Each chat numbers its users anew, and only leads from an account to its user. So all members are looked up,
//! on a thread of their own. What is found is stored, and never looked up again.

use std::collections::{BTreeSet, HashMap};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use smokejumper_moderation::chat::{KnownMember, Room};
use smokejumper_moderation::{Result, Service, Stop};

use super::sign_ins::SignIn;

const BETWEEN_LOOKUPS: Duration = Duration::from_millis(200);
/// Before another look for an account that had never been in the chat.
const AFTER_ABSENCE: Duration = Duration::from_secs(600);
const AFTER_FAILURE: Duration = Duration::from_secs(30);

/// For each account that was not found, when it may be looked up again.
#[derive(Default)]
pub(super) struct Absences(Mutex<HashMap<u64, Instant>>);

pub(super) struct Members<'a> {
    pub(super) service: &'a Service,
    pub(super) sign_in: &'a SignIn,
}

impl Members<'_> {
    pub(super) fn find(&self, room: &Room, user: u64) -> Result<Option<KnownMember>> {
        let known = self.service.rooms.known_members(room)?;
        Ok(known
            .into_iter()
            .find(|member| member.chat_user == user.cast_signed()))
    }

    /// The accounts that a speaker who is not known might yet turn out to have.
    pub(super) fn due(&self, room: &Room) -> Result<Vec<u64>> {
        let known = BTreeSet::from_iter(
            self.service
                .rooms
                .known_members(room)?
                .into_iter()
                .map(|member| member.account),
        );
        let unknown = room
            .settings
            .members
            .keys()
            .filter(|account| !known.contains(*account));
        let absences = self.sign_in.absences.0.lock();
        let is_due = |account: &u64| {
            absences
                .get(account)
                .is_none_or(|next| *next <= Instant::now())
        };
        // Only as the chat writes a number, or what is stored would never be found under the room's spelling.
        let number = |account: &String| {
            account
                .parse::<u64>()
                .ok()
                .filter(|number| number.to_string() == *account)
        };
        Ok(unknown.filter_map(number).filter(is_due).collect())
    }

    /// Those that are due, at the start and then whenever it is `asked`, until that channel closes.
    pub(super) fn look_up_all(&self, rooms: &[Room], asked: &Receiver<()>, stop: &Stop) {
        for () in std::iter::once(()).chain(asked) {
            for room in rooms.iter().filter(|room| room.settings.commands) {
                if let Err(error) = self.look_up(room, stop) {
                    tracing::error!(cause = ?error.to_string(), "cannot keep the members of a room");
                    stop.sleep(AFTER_FAILURE);
                }
            }
        }
    }

    fn look_up(&self, room: &Room, stop: &Stop) -> Result<()> {
        let put_off = |account, pause| {
            let mut absences = self.sign_in.absences.0.lock();
            absences.insert(account, Instant::now() + pause);
        };
        for account in self.due(room)?.into_iter().take_while(|_| !stop.is_set()) {
            match self.sign_in.browser.user_of_account(account) {
                Ok(Some(profile)) => {
                    let chat_user = profile.user.cast_signed();
                    let member = KnownMember {
                        account: account.to_string(),
                        chat_user,
                        name: profile.name,
                    };
                    self.service.rooms.note_member(room, member)?;
                }
                Ok(None) => put_off(account, AFTER_ABSENCE),
                Err(error) => {
                    tracing::warn!(account, cause = ?error.to_string(), "cannot find a member in Stack Exchange's chat");
                    put_off(account, AFTER_FAILURE);
                }
            }
            stop.sleep(BETWEEN_LOOKUPS);
        }
        Ok(())
    }
}
