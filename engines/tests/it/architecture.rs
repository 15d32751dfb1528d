//! The invariants of docs/architecture.md, checked on the source.

use std::fs;
use std::path::{Path, PathBuf};

/// The Rust files at or under `path`, each with its code up to its unit tests, less the comments.
fn code_under(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| code_under(&entry.unwrap().path()))
            .collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") || path.ends_with("tests.rs") {
        return Vec::new();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text
        .lines()
        .take_while(|line| *line != "mod tests {")
        .filter(|line| !line.trim_start().starts_with("//"));
    vec![(path.to_owned(), lines.collect::<Vec<_>>().join("\n"))]
}

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Whether `code` has a path through `module`, such as `module::Item`, or imports it by name.
fn mentions(code: &str, module: &str) -> bool {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    code.match_indices(module).any(|(at, _)| {
        let (before, after) = (&code[..at], &code[at + module.len()..]);
        !before.ends_with(is_name)
            && !after.starts_with(is_name)
            && (after.starts_with("::") || before.ends_with("engine::"))
    })
}

#[test]
fn no_engine_imports_another_or_the_registry_or_the_theory() {
    let folder = source().join("engine");
    let owner = |file: &Path| {
        Path::new(file.strip_prefix(&folder).unwrap().iter().next().unwrap())
            .file_stem()
            .unwrap()
            .to_str()
            .unwrap()
            .to_owned()
    };
    let files = code_under(&folder);
    let modules: Vec<String> = files.iter().map(|(file, _)| owner(file)).collect();
    assert!(
        modules.contains(&"kam".to_owned())
            && mentions("use super::kam::State;", "kam")
            && !mentions("Term::dollar(e)", "dollar")
    );
    for (file, code) in &files {
        for other in modules
            .iter()
            .map(String::as_str)
            .chain(["theory"])
            .filter(|other| *other != owner(file))
        {
            // An engine may have a part of its own with that name, as `jit` has `cps`.
            let is_own = folder.join(owner(file)).join(format!("{other}.rs")).exists();
            let uses = if is_own {
                code.contains(&format!("engine::{other}"))
            } else {
                mentions(code, other)
            };
            assert!(!uses, "{} uses {other}", file.display());
        }
        assert!(
            !code.contains("engines()") && !code.contains("engine::reducts"),
            "{} can reach another engine",
            file.display()
        );
    }
}

#[test]
fn the_library_has_no_files_clocks_or_threads() {
    for (file, code) in code_under(&source()) {
        for module in ["std::fs", "std::time", "std::thread", "std::env", "std::process"] {
            assert!(!code.contains(module), "{} uses {module}", file.display());
        }
    }
}
