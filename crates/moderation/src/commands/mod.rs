//! The commands, in SmokeDetector's spellings. The API, the console and every room come through here.

mod authors;
mod lists;
mod parse;
mod replies;
mod rooms;
mod shortcuts;
mod sites;
mod status;
mod suggestions;
mod testing;

use parse::{Line, Target};
use replies::Subject;

use crate::chat::{Room, SentMessage};
use crate::{Actor, Error, Result, Role, Service};

/// Who said something, and where.
#[derive(Clone, Debug)]
pub struct Speaker<'a> {
    /// `None` for someone without privileges here.
    pub actor: Option<Actor>,
    /// What to ping them by.
    pub name: &'a str,
    pub room: Option<&'a Room>,
    /// The report that they replied to.
    pub report: Option<i64>,
}

/// Where something was said among a room's messages, in a chat that numbers them.
#[derive(Clone, Debug, Default)]
pub struct Conversation {
    /// The number of the speaker's own message. Later messages have greater ones.
    pub number: Option<u64>,
    /// The bot's message that it replies to.
    pub replies_to: Option<SentMessage>,
}

struct Call<'a> {
    service: &'a Service,
    speaker: &'a Speaker<'a>,
    /// As it is in the table.
    name: &'a str,
    is_forced: bool,
    argument: &'a str,
}

struct Command {
    /// The first is the one that help gives.
    names: &'static [&'static str],
    /// `None` if anyone may.
    role: Option<Role>,
    /// What follows the name. `[…]` is optional.
    usage: &'static str,
    help: &'static str,
    run: fn(&Call<'_>) -> Result<String>,
}

fn commands() -> impl Iterator<Item = &'static Command> {
    [
        testing::COMMANDS,
        lists::COMMANDS,
        suggestions::COMMANDS,
        authors::COMMANDS,
        sites::COMMANDS,
        rooms::COMMANDS,
        status::COMMANDS,
    ]
    .into_iter()
    .flatten()
}

fn find(name: &str) -> Option<(&'static Command, &'static str)> {
    commands().find_map(|command| {
        Some((
            command,
            *command.names.iter().find(|known| **known == name)?,
        ))
    })
}

impl Command {
    /// Turning `watch` or a blacklisting off covers that verb's command for links, which is listed apart only
    /// because it takes a reason.
    fn is_turned_off_by(&self, disabled: &str, used: &str) -> bool {
        let verb = |name: &str| name.split('-').next().map(String::from);
        match find(disabled) {
            Some(_) if disabled == "blacklist" => used == disabled,
            Some(_) if matches!(verb(used).as_deref(), Some("watch" | "blacklist")) => {
                verb(used) == verb(disabled)
            }
            _ => self.names.contains(&disabled),
        }
    }
}

impl Speaker<'_> {
    fn actor(&self, role: Role) -> Result<&Actor> {
        let stranger = || {
            Error::Forbidden(
                "you are not privileged here; an admin can add your account to this room".into(),
            )
        };
        let actor = self.actor.as_ref().ok_or_else(stranger)?;
        actor.require(role).map(|()| actor)
    }
}

impl Call<'_> {
    fn actor(&self) -> Result<&Actor> {
        self.speaker.actor(Role::Reviewer)
    }

    fn words(&self) -> Vec<&str> {
        self.argument.split_whitespace().collect()
    }

    fn misuse(&self) -> Error {
        let usage = find(self.name).map_or("", |(command, _)| command.usage);
        Error::invalid(format_args!(
            "write `{}`",
            format!("!!/{} {usage}", self.name).trim_end()
        ))
    }
}

/// Errors become sentences, and say nothing of the service's insides.
fn aloud(result: Result<String>, is_silent: bool) -> String {
    match result {
        Ok(_) if is_silent => String::new(),
        Ok(answer) => answer,
        Err(error @ (Error::Store(_) | Error::Internal(_))) => {
            tracing::error!(cause = ?error.to_string(), "a command failed");
            "That failed; the service's log has the cause.".into()
        }
        Err(error) => format!("Refused: {error}."),
    }
}

/// Whether [`hear`] might act on this. It spares asking who said it.
pub fn is_command(text: &str) -> bool {
    parse::line(text, false).is_some()
}

