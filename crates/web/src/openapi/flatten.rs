//! Writes out the schemas of structs that have flattened fields.
//!
//! utoipa writes such a field as a part of an `allOf`, just as it would stand alone. There, a part that
//! refuses unknown fields would refuse its neighbours', and an optional one is absent and never null.
//! Generators also give up on a part that is itself a choice. So each `allOf` becomes one plain object,
//! or a `oneOf` of them.

use serde_json::{Map, Value, json};

#[derive(Clone, Default)]
struct Object {
    properties: Map<String, Value>,
    required: Vec<Value>,
}

pub(super) fn all(node: &mut Value, schemas: &Value) {
    if node.get("allOf").is_some() {
        let objects = objects_of(node, schemas).into_iter();
        let mut objects: Vec<_> = objects.map(Object::into_schema).collect();
        let mut merged = if objects.len() == 1 {
            objects.remove(0)
        } else {
            json!({"oneOf": objects})
        };
        if let Some(description) = node.get("description") {
            merged["description"] = description.clone();
        }
        *node = merged;
    }
    match node {
        Value::Array(items) => items.iter_mut().for_each(|item| all(item, schemas)),
        Value::Object(fields) => fields.values_mut().for_each(|field| all(field, schemas)),
        _ => {}
    }
}

/// The objects of which a value of this schema is one.
fn objects_of(schema: &Value, schemas: &Value) -> Vec<Object> {
    if let Some(name) = schema["$ref"]
        .as_str()
        .and_then(|reference| reference.rsplit('/').next())
    {
        return objects_of(&schemas[name], schemas);
    }
    if let Some(parts) = schema["allOf"].as_array() {
        return parts.iter().fold(vec![Object::default()], |objects, part| {
            let choices = objects_of(part, schemas);
            objects
                .iter()
                .flat_map(|object| choices.iter().map(|choice| object.with(choice)))
                .collect()
        });
    }
    if let Some(choices) = schema["oneOf"].as_array() {
        let is_null = |choice: &Value| choice["type"] == "null";
        let others = choices.iter().filter(|choice| !is_null(choice));
        let mut objects = Vec::from_iter(others.flat_map(|choice| objects_of(choice, schemas)));
        if choices.iter().any(is_null) {
            for object in &mut objects {
                object.required.clear();
            }
        }
        return objects;
    }
    vec![Object {
        properties: schema["properties"]
            .as_object()
            .cloned()
            .unwrap_or_default(),
        required: schema["required"].as_array().cloned().unwrap_or_default(),
    }]
}

impl Object {
    fn with(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.properties.extend(other.properties.clone());
        let is_new = |name: &&Value| !self.required.contains(name);
        let also_required = other.required.iter().filter(is_new);
        both.required.extend(also_required.cloned());
        both
    }

    fn into_schema(self) -> Value {
        json!({"type": "object", "properties": self.properties, "required": self.required})
    }
}
