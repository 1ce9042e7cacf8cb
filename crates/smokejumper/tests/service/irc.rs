//! Rooms on IRC: against ngIRCd, and against a script for what ngIRCd lacks.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::harness::{Server, eventually};
use crate::relay::Relay;

struct Client(BufReader<TcpStream>);

impl Client {
    fn on(stream: TcpStream) -> Self {
        stream
            .set_read_timeout(Some(Duration::from_secs(90)))
            .unwrap();
        Self(BufReader::new(stream))
    }

    fn connect(port: u16, lines: &str, until: &str) -> Self {
        let mut client = Self::on(eventually(|| TcpStream::connect(("127.0.0.1", port)).ok()));
        client.send(lines);
        client.expect(until);
        client
    }

    fn user(port: u16, nick: &str) -> Self {
        Self::connect(
            port,
            &format!("NICK {nick}\nUSER {nick} 0 * :A\nJOIN #spam"),
            " 366 ",
        )
    }

    fn send(&mut self, lines: &str) {
        self.0
            .get_mut()
            .write_all(format!("{}\r\n", lines.replace('\n', "\r\n")).as_bytes())
            .unwrap();
    }

    /// Skips to the next line that has `text`.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        let mut skipped = String::new();
        loop {
            let mut line = String::new();
            assert!(
                self.0.read_line(&mut line).is_ok_and(|len| len > 0),
                "no `{text}` in:\n{skipped}"
            );
            if line.contains(text) {
                return line;
            }
            skipped += &line;
        }
    }
}

struct Ngircd(Child);

impl Ngircd {
    fn start(folder: &Path) -> Self {
        let mut command = Command::new("/usr/sbin/ngircd");
        Self(
            command
                .arg("--nodaemon")
                .arg("--config")
                .arg(folder.join("conf"))
                .stdout(Stdio::null())
                .spawn()
                .expect("ngircd is installed"),
        )
    }
}

