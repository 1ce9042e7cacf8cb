//! A websocket of text frames, for a thread that has other things to do between them.
//!
//! A read therefore waits only for a moment. A dead connection looks like a quiet one, so one that
//! stays silent for too long counts as lost.

use std::time::{Duration, Instant};

use smokejumper_moderation::{Error, Result, Stop};
use tungstenite::client::IntoClientRequest;
use tungstenite::{HandshakeError, Message, WebSocket};

use crate::stream::{Stream, connect, encrypted, is_silence};

pub(crate) struct Socket {
    socket: WebSocket<Box<dyn Stream>>,
    heard_at: Instant,
    longest_silence: Duration,
}

/// Leaves out the URL, which may hold a secret.
fn failed(error: impl Into<tungstenite::Error>) -> Error {
    let cause = match error.into() {
        tungstenite::Error::Url(_) | tungstenite::Error::HttpFormat(_) => {
            "that is no ws or wss URL".into()
        }
        error => error.to_string(),
    };
    Error::outside(format_args!("the websocket failed: {cause}"))
}

impl Socket {
    /// After `longest_silence` without a frame, it counts as lost.
    pub(crate) fn open(url: &str, origin: Option<&str>, longest_silence: Duration) -> Result<Self> {
        let mut request = url.into_client_request().map_err(failed)?;
        if let Some(origin) = origin {
            request
                .headers_mut()
                .insert("Origin", origin.parse().map_err(Error::invalid)?);
        }
        let uri = request.uri();
        let is_plain = request.uri().scheme_str() == Some("ws");
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
        let port = uri.port_u16().unwrap_or(if is_plain { 80 } else { 443 });
        let tcp = connect(host, port).map_err(failed)?;
        let stream: Box<dyn Stream> = match tcp.try_clone().map_err(failed)? {
            plain if is_plain => Box::new(plain),
            plain => Box::new(encrypted(plain, host, None).map_err(failed)?),
        };
        let (socket, _) = tungstenite::client(request, stream).map_err(|error| match error {
            HandshakeError::Failure(error) => failed(error),
            HandshakeError::Interrupted(_) => {
                Error::outside("the websocket's server did not answer")
            }
        })?;
        tcp.set_read_timeout(Some(Stop::TICK)).map_err(failed)?;
        Ok(Self {
            socket,
            heard_at: Instant::now(),
            longest_silence,
        })
    }

    pub(crate) fn send(&mut self, text: &str) -> Result<()> {
        self.socket.send(Message::text(text)).map_err(failed)
    }

    /// `None` if no text came for a moment.
    pub(crate) fn read(&mut self) -> Result<Option<String>> {
        match self.socket.read() {
            Ok(Message::Close(_)) => Err(Error::outside("the websocket was closed")),
            Ok(message) => {
                self.heard_at = Instant::now();
                Ok(if let Message::Text(text) = message {
                    Some(text.as_str().into())
                } else {
                    None
                })
            }
            Err(tungstenite::Error::Io(error)) if is_silence(&error) => {
                if self.heard_at.elapsed() >= self.longest_silence {
                    return Err(Error::outside("the websocket fell silent"));
                }
                Ok(None)
            }
            Err(error) => Err(failed(error)),
        }
    }
}
