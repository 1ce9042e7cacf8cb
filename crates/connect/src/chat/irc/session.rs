//! One connection, from its welcome to its end.
//!
//! One thread both reads and writes. Each turn of its loop sends what is due to each channel, and
//! then takes at most one line from the server. A channel has one message in flight at a time,
//! which keeps its messages in order, and ties a refusal to the message that caused it.

use std::io;
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use smokejumper_moderation::chat::{Irc, Place, Room};
use smokejumper_moderation::commands;
use smokejumper_moderation::{Service, Stop};

use super::greeting::{self, Welcome};
use super::identity::{Inquiries, Said};
use super::line::{self, Line};
use super::refusals::{self, Refusals};
use super::wire::Wire;
use crate::chat::delivery::POLL;
use crate::chat::wording::{self, Style};

const STYLE: Style = Style {
    text: str::to_owned,
    link: str::to_owned,
    mention: str::to_owned,
};
/// After so long a silence the server is pinged, and after twice that it is given up.
const SILENCE: Duration = Duration::from_secs(60);
/// Before a channel that refused a join or a message is tried again.
const RETRY: Duration = Duration::from_secs(30);
/// Before a refused message is sent again, or the notice in its place.
const SECOND_TRY: Duration = Duration::from_secs(2);
/// InspIRCd's number for a filtered word.
const WORD_FILTERED: &str = "936";

struct Session<'a> {
    service: &'a Service,
    wire: Wire,
    welcome: Welcome,
    channels: Vec<Channel<'a>>,
    inquiries: Inquiries,
    commands: &'a SyncSender<Said>,
    refusals: &'a mut Refusals,
}

struct Channel<'a> {
    room: &'a Room,
    name: &'a str,
    is_joined: bool,
    /// When to join, or to look for a message.
    next_try: Instant,
    is_refusing: bool,
    /// IRC has no receipts. But a server answers in order, so a PONG shows that it has read the message.
    unconfirmed: Option<Sent>,
}

struct Sent {
    message: i64,
    at: Instant,
    /// What the server has said against it. Each of its lines may get an answer, so the PONG is waited for.
    refusal: Option<String>,
    /// Whether the channel's mode changed while it was on its way.
    has_mode_changed: bool,
}

/// What the server says of this service's place in a channel.
#[derive(Clone, Copy)]
enum ChannelEvent<'a> {
    Joined,
    Kicked,
    /// A join or a message, with the server's words.
    Refused(&'a str),
}

pub(super) fn run(
    service: &Service,
    irc: &Irc,
    rooms: &[Room],
    public_url: &str,
    commands: &SyncSender<Said>,
    refusals: &mut Refusals,
    stop: &Stop,
) -> io::Result<()> {
    let mut wire = Wire::open(irc)?;
    let password = rooms.iter().find_map(|room| room.secrets.password.as_ref());
    let welcome = greeting::register(&mut wire, irc, password, stop)?;
    let channels = rooms.iter().map(|room| {
        let name = if let Place::Irc(irc) = &room.settings.place {
            &*irc.channel
        } else {
            ""
        };
        Channel {
            room,
            name,
            is_joined: false,
            next_try: Instant::now(),
            is_refusing: false,
            unconfirmed: None,
        }
    });
    let mut session = Session {
        service,
        wire,
        welcome,
        channels: channels.collect(),
        inquiries: Inquiries::default(),
        commands,
        refusals,
    };
    let mut heard_at = Instant::now();
    let mut has_pinged = false;
    let mut seen = 0;
    while !stop.is_set() {
        session.send_due(
            public_url,
            service.store.wait_for_jobs(&mut seen, Duration::ZERO),
        )?;
        if let Some(text) = session.wire.read_line()? {
            heard_at = Instant::now();
            has_pinged = false;
            session.take(&Line::parse(&text))?;
        }
        let mut sent_at = session
            .channels
            .iter()
            .filter_map(|channel| Some(channel.unconfirmed.as_ref()?.at))
            .chain([heard_at]);
        if sent_at.any(|time| time.elapsed() > 2 * SILENCE) {
            return Err(io::Error::other("the server stopped answering"));
        }
        if heard_at.elapsed() > SILENCE && !has_pinged {
            has_pinged = true;
            session.wire.send_now("PING :alive")?;
        }
    }
    session.wire.send_now("QUIT :Stopping")
}