impl Drop for Ngircd {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Gives the plain port, the TLS port and the certificate.
fn configure(folder: &Path) -> (u16, u16, String) {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [plain, tls] = listeners
        .each_ref()
        .map(|listener| listener.local_addr().unwrap().port());
    let arguments = "req -x509 -newkey rsa:2048 -nodes -keyout key -out certificate -subj /CN=test \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    assert!(
        Command::new("openssl")
            .args(arguments.split(' '))
            .current_dir(folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    let path = folder.display();
    let conf = format!(
        "[Global]\nName = irc.test\nInfo = test\nListen = 127.0.0.1\nPorts = {plain}\nMotdPhrase = hello\n\
         [Limits]\nMaxConnectionsIP = 0\nMaxPenaltyTime = 0\n[Options]\nDNS = no\nIdent = no\nPAM = no\nIncludeDir =\n\
         [SSL]\nCertFile = {path}/certificate\nKeyFile = {path}/key\nPorts = {tls}\n\
         [Server]\nName = services.test\nMyPassword = link\nPeerPassword = link\n"
    );
    fs::write(folder.join("conf"), conf).unwrap();
    (
        plain,
        tls,
        fs::read_to_string(folder.join("certificate")).unwrap(),
    )
}

fn add_room(server: &Server, place: Value, secrets: Value) {
    server.admin("POST", "/users", json!({"name": "Ann", "role": "manager"}));
    let settings = json!({"place": place, "wants": {"main": true}, "commands": true, "members": {"ann": "Ann"}});
    server.admin(
        "PUT",
        "/rooms/spam",
        json!({"settings": settings, "secrets": secrets}),
    );
}

fn submit(server: &Server, title: &str) {
    server.admin(
        "POST",
        "/posts",
        json!({"title": title, "body": "https://shop.example/buy-viagra"}),
    );
}

#[test]
#[ignore = "needs ngircd and openssl"]
fn a_room_on_ngircd_works_both_ways_and_outlives_a_restart() {
    let server = Server::start();
    let folder = tempfile::tempdir().unwrap();
    let (plain, tls, certificate) = configure(folder.path());
    let ngircd = Ngircd::start(folder.path());
    let mut holder = Client::user(plain, "annie");
    let mut impostor = Client::user(plain, "ann");
    // Only a linked server can say whose account a nick is signed in to.
    let mut services = Client::connect(
        plain,
        "PASS link 0210-IRC+ test|1:M\nSERVER services.test 1 :Services",
        "NJOIN",
    );
    services.send(":services.test METADATA annie accountname :ann");
    let relay = Relay::to(tls);
    add_room(
        &server,
        json!({"kind": "irc", "server": format!("127.0.0.1:{}", relay.port), "certificate": certificate, "nick": "bot", "channel": "#spam"}),
        json!({}),
    );

    submit(&server, "Hello\r\nPART #spam :gone");
    assert!(
        holder
            .expect("Report #1")
            .contains("\"Hello PART #spam :gone\"")
    );
    impostor.send("PRIVMSG #spam :#1 fp");
    holder.expect("ann: Refused: you are not privileged");
    holder.send("PRIVMSG #spam :bot: tp");
    holder.expect("annie: Recorded tp on #1");
    let feedback = server.admin("GET", "/reports/1", json!({}))["feedback"].clone();
    assert_eq!(
        (feedback.as_array().unwrap().len(), &feedback[0]["by"]),
        (1, &json!("Ann"))
    );
    holder.send("PRIVMSG #spam :!!/watch zorblax");
    holder.expect("Added `zorblax`");
    assert_eq!(
        server.admin("POST", "/scan", json!({"body": "Try zorblax now"}))["verdict"],
        "suspect"
    );

    // The bot stays out until the reader is in the channel.
    relay.cut();
    drop(ngircd);
    ["Second", "Third"]
        .iter()
        .for_each(|title| submit(&server, title));
    let _ngircd = Ngircd::start(folder.path());
    let mut reader = Client::user(plain, "annie");
    relay.mend();
    assert!(
        reader.expect("Report #").contains("Second") && reader.expect("Report #").contains("Third")
    );
}

#[test]
fn it_signs_in_by_sasl_trusts_account_tags_and_repeats_what_was_not_confirmed() {
    let server = Server::start();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let place = json!({"kind": "irc", "server": listener.local_addr().unwrap(), "plaintext": true, "nick": "bot", "account": "bot", "channel": "#spam"});
    add_room(&server, place, json!({"password": "pw"}));
    submit(&server, "First");
    let accept = || {
        let mut bot = Client::on(listener.accept().unwrap().0);
        for (heard, answer) in [
            (
                "USER",
                ":s CAP * LS * :account-tag\n:s CAP * LS :sasl=PLAIN",
            ),
            (
                "CAP REQ :account-tag sasl",
                ":s CAP * ACK :account-tag sasl",
            ),
            ("AUTHENTICATE PLAIN", "AUTHENTICATE +"),
            ("AUTHENTICATE AGJvdABwdw==", ":s 903 bot :Signed in"),
            ("CAP END", ":s 001 bot :Welcome"),
            ("JOIN #spam", ":bot!b@h JOIN #spam"),
            ("Report #1", "PING :there"),
        ] {
            bot.expect(heard);
            bot.send(answer);
        }
        bot
    };
    drop(accept());
    let mut bot = accept();
    let ping = bot.expect("PING :m");
    bot.send(&format!(
        "{}\n@account=ann :guest!g@h PRIVMSG #spam :sd fp",
        ping.trim().replace("PING", ":s PONG s")
    ));
    bot.expect("guest: Recorded fp on #1");
}

fn room_state(server: &Server) -> Value {
    server.admin("GET", "/rooms", json!({}))["items"][0].clone()
}

#[test]
#[ignore = "needs ngircd and openssl"]
fn a_channel_with_a_key_is_joined_and_loses_nothing_while_it_is_moderated() {
    let server = Server::start();
    let folder = tempfile::tempdir().unwrap();
    let (plain, tls, certificate) = configure(folder.path());
    let _ngircd = Ngircd::start(folder.path());
    let mut operator = Client::user(plain, "annie");
    operator.send("MODE #spam +mk sesame");
    operator.expect("+mk");
    let place = json!({"kind": "irc", "server": format!("127.0.0.1:{tls}"), "certificate": certificate, "nick": "bot", "channel": "#spam"});
    add_room(&server, place, json!({}));
    let complains_of = |words| {
        eventually(|| {
            room_state(&server)["last_error"]
                .as_str()?
                .contains(words)
                .then_some(())
        })
    };
    complains_of("+k");

    let settings = room_state(&server)["settings"].clone();
    server.admin(
        "PUT",
        "/rooms/spam",
        json!({"settings": settings, "secrets": {"channel_key": "sesame"}}),
    );
    operator.expect("JOIN");
    submit(&server, "First");
    complains_of("Cannot send");
    operator.send("MODE #spam +v bot");
    assert!(operator.expect("PRIVMSG").contains("First"));
    assert!(
        !room_state(&server).to_string().contains("sesame") && !server.log().contains("sesame")
    );
}

#[test]
fn a_message_outlasts_a_moderated_channel_whenever_the_voice_comes() {
    let refusal = ":s 404 bot #spam :Cannot send to channel (+m)";
    let voice = ":op!o@h MODE #spam +v bot";
    let answers_to_the_notice = [
        format!("{refusal}\nPONG\n{voice}"),
        format!("{refusal}\n{voice}\nPONG"),
        format!("{voice}\nPONG"),
    ];
    let run = |to_the_notice: &str| {
        let server = Server::start();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let place = json!({"kind": "irc", "server": listener.local_addr().unwrap(), "plaintext": true, "nick": "bot", "channel": "#spam"});
        add_room(&server, place, json!({}));
        submit(&server, "First");
        let mut bot = Client::on(listener.accept().unwrap().0);
        bot.send(":s 001 bot :Welcome");
        bot.expect("JOIN");
        bot.send(":bot!b@h JOIN #spam");
        let refused = format!("{refusal}\nPONG");
        for (heard, answer) in [
            ("First", &*refused),
            ("First", &refused),
            ("on the dashboard", to_the_notice),
        ] {
            bot.expect(heard);
            let pong = bot.expect("PING :m").trim().replace("PING", ":s PONG s");
            bot.send(&answer.replace("PONG", &pong));
        }
        submit(&server, "Second");
        let next = bot.expect("PRIVMSG");
        assert!(next.contains("First"), "{to_the_notice}: {next}");
    };
    // Side by side, since each spends seconds in the bot's pauses.
    std::thread::scope(|scope| {
        for answer in &answers_to_the_notice {
            scope.spawn(|| run(answer));
        }
    });
}

/// ngIRCd filters no words. These are the answers of servers that do.
#[test]
fn a_line_that_is_refused_for_its_content_blocks_no_other() {
    let refusals = [
        ":s 404 bot #spam :Cannot send to channel (your message contained a banned phrase)",
        ":s 936 bot #spam Rude :Your message contained a censored word, and was blocked",
        "ERROR :Closing link (spam)",
    ];
    for refusal in refusals {
        let server = Server::start();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let place = json!({"kind": "irc", "server": listener.local_addr().unwrap(), "plaintext": true, "nick": "bot", "channel": "#spam"});
        add_room(&server, place, json!({}));
        ["Rude", "Second"]
            .iter()
            .for_each(|title| submit(&server, title));
        let mut delivered: Vec<String> = Vec::new();
        'serving: for stream in listener.incoming() {
            let mut bot = Client::on(stream.unwrap());
            bot.send(":s 001 bot :Welcome");
            loop {
                let line = bot.expect("");
                match line.trim().split_once(' ') {
                    Some(("JOIN", _)) => bot.send(":bot!b@h JOIN #spam"),
                    Some(("PING", token)) => bot.send(&format!(":s PONG s {token}")),
                    Some(("PRIVMSG", text)) if text.contains("Rude") => bot.send(refusal),
                    Some(("PRIVMSG", text)) => delivered.push(text.into()),
                    _ => {}
                }
                if delivered.len() == 2 {
                    break 'serving;
                } else if line.contains("Rude") && refusal.starts_with("ERROR") {
                    // Until the bot hangs up, so that it reads the error and not a reset.
                    let _ = std::io::copy(&mut bot.0, &mut std::io::sink());
                    break;
                }
            }
        }
        assert!(
            delivered[0].contains("Report #1 is on the dashboard"),
            "{refusal}: {delivered:?}"
        );
        assert!(delivered[1].contains("Second"), "{refusal}: {delivered:?}");
    }
}