/// `None` if the text is no command. The answer is empty if it was asked to be silent, and worked.
pub fn hear(service: &Service, speaker: &Speaker<'_>, text: &str) -> Option<String> {
    hear_in(service, speaker, &Conversation::default(), text)
}

/// The same in a chat that has replies. There, a member's reply to a report is kept as a comment if it is
/// no command.
pub fn hear_in(
    service: &Service,
    speaker: &Speaker<'_>,
    conversation: &Conversation,
    text: &str,
) -> Option<String> {
    let replied = match &conversation.replies_to {
        Some(message) => Some(Subject::of_message(message.clone())),
        None => speaker.report.map(Subject::of_report),
    };
    let Some(line) = parse::line(text, replied.is_some()) else {
        return replies::keep_as_comment(service, speaker, conversation, text);
    };
    Some(match line {
        Line::Command {
            name,
            is_silent,
            argument,
        } => aloud(run_command(service, speaker, &name, argument), is_silent),
        Line::Reply {
            to: Target::Report(id),
            word,
            comment,
        } => replies::answer(service, speaker, &Subject::of_report(id), word, comment),
        Line::Reply { word, .. } if parse::is_doubt(word) && conversation.replies_to.is_some() => {
            let kept = replies::keep_as_comment(service, speaker, conversation, text)?;
            if kept.is_empty() {
                "That is a question, so it is kept as a comment and is no verdict.".into()
            } else {
                kept
            }
        }
        Line::Reply { word, comment, .. } => {
            replies::answer(service, speaker, &replied?, word, comment)
        }
        Line::Shortcuts(words) => shortcuts::answer(service, speaker, conversation, &words),
    })
}

/// For the API and the console, where all that is said is meant as a command.
pub fn command(
    service: &Service,
    actor: &Actor,
    text: &str,
    report: Option<i64>,
) -> Result<String> {
    actor.require(Role::Reviewer)?;
    let speaker = Speaker {
        actor: Some(actor.clone()),
        name: &actor.name,
        room: None,
        report,
    };
    let first = text.split_whitespace().next().unwrap_or_default();
    if report.is_none() && parse::is_reply_word(first) {
        return Ok(aloud(
            Err(Error::invalid(format_args!(
                "say which report, as in `#12 {first}` or `sd {first}`"
            ))),
            false,
        ));
    }
    Ok(hear(service, &speaker, text)
        .or_else(|| hear(service, &speaker, &format!("!!/{}", text.trim_start())))
        .unwrap_or_default())
}

fn run_command(
    service: &Service,
    speaker: &Speaker<'_>,
    name: &str,
    argument: &str,
) -> Result<String> {
    let unforced = name
        .strip_suffix("-force")
        .and_then(find)
        .filter(|(command, _)| command.help.contains("-force"));
    let (command, known) = find(name).or(unforced).ok_or_else(|| unknown(name))?;
    let mut disabled = speaker
        .room
        .into_iter()
        .flat_map(|room| &room.settings.disabled_commands);
    if disabled.any(|disabled| command.is_turned_off_by(&parse::spelling(disabled), known)) {
        return Err(Error::Forbidden(format!(
            "`{known}` is turned off in this room"
        )));
    }
    command.role.map(|role| speaker.actor(role)).transpose()?;
    let call = Call {
        service,
        speaker,
        name: known,
        is_forced: known != name,
        argument,
    };
    let needs_argument = command.usage.starts_with(|c| c != '[');
    if if argument.trim().is_empty() {
        needs_argument
    } else {
        command.usage.is_empty()
    } {
        return Err(call.misuse());
    }
    (command.run)(&call)
}

fn unknown(name: &str) -> Error {
    let name = String::from_iter(name.chars().take(40));
    let near = commands()
        .flat_map(|command| command.names)
        .map(|known| (strsim::levenshtein(known, &name), known))
        .min();
    let advice = near
        .filter(|(distance, _)| *distance <= 2)
        .map_or("`!!/help` lists them".into(), |(_, near)| {
            format!("perhaps `{near}`")
        });
    Error::not_found(format_args!("such command as `{name}`; {advice}"))
}
