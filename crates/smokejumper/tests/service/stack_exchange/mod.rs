//! Stack Exchange, against stand-ins for its websockets, its API and its chat.

mod api;
mod chat;
mod chat_server;
mod feed;
mod flagging;
mod lookup;
mod sockets;

use std::collections::HashMap;

use crate::peer::Request;

/// The path, and the fields of the query and the form.
fn parts(request: &Request) -> (&str, HashMap<String, String>) {
    let (path, query) = request.path.split_once('?').unwrap_or((&request.path, ""));
    (
        path,
        serde_urlencoded::from_str(&format!("{query}&{}", request.body)).unwrap(),
    )
}

fn field(request: &Request, name: &str) -> String {
    parts(request).1.remove(name).unwrap_or_default()
}
