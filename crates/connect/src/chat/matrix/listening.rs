//! Hears commands, replies and reactions, as the account that the homeserver vouches for.

use smokejumper_moderation::chat::{Content, Room};
use smokejumper_moderation::commands::{self, Conversation, Speaker};
use smokejumper_moderation::matrix::{Event, Relation};
use smokejumper_moderation::{Actor, Error, Result, Service, Stop};

use super::bookmark::Shelf;
use super::reactions::{self, Reaction, Reactions};
use crate::chat::answers::{Answers, reply};
use crate::matrix::{Homeserver, Interest};

const KINDS: &[&str] = &[
    "m.room.message",
    "m.reaction",
    "m.room.redaction",
    "m.room.member",
    "m.room.encrypted",
];
/// In milliseconds. `sd k` means the latest report, which after an outage is another.
const OLDEST_COMMAND: i64 = 30_000;
const TOO_OLD: &str = "I was away when you said that, so nothing was done. Please say it again.";
const ENCRYPTED: &str = "This room is encrypted, so I cannot read commands or replies here.";

struct Listener<'a> {
    service: &'a Service,
    room: &'a Room,
    answers: Answers,
    has_told_of_encryption: bool,
}

/// Until `stop`, or the first failure. `id` is what Matrix calls the room.
pub(super) fn run(
    service: &Service,
    server: &Homeserver,
    room: &Room,
    id: &str,
    stop: &Stop,
) -> Result<()> {
    let user = &server.own_user()?;
    server.enter(id).map_err(|failure| {
        stop.sleep(failure.wait().unwrap_or_default());
        Error::outside(format_args!(
            "the room cannot be joined ({failure}); is the bot invited?"
        ))
    })?;
    let shelf = Shelf::new(server, user, id);
    let mut bookmark = shelf.load()?;
    service.outbox.note_room_error(room.id, None)?;
    let interest = Interest {
        user,
        rooms: vec![id],
        kinds: KINDS,
    };
    let mut listener = Listener {
        service,
        room,
        answers: Answers::default(),
        has_told_of_encryption: false,
    };
    while !stop.is_set() {
        let mut has_news = bookmark.since.is_none();
        let progress = server.sync(&interest, bookmark.since.as_deref(), stop, |_, events| {
            for event in events.iter().filter(|event| event.sender != *user) {
                has_news = true;
                listener.hear(event, &mut bookmark.reactions)?;
            }
            Ok(())
        })?;
        bookmark.since = Some(progress.since);
        if has_news || !progress.left.is_empty() {
            shelf.save(&bookmark)?;
        }
        if !progress.left.is_empty() {
            return Err(Error::outside("the bot was removed from the room"));
        }
    }
    Ok(())
}

impl<'a> Listener<'a> {
    fn hear(&mut self, event: &Event, reactions: &mut Reactions) -> Result<()> {
        if let Some(target) = event.redacts() {
            return reactions
                .forget(&target)
                .map_or(Ok(()), |it| self.take_back(&it));
        }
        match (&*event.kind, event.relation()) {
            ("m.room.encrypted", _) => self.tell_of_encryption(),
            ("m.reaction", Some(Relation::Reaction { to, key })) => {
                self.take_reaction(event, &to, &key, reactions)
            }
            ("m.room.message", Some(Relation::Reply { to })) => self.take_message(event, Some(&to)),
            // So an edit runs no command a second time.
            ("m.room.message", None) => self.take_message(event, None),
            _ => Ok(()),
        }
    }

    fn take_message(&mut self, event: &Event, replies_to: Option<&str>) -> Result<()> {
        // Bots speak in notices, and must not set each other off.
        let is_typed = event.content.text("msgtype").as_deref() == Some("m.text");
        let Some(text) = event.own_words().filter(|_| is_typed) else {
            return Ok(());
        };
        let sent = |id| self.service.outbox.sent_message(self.room.id, id);
        let conversation = Conversation {
            number: None,
            replies_to: replies_to.map(sent).transpose()?.flatten(),
        };
        let is_command = commands::is_command(&text);
        if !is_command && conversation.replies_to.is_none() {
            return Ok(());
        }
        let speaker = Speaker {
            report: conversation.replies_to.as_ref().and_then(|it| it.report),
            ..self.speaker(&event.sender)?
        };
        if !self.answers.admits(&speaker) {
            return Ok(());
        }
        let answer = if is_command && event.unsigned.get("age") > Some(OLDEST_COMMAND) {
            TOO_OLD.into()
        } else {
            commands::hear_in(self.service, &speaker, &conversation, &text).unwrap_or_default()
        };
        reply(self.service, &speaker, &answer)
    }

    fn take_reaction(
        &mut self,
        event: &Event,
        to: &str,
        key: &str,
        reactions: &mut Reactions,
    ) -> Result<()> {
        let message = self.service.outbox.sent_message(self.room.id, to)?;
        let (Some(report), Some(kind)) =
            (message.and_then(|it| it.report), reactions::verdict_of(key))
        else {
            return Ok(());
        };
        let speaker = self.speaker(&event.sender)?;
        let Some(actor) = &speaker.actor else {
            let refusal = "That is no verdict, since you are not privileged here.";
            return match self.answers.admits(&speaker) {
                true => reply(self.service, &speaker, refusal),
                false => Ok(()),
            };
        };
        let reaction = Reaction {
            event: event.id.clone(),
            sender: event.sender.clone(),
            report,
            kind,
        };
        let result = reaction.give(self.service, actor);
        if result.is_ok() {
            reactions.remember(reaction);
        }
        self.answer(&speaker, result)
    }

    fn take_back(&self, reaction: &Reaction) -> Result<()> {
        let speaker = self.speaker(&reaction.sender)?;
        match &speaker.actor {
            Some(actor) => self.answer(&speaker, reaction.withdraw(self.service, actor)),
            None => Ok(()),
        }
    }

    /// A failure of the store is passed on, so that the event is read again.
    fn answer(&self, speaker: &Speaker<'_>, result: Result<String>) -> Result<()> {
        let answer = match result {
            Ok(answer) => answer,
            Err(error @ (Error::Store(_) | Error::Internal(_))) => return Err(error),
            Err(error) => format!("Refused: {error}."),
        };
        reply(self.service, speaker, &answer)
    }

    fn tell_of_encryption(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.has_told_of_encryption, true) {
            return Ok(());
        }
        let notice = Content::Notice {
            text: ENCRYPTED.into(),
        };
        self.service.outbox.say(self.room.id, &notice)
    }

    fn speaker<'b>(&self, user: &'b str) -> Result<Speaker<'b>>
    where
        'a: 'b,
    {
        Ok(Speaker {
            actor: self.actor(user)?,
            name: user,
            room: Some(self.room),
            report: None,
        })
    }

    /// Ids that differ only in case are two accounts here, unlike in other chats.
    fn actor(&self, user: &str) -> Result<Option<Actor>> {
        match self.room.settings.members.contains_key(user) {
            true => self.service.rooms.member_of(self.room, user),
            false => Ok(None),
        }
    }
}
