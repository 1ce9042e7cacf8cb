//! A websocket server that a test drives by hand.

use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use tungstenite::handshake::server::{Request, Response};
use tungstenite::{Message, WebSocket};

use crate::harness::eventually;

pub struct Sockets {
    pub url: String,
    listener: TcpListener,
}

pub struct Line {
    socket: WebSocket<TcpStream>,
    pub request: Request,
}

impl Sockets {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        Self {
            url: format!("ws://{}", listener.local_addr().unwrap()),
            listener,
        }
    }

    #[track_caller]
    #[allow(
        clippy::result_large_err,
        reason = "the library sets the callback's type"
    )]
    pub fn accept(&self) -> Line {
        eventually(|| {
            let stream = self.listener.accept().ok()?.0;
            let mut request = None;
            stream.set_nonblocking(false).unwrap();
            stream
                .set_read_timeout(Some(Duration::from_secs(60)))
                .unwrap();
            let keep = |given: &Request, response: Response| {
                request = Some(given.clone());
                Ok(response)
            };
            let socket = tungstenite::accept_hdr(stream, keep).ok()?;
            Some(Line {
                socket,
                request: request?,
            })
        })
    }
}

impl Line {
    pub fn send(&mut self, text: impl ToString) {
        self.socket.send(Message::text(text.to_string())).unwrap();
    }

    /// Skips all frames before it.
    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        while self.socket.read().expect(text) != Message::text(text) {}
    }
}
