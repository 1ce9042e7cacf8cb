//! The connection: TLS, lines in, and lines out at a pace that servers put up with.
//!
//! A server drops a client that sends too fast. So most lines wait in a queue, and each read lets
//! out as many as the pace allows. What cannot wait, such as a PONG, goes at once, and is charged
//! all the same.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use smokejumper_moderation::chat::{Irc, IrcServer};

use crate::stream::{Stream, connect, encrypted, is_silence};

/// How long a read waits, and so how long a new message may.
const READ_WAIT: Duration = Duration::from_millis(25);
/// Tags may add 8,191 bytes to a line's 512.
const LONGEST_LINE: usize = 16 << 10;
/// Each line costs a second, and ten seconds of credit can build up.
const LINE_COST: Duration = Duration::from_secs(1);
const CREDIT: Duration = Duration::from_secs(10);
const PLAINTEXT_PORT: u16 = 6667;
/// From RFC 7194.
const TLS_PORT: u16 = 6697;

pub(super) struct Wire {
    stream: Box<dyn Stream>,
    unread: Vec<u8>,
    waiting: VecDeque<String>,
    paid_until: Instant,
    /// Whether no one else can read what is sent.
    pub(super) is_private: bool,
}

impl Wire {
    pub(super) fn open(irc: &Irc) -> io::Result<Self> {
        let IrcServer { host, port } = IrcServer::parse(&irc.server)
            .ok_or_else(|| io::Error::other("the server is not HOST:PORT, or a host alone"))?;
        let usual_port = if irc.plaintext {
            PLAINTEXT_PORT
        } else {
            TLS_PORT
        };
        let socket = connect(&host, port.unwrap_or(usual_port))?;
        let stream: Box<dyn Stream> = match socket.try_clone()? {
            plain if irc.plaintext => Box::new(plain),
            plain => Box::new(encrypted(plain, &host, irc.certificate.as_deref())?),
        };
        socket.set_read_timeout(Some(READ_WAIT))?;
        let is_private = !irc.plaintext || socket.peer_addr()?.ip().is_loopback();
        Ok(Self {
            stream,
            unread: Vec::new(),
            waiting: VecDeque::new(),
            paid_until: Instant::now(),
            is_private,
        })
    }

    /// `None` if nothing came for a moment. Also sends what the pace allows.
    pub(super) fn read_line(&mut self) -> io::Result<Option<String>> {
        while self.paid_until < Instant::now() + CREDIT
            && let Some(line) = self.waiting.pop_front()
        {
            self.send_now(&line)?;
        }
        if !self.unread.contains(&b'\n') {
            let mut buffer = [0; 4096];
            match self.stream.read(&mut buffer) {
                Ok(0) => return Err(io::Error::other("the server closed the connection")),
                Ok(_) if self.unread.len() > LONGEST_LINE => {
                    return Err(io::Error::other("the server does not speak IRC"));
                }
                Ok(len) => self.unread.extend(&buffer[..len]),
                Err(error) if is_silence(&error) => {}
                Err(error) => return Err(error),
            }
        }
        let Some(end) = self.unread.iter().position(|byte| *byte == b'\n') else {
            return Ok(None);
        };
        let bytes: Vec<u8> = self.unread.drain(..=end).collect();
        let line = String::from_utf8_lossy(&bytes);
        Ok(Some(line.trim_end_matches(['\r', '\n']).into()))
    }

    pub(super) fn send(&mut self, line: String) {
        self.waiting.push_back(line);
    }

    /// Every line passes through here, so that nothing in one can begin another.
    pub(super) fn send_now(&mut self, line: &str) -> io::Result<()> {
        self.paid_until = self.paid_until.max(Instant::now()) + LINE_COST;
        let line = line.replace(['\r', '\n', '\0'], " ");
        self.stream.write_all(format!("{line}\r\n").as_bytes())?;
        self.stream.flush()
    }
}
