//! The API takes the JSON that `scan` takes.

use std::io::Write;

use crate::harness::{ADMIN, Reply, Server};

fn post(server: &Server, path: &str, body: &[u8]) -> Reply {
    let mut stream = server.begin(
        "POST",
        &format!("/api/v1{path}"),
        ADMIN,
        &format!("Content-Length: {}", body.len()),
    );
    stream.write_all(body).unwrap();
    Reply::after(stream, "")
}

#[test]
fn every_route_for_posts_takes_marks_half_emoji_and_other_names() {
    let server = Server::start();
    let posts = [
        r#"{"body": "https://shop.example/buy-viagra \ud83d", "score": NaN}"#,
        r#"{"Text": "Nice post", "author_url": "https://shop.example/buy-viagra"}"#,
    ];
    let encodings: [fn(String) -> Vec<u8>; 3] = [
        String::into_bytes,
        |json| format!("\u{feff}{json}").into_bytes(),
        |json| {
            format!("\u{feff}{json}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
    ];
    for (json, encode) in posts
        .into_iter()
        .flat_map(|json| encodings.map(|encode| (json, encode)))
    {
        for path in ["/scan", "/posts"] {
            let reply = post(&server, path, &encode(json.into()));
            assert_eq!(
                reply.json["verdict"], "spam",
                "{path} {json}: {}",
                reply.text
            );
        }
        let reply = post(&server, "/posts/batch", &encode(format!("[{json}]")));
        assert_eq!(
            reply.json["items"][0]["verdict"], "spam",
            "{json}: {}",
            reply.text
        );
    }
    assert_eq!(
        post(&server, "/scan", b"\xef\xbb\xbf{\"body\": ").error(),
        (400, "bad_json")
    );
    assert!(
        post(
            &server,
            "/sites",
            "\u{feff}{\"host\": \"a.example\"}".as_bytes()
        )
        .status
            < 300
    );
}
