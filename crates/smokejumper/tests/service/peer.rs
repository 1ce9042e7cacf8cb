//! An HTTP server on loopback, which stands in for an outside system.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

#[derive(Clone, Debug)]
pub struct Request {
    pub method: String,
    /// With its query.
    pub path: String,
    /// By their names in lower case.
    pub headers: HashMap<String, String>,
    pub body: String,
    pub at: Instant,
}

pub struct Peer {
    pub url: String,
    requests: Arc<Mutex<Vec<Request>>>,
}

impl Request {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }

    fn read(stream: &TcpStream) -> Option<Self> {
        let mut reader = BufReader::new(stream);
        let head = Vec::from_iter(
            reader
                .by_ref()
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty()),
        );
        let headers: HashMap<_, String> = head
            .iter()
            .filter_map(|line| line.split_once(": "))
            .map(|(name, value)| (name.to_lowercase(), value.into()))
            .collect();
        let length = headers
            .get("content-length")
            .map_or(0, |length| length.parse().unwrap());
        let mut body = String::new();
        reader
            .take(length)
            .read_to_string(&mut body)
            .ok()
            // A client that was killed leaves a part.
            .filter(|_| body.len() as u64 == length)?;
        Some(Self {
            method: head.first()?.split(' ').next()?.into(),
            path: head.first()?.split(' ').nth(1)?.into(),
            headers,
            body,
            at: Instant::now(),
        })
    }
}

/// `status` may go on with headers, each after a line end.
pub fn response(status: &str, body: impl ToString) -> String {
    let body = body.to_string();
    format!(
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

/// Says whether it did.
pub fn hang_while(flag: &AtomicBool) -> bool {
    let is_hanging = flag.load(Ordering::SeqCst);
    while flag.load(Ordering::SeqCst) {
        thread::sleep(Duration::from_millis(10));
    }
    is_hanging
}

impl Peer {
    /// `answer` gives the whole response, or nothing to drop the connection.
    pub fn start<R: AsRef<[u8]>>(answer: impl Fn(&Request) -> R + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let peer = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            requests: Arc::default(),
        };
        let requests = Arc::clone(&peer.requests);
        let answer = Arc::new(answer);
        thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let requests = Arc::clone(&requests);
                let answer = Arc::clone(&answer);
                thread::spawn(move || {
                    let request = Request::read(&stream)?;
                    requests.lock().unwrap().push(request.clone());
                    stream.write_all(answer(&request).as_ref()).ok()
                });
            }
        });
        peer
    }

    /// Those whose path begins so.
    pub fn requests(&self, path: &str) -> Vec<Request> {
        self.requests
            .lock()
            .unwrap()
            .iter()
            .filter(|request| request.path.starts_with(path))
            .cloned()
            .collect()
    }

    #[track_caller]
    pub fn wait_for(&self, path: &str, count: usize) -> Vec<Request> {
        crate::harness::eventually(|| {
            Some(self.requests(path)).filter(|requests| requests.len() >= count)
        })
    }
}
