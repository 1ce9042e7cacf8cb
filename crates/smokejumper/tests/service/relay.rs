//! A way to a server on loopback, which a test may cut.

use std::io;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

pub struct Relay {
    pub port: u16,
    /// `None` while it is cut.
    streams: Arc<Mutex<Option<Vec<TcpStream>>>>,
}

impl Relay {
    pub fn to(port: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let target = ("127.0.0.1", port);
        let relay = Self {
            port: listener.local_addr().unwrap().port(),
            streams: Arc::default(),
        };
        relay.mend();
        let streams = Arc::clone(&relay.streams);
        thread::spawn(move || {
            for near in listener.incoming().flatten() {
                if let (Some(streams), Ok(far)) =
                    (&mut *streams.lock().unwrap(), TcpStream::connect(target))
                {
                    carry(&near, &far);
                    carry(&far, &near);
                    streams.extend([near, far]);
                }
            }
        });
        relay
    }

    pub fn cut(&self) {
        for stream in self.streams.lock().unwrap().take().into_iter().flatten() {
            let _ = stream.shutdown(Shutdown::Both);
        }
    }

    pub fn mend(&self) {
        *self.streams.lock().unwrap() = Some(Vec::new());
    }
}

fn carry(from: &TcpStream, to: &TcpStream) {
    let mut from = from.try_clone().unwrap();
    let mut to = to.try_clone().unwrap();
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        let _ = io::copy(&mut from, &mut to);
        to.shutdown(Shutdown::Both)
    });
}
