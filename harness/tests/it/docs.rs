//! The manual is true: each `console` block is run and compared, and each link leads somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|end| end == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// Whether the lines are as expected, where a line `...` stands for any lines.
fn matches(expected: &[&str], found: &[&str]) -> bool {
    match (expected, found) {
        (["...", rest @ ..], _) => {
            (0..=found.len()).any(|skipped| matches(rest, &found[skipped..]))
        }
        ([line, rest @ ..], [first, others @ ..]) => {
            line.trim_end() == first.trim_end() && matches(rest, others)
        }
        _ => expected.is_empty() && found.is_empty(),
    }
}

#[test]
fn dots_stand_for_any_lines_and_nothing_else_does() {
    assert!(matches(&["a", "...", "d"], &["a", "b", "c", "d"]));
    assert!(!matches(&["a", "...", "d"], &["a", "d", "e"]));
    assert!(!matches(&["a"], &["a", "b"]));
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let binary = Path::new(env!("CARGO_BIN_EXE_shiftbench")).parent().unwrap();
    let path = format!("{}:{}", binary.display(), std::env::var("PATH").unwrap());
    let (mut count, mut faults) = (0, String::new());
    for (page, text) in pages() {
        let blocks =
            text.split("```console").skip(1).filter_map(|block| block.split("\n```").next());
        for session in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let lines: Vec<&str> = session.trim_end().lines().collect();
            let script = format!("exec 2>&1; {}", lines[0]);
            let output = Command::new("sh")
                .args(["-c", &script])
                .env("PATH", &path)
                .current_dir(root())
                .output()
                .unwrap();
            let printed = String::from_utf8_lossy(&output.stdout);
            // Status 2 is bad usage, which `...` would hide; a page that means it shows the error.
            let misused = output.status.code().is_none_or(|code| code == 2 || code > 3)
                && !session.contains("error");
            if misused || !matches(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>()) {
                faults += &format!("\n{}:\n$ {}\n{printed}", page.display(), lines[0]);
            }
            count += 1;
        }
    }
    assert!(faults.is_empty() && count > 20, "{count} commands{faults}");
}

#[test]
fn every_link_and_module_exists() {
    for (page, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|link| link.split([')', '#']).next());
        for link in links.filter(|link| link.contains('.') && !link.contains([':', ' '])) {
            assert!(page.with_file_name(link).exists(), "{}: {link}", page.display());
        }
    }
    let map = fs::read_to_string(root().join("docs/papers.md")).unwrap();
    let rows = map.lines().filter(|line| line.starts_with('|'));
    for module in rows
        .flat_map(|row| row.split('`').skip(1).step_by(2))
        .filter(|name| name.contains(['.', '/']))
    {
        assert!(root().join("engines/src").join(module).exists(), "{module}");
    }
}
