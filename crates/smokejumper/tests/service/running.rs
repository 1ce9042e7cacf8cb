//! Errors, limits, metrics and stopping.

use serde_json::json;

use crate::harness::{ADMIN, Server};

#[test]
fn errors_and_limits_have_one_shape_and_are_counted() {
    let server = Server::with(ADMIN, "[serve]\nsign-ins-per-minute = 1");
    assert_eq!(
        server.send("GET", "/none", "", "").error(),
        (404, "not_found")
    );
    assert_eq!(
        server.send("PUT", "/healthz", "", "").error(),
        (405, "method_not_allowed")
    );
    assert_eq!(
        server.send("POST", "/api/v1/sites", ADMIN, "{").error(),
        (400, "bad_json")
    );
    assert_eq!(
        server
            .send("POST", "/api/v1/sites", ADMIN, &" ".repeat(7 << 20))
            .error(),
        (413, "too_large")
    );
    let [first, second] = [(); 2].map(|()| {
        server.api(
            "POST",
            "/session",
            "",
            json!({"name": "a", "password": "b"}),
        )
    });
    assert_eq!(
        [first.error(), second.error()],
        [(401, "unauthorized"), (429, "rate_limited")]
    );
    assert!(second.text.contains("retry-after: "));
    assert!(
        server
            .send("GET", "/metrics", ADMIN, "")
            .text
            .contains(r#"route="/api/v1/session",status="429"} 1"#)
    );
}

#[cfg(unix)]
#[test]
fn sigterm_answers_what_is_in_flight() {
    let mut server = Server::start();
    let mut stream = server.begin(
        "POST",
        "/api/v1/sites",
        ADMIN,
        "Expect: 100-continue\r\nContent-Length: 12",
    );
    std::io::Read::read_exact(&mut stream, &mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()])
        .unwrap();
    std::process::Command::new("sh")
        .args(["-c", &format!("kill {}", server.child.id())])
        .status()
        .unwrap();
    assert_eq!(
        crate::harness::Reply::after(stream, r#"{"host":"a"}"#).status,
        200
    );
    assert!(server.child.wait().unwrap().success());
}
