//! What guards the dashboard. What it shows is tested in a browser, in `e2e/`.

use crate::harness::{ADMIN, Reply, Server};

fn send(server: &Server, method: &str, path: &str, header: &str, body: &str) -> Reply {
    Reply::after(
        server.begin(
            method,
            path,
            "",
            &format!("{header}\r\nContent-Length: {}", body.len()),
        ),
        body,
    )
}

fn between<'a>(text: &'a str, start: &str, end: char) -> &'a str {
    text.split_once(start)
        .expect(text)
        .1
        .split(end)
        .next()
        .unwrap()
}

#[test]
fn the_cookie_opens_pages_and_opens_the_api_only_with_its_proof() {
    let server = Server::with(ADMIN, "[serve]\npublic-url = 'https://spam.example'");
    assert_eq!(
        between(&server.send("GET", "/log", "", "").text, "location: ", '\r'),
        "/sign-in?next=%2Flog"
    );
    let sign_in = |header, token: &str| {
        send(
            &server,
            "POST",
            "/sign-in",
            header,
            &format!("token={token}&next=//elsewhere.example"),
        )
    };
    assert_eq!(sign_in("Sec-Fetch-Site: cross-site", ADMIN).status, 403);
    assert_eq!(
        sign_in("Origin: https://elsewhere.example", ADMIN).status,
        403
    );
    assert_eq!(
        sign_in(
            "Sec-Fetch-Site: same-origin",
            &server.site_token("a.example")
        )
        .status,
        403
    );
    let entered = sign_in("Sec-Fetch-Site: same-origin", &server.token("reviewer")).text;
    assert!(
        entered.contains("HttpOnly; SameSite=Lax; Secure") && entered.contains("location: /\r")
    );

    let cookie = format!("Cookie: {}", between(&entered, "set-cookie: ", ';'));
    let page = send(&server, "GET", "/log", &cookie, "").text;
    let policy = between(&page, "content-security-policy: ", '\r');
    assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe-"));
    for path in [
        "/start",
        "/settings/users",
        "/settings/sites",
        "/settings/rooms",
    ] {
        assert_eq!(
            send(&server, "GET", path, &cookie, "").status,
            403,
            "{path}"
        );
    }
    for (proof, status) in [
        ("", 401),
        ("wrong", 401),
        (between(&page, "\"csrf-token\" content=\"", '"'), 200),
    ] {
        let headers = format!("{cookie}\r\nX-CSRF-Token: {proof}");
        assert_eq!(
            send(
                &server,
                "POST",
                "/api/v1/commands",
                &headers,
                r#"{"text": "help"}"#
            )
            .status,
            status
        );
    }
}
