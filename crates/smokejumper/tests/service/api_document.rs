//! That the OpenAPI document says what the routes do. `.ci/fuzz-api` holds it to real answers.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::harness::{ADMIN, Server};

fn document() -> Value {
    Server::start().admin("GET", "/openapi.json", json!({}))
}

fn resolved<'a>(document: &'a Value, node: &'a Value) -> &'a Value {
    node["$ref"].as_str().map_or(node, |reference| {
        document.pointer(&reference[1..]).expect(reference)
    })
}

fn descendants(node: &Value) -> Vec<&Value> {
    let children = node
        .as_object()
        .into_iter()
        .flat_map(|fields| fields.values());
    children
        .chain(node.as_array().into_iter().flatten())
        .flat_map(descendants)
        .chain([node])
        .collect()
}

#[test]
fn every_route_may_ask_to_be_tried_later_and_names_its_other_errors() {
    let document = document();
    for item in document["paths"].as_object().unwrap().values() {
        for operation in item.as_object().unwrap().values() {
            let id = &operation["operationId"];
            let responses = &operation["responses"];
            assert_eq!(
                resolved(&document, &responses["503"])["headers"]["Retry-After"]["required"],
                true,
                "{id}"
            );
            assert!(responses["default"].is_null(), "{id}");
        }
    }
}

#[test]
fn every_reference_leads_somewhere_and_flattened_parts_are_written_out() {
    let document = document();
    let nodes = Vec::from_iter(
        descendants(&document)
            .into_iter()
            .map(|node| resolved(&document, node)),
    );
    assert!(nodes.iter().all(|node| node["allOf"].is_null()));
    let site = &document["components"]["schemas"]["Site"];
    assert!(
        site["properties"]["host"].is_object() && site["properties"]["threshold"].is_object(),
        "{site}"
    );
    assert!(site["additionalProperties"].is_null(), "{site}");
}

#[test]
fn no_time_is_kept_that_rfc_3339_cannot_write() {
    let server = Server::start();
    for (time, is_kept) in [
        ("0000-01-01T00:00:00Z", true),
        ("-000001-12-31T23:59:59Z", false),
    ] {
        let report = server.admin(
            "POST",
            "/reports",
            json!({"post": {"body": time, "created_at": time}}),
        );
        assert_eq!(
            report["post"]["created_at"].as_str(),
            is_kept.then_some(time)
        );
        let deletion = json!({"id": report["post"]["id"], "deleted_at": time});
        let status = server
            .api("POST", "/posts/deletions", ADMIN, deletion)
            .status;
        assert_eq!(status, if is_kept { 200 } else { 400 });
    }
}

/// The names under which the types in the sources at `path` would stand in the document.
fn schema_names(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|item| schema_names(&item.unwrap().path()))
            .collect();
    }
    let source = fs::read_to_string(path).unwrap();
    let name = |item: &str| {
        let starts =
            ["schema(as = ", "struct ", "enum "].map(|mark| Some(item.find(mark)? + mark.len()));
        let start = starts.into_iter().flatten().min().expect(item);
        String::from_iter(
            item[start..]
                .chars()
                .take_while(char::is_ascii_alphanumeric),
        )
    };
    source.split("ToSchema)").skip(1).map(name).collect()
}

/// utoipa keeps only one of two, and says nothing.
#[test]
fn no_two_schemas_have_one_name() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut seen = BTreeSet::new();
    let sources = std::fs::read_dir(crates)
        .unwrap()
        .map(|it| it.unwrap().path().join("src"));
    for name in sources.flat_map(|folder| schema_names(&folder)) {
        assert!(
            seen.insert(name.clone()),
            "rename one {name}, or give it `#[schema(as = …)]`"
        );
    }
    assert!(seen.contains("Post") && seen.contains("ConnectorKind"));
}

#[test]
fn operations_have_ids_of_their_own_and_describe_each_response() {
    let document = document();
    let mut ids = BTreeSet::new();
    for item in document["paths"].as_object().unwrap().values() {
        for operation in item.as_object().unwrap().values() {
            let id = operation["operationId"].as_str().unwrap();
            assert!(ids.insert(id), "{id}");
            for response in operation["responses"].as_object().unwrap().values() {
                assert!(
                    resolved(&document, response)["description"]
                        .as_str()
                        .is_some_and(|it| !it.is_empty()),
                    "{id}"
                );
            }
        }
    }
}
