//! Registers a connection, and signs in by SASL.
//!
//! The client asks which capabilities the server has, requests those that it wants, signs in if it
//! has an account, and ends the negotiation. The server then welcomes it with the number 001. If an
//! account is set and the server cannot sign it in, the connection fails.

use std::io;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use smokejumper_moderation::Stop;
use smokejumper_moderation::accounts::Secret;
use smokejumper_moderation::chat::Irc;

use super::line::Line;
use super::wire::Wire;

const TIME_LIMIT: Duration = Duration::from_secs(60);
/// The most of a proof that one `AUTHENTICATE` may carry, by IRCv3's specification.
const SASL_CHUNK: usize = 400;

pub(super) struct Welcome {
    pub(super) nick: String,
    /// Whether each message names its sender's account.
    pub(super) has_account_tags: bool,
}

/// Without an account, `password` is the server's own.
pub(super) fn register(
    wire: &mut Wire,
    irc: &Irc,
    password: Option<&Secret>,
    stop: &Stop,
) -> io::Result<Welcome> {
    let fail = |cause: &str| Err(io::Error::other(cause.to_owned()));
    if password.is_some() && !wire.is_private {
        return fail("a password is not sent without TLS");
    }
    wire.send_now("CAP LS 302")?;
    if let (None, Some(password)) = (&irc.account, password) {
        wire.send_now(&format!("PASS :{}", password.0))?;
    }
    wire.send_now(&format!("NICK {}", irc.nick))?;
    wire.send_now("USER smokejumper 0 * :Smokejumper")?;

    let started = Instant::now();
    let mut wanted = Vec::new();
    let mut tries = 0;
    let mut has_account_tags = false;
    let mut needs_sasl = irc.account.is_some();
    while started.elapsed() < TIME_LIMIT && !stop.is_set() {
        let Some(text) = wire.read_line()? else {
            continue;
        };
        let line = Line::parse(&text);
        let names = |capability: &&str| {
            line.last()
                .split(' ')
                .any(|word| word.split('=').next() == Some(capability))
        };
        match (line.command, line.param(1)) {
            ("PING", _) => wire.send_now(&format!("PONG :{}", line.last()))?,
            ("CAP", "LS") => {
                let useful = ["account-tag"]
                    .into_iter()
                    .chain(needs_sasl.then_some("sasl"));
                wanted.extend(useful.filter(names));
                // A star says that the list goes on in another line.
                if line.param(2) != "*" {
                    let request = if wanted.is_empty() {
                        "CAP END".into()
                    } else {
                        format!("CAP REQ :{}", wanted.join(" "))
                    };
                    wire.send_now(&request)?;
                }
            }
            ("CAP", answer @ ("ACK" | "NAK")) => {
                has_account_tags = answer == "ACK" && names(&"account-tag");
                wire.send_now(if answer == "ACK" && names(&"sasl") {
                    "AUTHENTICATE PLAIN"
                } else {
                    "CAP END"
                })?;
            }
            ("AUTHENTICATE", _) => {
                let (Some(account), Some(password)) = (&irc.account, password) else {
                    return fail("its password was sealed with another key; enter it again");
                };
                let proof = BASE64_STANDARD.encode(format!("\0{account}\0{}", password.0));
                // A last chunk that is full is followed by an empty one.
                for start in (0..=proof.len()).step_by(SASL_CHUNK) {
                    let chunk = &proof[start..proof.len().min(start + SASL_CHUNK)];
                    let chunk = if chunk.is_empty() { "+" } else { chunk };
                    wire.send_now(&format!("AUTHENTICATE {chunk}"))?;
                }
            }
            // SASL succeeded.
            ("903", _) => {
                needs_sasl = false;
                wire.send_now("CAP END")?;
            }
            // The nick is taken, perhaps by this service's last connection.
            ("433" | "437", _) if tries < 9 => {
                tries += 1;
                // With the digit it has at most nine bytes, the limit of RFC 2812.
                let stem = &irc.nick[..irc.nick.floor_char_boundary(8)];
                wire.send_now(&format!("NICK {stem}{tries}"))?;
            }
            // SASL failed, the nick or the password was refused, or this host is banned.
            ("902" | "904" | "905" | "906" | "432" | "433" | "464" | "465" | "ERROR", _) => {
                return fail(line.last());
            }
            ("001", _) if needs_sasl => return fail("the server has no SASL"),
            ("001", _) => {
                return Ok(Welcome {
                    nick: line.param(0).into(),
                    has_account_tags,
                });
            }
            _ => {}
        }
    }
    fail("the server sent no welcome")
}