impl Session<'_> {
    fn send_due(&mut self, public_url: &str, has_news: bool) -> io::Result<()> {
        let now = Instant::now();
        for channel in self
            .channels
            .iter_mut()
            .filter(|channel| channel.unconfirmed.is_none())
        {
            let takes_news = has_news && channel.is_joined && !channel.is_refusing;
            if now < channel.next_try && !takes_news {
                continue;
            }
            channel.next_try = now + if channel.is_joined { POLL } else { RETRY };
            let room = channel.room;
            if !channel.is_joined {
                match &room.secrets.channel_key {
                    None => self.wire.send(format!("JOIN {}", channel.name)),
                    Some(key) if self.wire.is_private => {
                        self.wire.send(format!("JOIN {} :{}", channel.name, key.0))
                    }
                    Some(_) => {
                        let cause = Some("a channel's key is not sent without TLS");
                        self.service
                            .outbox
                            .note_room_error(room.id, cause)
                            .map_err(io::Error::other)?;
                    }
                }
            } else if let Some(message) = self
                .service
                .outbox
                .next_message(room)
                .map_err(io::Error::other)?
            {
                let text = match self.refusals.final_cause(room.id, message.id) {
                    Some(_) => refusals::notice(&message.content),
                    None => wording::line(&message.content, public_url, &STYLE),
                };
                for part in line::parts(&text) {
                    self.wire.send(format!("PRIVMSG {} :{part}", channel.name));
                }
                self.wire.send(format!("PING :m{}", message.id));
                channel.unconfirmed = Some(Sent {
                    message: message.id,
                    at: now,
                    refusal: None,
                    has_mode_changed: false,
                });
                channel.is_refusing = false;
            }
        }
        Ok(())
    }

    fn take(&mut self, line: &Line<'_>) -> io::Result<()> {
        if let Some(said) = self.inquiries.follow(line) {
            self.pass_on(said);
        }
        let is_me = |nick: &str| nick.eq_ignore_ascii_case(&self.welcome.nick);
        match line.command {
            "PING" => return self.wire.send_now(&format!("PONG :{}", line.last())),
            "ERROR" => return Err(self.end(line.last())),
            "PONG" => return self.confirm(line.last()).map_err(io::Error::other),
            "PRIVMSG" => self.hear(line),
            "NICK" if is_me(line.nick()) => self.welcome.nick = line.last().into(),
            "JOIN" if is_me(line.nick()) => self.note(line.param(0), ChannelEvent::Joined)?,
            "KICK" if is_me(line.param(1)) => self.note(line.param(0), ChannelEvent::Kicked)?,
            "MODE" => self.retry_soon(line.param(0)),
            // Every error about a channel has the channel second.
            number if number.starts_with('4') || number == WORD_FILTERED => {
                self.note(line.param(1), ChannelEvent::Refused(line.last()))?
            }
            _ => {}
        }
        Ok(())
    }

    /// A server's spam filter may close the connection, and would do so again at the same message.
    fn end(&mut self, cause: &str) -> io::Error {
        for channel in &self.channels {
            if let Some(sent) = &channel.unconfirmed {
                self.refusals.note(channel.room.id, sent.message, cause);
            }
        }
        io::Error::other(cause.to_owned())
    }

    /// The change may have given us a voice. What was refused before it says nothing about a message.
    fn retry_soon(&mut self, name: &str) {
        for channel in self
            .channels
            .iter_mut()
            .filter(|channel| channel.name.eq_ignore_ascii_case(name))
        {
            if let Some(sent) = &mut channel.unconfirmed {
                sent.has_mode_changed = true;
            } else if channel.is_joined && channel.is_refusing {
                channel.next_try = channel.next_try.min(Instant::now() + SECOND_TRY);
                self.refusals.forget(channel.room.id);
            }
        }
    }

    fn note(&mut self, name: &str, event: ChannelEvent<'_>) -> io::Result<()> {
        let error = match event {
            ChannelEvent::Joined => None,
            ChannelEvent::Kicked => Some("kicked from the channel"),
            ChannelEvent::Refused(cause) => Some(cause),
        };
        for channel in self
            .channels
            .iter_mut()
            .filter(|channel| channel.name.eq_ignore_ascii_case(name))
        {
            match event {
                ChannelEvent::Joined => channel.is_joined = true,
                ChannelEvent::Kicked => channel.is_joined = false,
                ChannelEvent::Refused(_) => {}
            }
            channel.is_refusing = error.is_some();
            channel.next_try = Instant::now() + error.map_or(Duration::ZERO, |_| RETRY);
            if let (Some(sent), Some(error)) = (&mut channel.unconfirmed, error) {
                sent.refusal.get_or_insert_with(|| error.into());
            }
            self.service
                .outbox
                .note_room_error(channel.room.id, error)
                .map_err(io::Error::other)?;
        }
        Ok(())
    }

    /// The server has now said all that it will about the message that `token` names.
    fn confirm(&mut self, token: &str) -> smokejumper_moderation::Result<()> {
        for channel in &mut self.channels {
            let Some(sent) = channel
                .unconfirmed
                .take_if(|sent| token == format!("m{}", sent.message))
            else {
                continue;
            };
            let room = channel.room.id;
            // A notice that passes after the change does not show that the message was at fault.
            if sent.has_mode_changed && self.refusals.final_cause(room, sent.message).is_some() {
                self.refusals.forget(room);
                channel.next_try = Instant::now() + SECOND_TRY;
                continue;
            }
            if let Some(cause) = &sent.refusal {
                let is_the_channels_fault = self.refusals.note(room, sent.message, cause);
                if channel.is_joined && !is_the_channels_fault {
                    channel.next_try = Instant::now() + SECOND_TRY;
                }
                continue;
            }
            match self.refusals.final_cause(room, sent.message) {
                Some(cause) => self
                    .service
                    .outbox
                    .give_up_message(room, sent.message, cause)?,
                None => self
                    .service
                    .outbox
                    .confirm_message(room, sent.message, None)?,
            }
            self.refusals.forget(room);
            channel.next_try = Instant::now();
        }
        Ok(())
    }

    fn hear(&mut self, line: &Line<'_>) {
        let listens = |channel: &Channel<'_>| {
            channel.room.settings.commands && channel.name.eq_ignore_ascii_case(line.param(0))
        };
        let Some(room) = self.channels.iter().position(listens) else {
            return;
        };
        // IRC has no replies, so `bot: k` is about the latest report.
        let text = match line
            .last()
            .split_once([':', ','])
            .filter(|(nick, _)| nick.eq_ignore_ascii_case(&self.welcome.nick))
        {
            Some((_, rest)) if commands::is_command(rest) => rest.into(),
            Some((_, rest)) => format!("sd {rest}"),
            None => line.last().to_owned(),
        };
        if !commands::is_command(&text) {
            return;
        }
        let said = Said {
            room,
            source: line.source.into(),
            text,
            account: None,
        };
        if self.welcome.has_account_tags {
            self.pass_on(Said {
                account: line.account.map(String::from),
                ..said
            });
        } else if let Some(question) = self.inquiries.ask(said) {
            self.wire.send(question);
        }
    }

    fn pass_on(&self, said: Said) {
        if self.commands.try_send(said).is_err() {
            tracing::warn!("dropped a command, since too many are waiting");
        }
    }
}
