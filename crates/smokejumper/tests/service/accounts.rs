//! Links, passwords and tokens.

use serde_json::json;

use crate::harness::Server;

#[test]
fn the_first_admin_joins_once_stays_an_admin_and_leaves_no_secret_in_the_log() {
    let server = Server::with("", "");
    let link = server.greeting[server.greeting.find("/join/").unwrap()..]
        .lines()
        .next()
        .unwrap()
        .to_owned();
    assert_eq!(server.send("GET", &link, "", "").status, 200);
    let refused = server.send(
        "POST",
        &link,
        "",
        "name=%22%3E%3Cb%3E&password=first-password",
    );
    assert!(refused.status == 400 && !refused.text.contains("<b>"));
    let join = || {
        server
            .send("POST", &link, "", "name=Ann&password=first-password")
            .status
    };
    assert_eq!([join(), join()], [303, 404]);

    let sign_in = || {
        server.api(
            "POST",
            "/session",
            "",
            json!({"name": "ann", "password": "first-password"}),
        )
    };
    let old = sign_in().token();
    let new = server
        .api(
            "PUT",
            "/me/password",
            &old,
            json!({"current": "first-password", "new": "second-password"}),
        )
        .token();
    assert_eq!(
        [
            sign_in().status,
            server.api("GET", "/me", &old, json!({})).status
        ],
        [401, 401]
    );
    assert_eq!(
        server
            .api("PATCH", "/users/ann", &new, json!({"disabled": true}))
            .error(),
        (422, "last_admin")
    );
    let lesser = server
        .api(
            "POST",
            "/tokens",
            &new,
            json!({"name": "a", "role": "reviewer"}),
        )
        .token();
    assert_eq!(
        server
            .api(
                "POST",
                "/tokens",
                &lesser,
                json!({"name": "b", "role": "admin"})
            )
            .status,
        403
    );
    assert_eq!(
        [(); 2].map(|()| server.api("DELETE", "/session", &new, json!({})).status),
        [204, 401]
    );

    let log = server.log();
    assert!(
        log.contains("/api/v1/session")
            && ["sj_", "sji_", "-password"]
                .iter()
                .all(|secret| !log.contains(secret))
    );
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_store_named_it_is_in_the_data_folder_of_the_user() {
    let home = tempfile::tempdir().unwrap();
    let named = home.path().join("named");
    for (variable, folder) in [
        (named.to_str().unwrap(), "named"),
        ("relative", ".local/share"),
    ] {
        let output = std::process::Command::new(env!("CARGO_BIN_EXE_smokejumper"))
            .args(["site", "add", "a.example"])
            .current_dir(&home)
            .env_clear()
            .envs([
                ("HOME", home.path().to_str().unwrap()),
                ("XDG_DATA_HOME", variable),
            ])
            .output();
        assert!(
            home.path()
                .join(folder)
                .join("smokejumper/smokejumper.sqlite")
                .exists(),
            "{output:?}"
        );
    }
}
