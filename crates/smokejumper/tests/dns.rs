//! Runs the binary with DNS lists, against a server on loopback.

#[path = "../../connect/tests/server/mod.rs"]
mod server;

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use server::Server;
use tempfile::TempDir;

#[test]
fn dns_lists_are_silent_without_a_resolver_and_hit_with_one() {
    let server = Server::start();
    let folder = TempDir::new().unwrap();
    let write = |name, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let hosts = [
        "www.shop.test",
        "gone.test",
        "broken.test",
        "broken.ours.test",
    ];
    write(
        "posts.jsonl",
        &hosts
            .map(|host| format!("{}\n", json!({"body": format!("http://{host}/")})))
            .concat(),
    );
    write("my_nses.yml", "items:\n- ns: park.test.");
    write("watched_asns.yml", "items:\n- asn: '64497'");
    let config = "rules = ['my_nses.yml', 'watched_asns.yml']\nas-written = true\n[dns]\n\
                  timeout-ms = 60000\nasn-zone = 'asn.test'\nexempt-hosts = ['ours.test']\n";
    write("off.toml", config);
    write(
        "on.toml",
        &format!("{config}resolver = '{}'", server.address),
    );
    let run = |args: &str| -> Vec<Value> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_smokejumper"));
        let output = command
            .args(args.split(' '))
            .current_dir(folder.path())
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        serde_json::Deserializer::from_slice(&output.stdout)
            .into_iter()
            .map(Result::unwrap)
            .collect()
    };
    let verdicts =
        |results: &[Value]| Vec::from_iter(results.iter().map(|result| result["verdict"].clone()));

    assert_eq!(
        verdicts(&run("scan --config off.toml -f jsonl posts.jsonl")),
        ["clean"; 4]
    );
    assert_eq!(server.asked(), [""; 0]);

    let results = run("scan --config on.toml -f jsonl posts.jsonl");
    let reasons = json!([
        "bad NS for domain in body",
        "potentially bad ASN for hostname in body"
    ]);
    assert_eq!(verdicts(&results), ["spam", "clean", "suspect", "clean"]);
    assert_eq!(results[0]["reasons"], reasons);
    assert_eq!(
        results[2]["incomplete"][0]["cause"],
        "the DNS look-up of NS for broken.test failed: Server Failure"
    );

    let tested = run(&format!(
        "test --config off.toml -f json --resolver {} http://www.shop.test",
        server.address
    ));
    assert_eq!(tested[0]["reasons"], reasons);
}
