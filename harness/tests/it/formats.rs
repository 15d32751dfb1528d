//! What users store, and what their scripts read, stays as the first release made it.
//!
//! The fixtures are frozen. If a test here fails, mend the code and leave them alone.

use std::path::Path;

use serde_json::Value;

use crate::support::Folder;

/// A run with a label, a shard, a pairing, a forced route, external engines and failures, in `old`.
/// Its workload and its configuration lie beside it.
fn varied() -> Folder {
    let folder = Folder::new();
    folder.copy_fixture("format-1-varied", "old");
    folder
}

/// Asserts that `new` has all that `old` has. Its objects may have more.
#[track_caller]
fn assert_keeps(old: &Value, new: &Value) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                assert_keeps(value, new.get(key).unwrap_or_else(|| panic!("`{key}` is lost")));
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().zip(new).for_each(|(old, new)| assert_keeps(old, new));
        }
        _ => assert_eq!(old, new),
    }
}

fn manifest(folder: &Folder, run: &str) -> Value {
    serde_json::from_str(&folder.read(&format!("{run}/run.json"))).unwrap()
}

/// `merge` writes again all that it has read, so it shows whatever reading loses.
#[test]
fn a_run_of_the_first_release_opens_whole() {
    let folder = varied();
    folder.run("merge old --out new").exits(0);
    for file in ["samples.csv", "summary.csv"] {
        let rows = |run| serde_json::to_value(folder.csv(&format!("{run}/{file}"))).unwrap();
        assert_keeps(&rows("old"), &rows("new"));
    }
    let (mut old, new) = (manifest(&folder, "old"), manifest(&folder, "new"));
    assert!(new["pairing"].is_string());
    // A merge gives these two new values.
    old.as_object_mut().unwrap().retain(|key, _| key != "shard" && key != "pairing");
    assert_keeps(&old, &new);
}

#[test]
fn a_configuration_of_the_first_release_still_works() {
    let folder = varied();
    let line = "bench old/sum.rkt --config old/shiftbench.toml --engines mine,absent --samples 1";
    folder.run(&format!("{line} --out new")).exits(1);
    assert_eq!(folder.summary("new", "answer"), ["1", "", "2", "", "3", ""]);
    let statuses = ["ok", "skipped", "wrong", "skipped", "wrong", "skipped"];
    assert_eq!(folder.summary("new", "status"), statuses);
    assert_keeps(&manifest(&folder, "old")["engines"][1], &manifest(&folder, "new")["engines"][0]);
}

#[test]
fn some_names_are_left_to_users() {
    let listed = Folder::new().run("list engines --json").exits(0).json();
    for engine in listed["engines"].as_array().unwrap() {
        let name = engine["name"].as_str().unwrap();
        assert!(!name.starts_with("my") && name != "mine");
    }
}

#[test]
fn a_newer_format_is_refused_and_new_fields_and_columns_are_not() {
    let folder = varied();
    let before = folder.run("history old --json").exits(0).out;
    folder.edit_manifest("old", |plan| {
        let objects = ["", "/build", "/settings", "/shard", "/machines/0", "/engines/0"];
        for object in objects.into_iter().chain(["/workloads/0", "/cells/0"]) {
            plan.pointer_mut(object).unwrap()["weather"] = "fine".into();
        }
    });
    let samples = folder.read("old/samples.csv");
    folder.write(
        "old/samples.csv",
        samples.lines().map(|row| format!("joules,{row}\n")).collect::<String>(),
    );
    assert_eq!(folder.run("history old --json").exits(0).out, before);

    folder.write("old/run.json", r#"{"format": 2, "anything": "else"}"#);
    for command in ["history old", "report old", "merge old --out new", "bench --resume --out old"]
    {
        folder.run(command).exits(2).says("format 2, newer").says("upgrade");
    }
}

fn manual(page: &str) -> String {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    std::fs::read_to_string(docs.join(page)).unwrap()
}

/// The keys of the objects in a value, at any depth.
fn keys(value: &Value) -> Vec<&str> {
    match value {
        Value::Object(object) => {
            // The keys of `rules` are an engine's own.
            let inner = object.iter().filter(|(key, _)| *key != "rules");
            let inner = inner.flat_map(|(_, value)| keys(value));
            object.keys().map(String::as_str).chain(inner).collect()
        }
        Value::Array(items) => items.iter().flat_map(keys).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn the_manual_names_every_field_and_column() {
    let folder = varied();
    folder.run("merge old --out new").exits(0);
    let rows = ["samples", "summary", "growth"].map(|file| folder.csv(&format!("new/{file}.csv")));
    let written = serde_json::json!([manifest(&folder, "old"), manifest(&folder, "new"), rows]);
    let text = manual("results.md") + &manual("benchmarking.md");
    for key in keys(&written) {
        assert!(text.contains(&format!("`{key}`")), "the manual lacks `{key}`");
    }
}

#[test]
fn json_has_the_keys_that_the_manual_lists() {
    let folder = varied();
    folder.write("a.term", "#calculus lambda-mu\n\\x. \\y. x");
    folder.write("b.term", "#calculus lambda-mu\n\\x. \\y. y");
    let text = manual("results.md");
    let section = text.split("## JSON for scripts").nth(1).unwrap().split("\n## ").next().unwrap();
    for line in [
        "run -e 1 --engine dollar",
        "check -e 1 --engines dollar,kam",
        "list",
        "bench queens --engines dollar --sizes 1 --samples 0",
        "compare old old",
        "history old",
        "profile queens --size 1",
        "trace a.term",
        "translate a.term --to scl",
        "normalize a.term",
        "type a.term",
        "equal a.term b.term",
        "separate a.term b.term",
        "papers tk-2.1-a",
    ] {
        let command = line.split(' ').next().unwrap();
        let row = section.lines().find(|row| row.starts_with(&format!("| `{command}` |"))).unwrap();
        let mut listed: Vec<&str> =
            row.split('|').nth(2).unwrap().split('`').skip(1).step_by(2).collect();
        listed.sort_unstable();
        let printed = folder.run(&format!("{line} --json")).json();
        let mut found: Vec<&String> = printed.as_object().unwrap().keys().collect();
        found.sort();
        assert_eq!(found, listed, "{command}");
    }
}
