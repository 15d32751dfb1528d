//! The manual is true: each `console` block is run and compared, each `sh` block is run at a small
//! size, and each link leads somewhere.

mod stage;

use std::fs;
use std::path::{Path, PathBuf};

use stage::Stage;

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

/// The blocks of a page whose fence names `language`.
fn blocks<'t>(text: &'t str, language: &str) -> Vec<&'t str> {
    let fence = format!("```{language}\n");
    text.split(&fence).skip(1).filter_map(|block| block.split("```").next()).collect()
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let (mut count, mut faults) = (0, String::new());
    for (page, text) in pages() {
        let stage = Stage::new(&text);
        for block in blocks(&text, "console") {
            for session in format!("\n{block}").split("\n$ ").skip(1) {
                let lines: Vec<&str> = session.trim_end().lines().collect();
                let (status, printed) = stage.run(lines[0]);
                // Status 2 is bad usage, which `...` would hide; a page that means it shows the error.
                let misused =
                    status.is_none_or(|code| code == 2 || code > 3) && !session.contains("error");
                let found: Vec<&str> = printed.trim_end().lines().collect();
                if misused || !matches(&lines[1..], &found) {
                    faults += &format!("\n{}:\n$ {}\n{printed}", page.display(), lines[0]);
                }
                count += 1;
            }
        }
    }
    assert!(faults.is_empty() && count > 20, "{count} commands{faults}");
}

/// Whether a line builds, tests or measures the checkout itself, which a test cannot do from within.
fn is_for_the_checkout(line: &str) -> bool {
    let mut words = line.split_whitespace().skip_while(|word| word.contains('='));
    words.next().is_some_and(|program| {
        program == "cargo" || program.starts_with("ci/") && root().join(program).exists()
    })
}

#[test]
#[ignore = "starts some twenty benchmarks; CI runs it"]
fn every_longer_command_succeeds_at_a_small_size() {
    let (mut count, mut faults) = (0, String::new());
    for (page, text) in pages() {
        for block in blocks(&text, "sh") {
            let block = block.replace("cargo run --release --", "shiftbench");
            let lines: Vec<&str> =
                block.lines().filter(|line| !is_for_the_checkout(line)).collect();
            if lines.iter().all(|line| line.is_empty()) {
                continue;
            }
            if block.starts_with("parallel") && !crate::support::installed("parallel") {
                continue;
            }
            let (status, printed) = Stage::new(&text).in_miniature().run(&lines.join("\n"));
            if status != Some(0) {
                faults += &format!("\n{}:\n{block}{printed}", page.display());
            }
            count += 1;
        }
    }
    assert!(faults.is_empty() && count > 8, "{count} blocks{faults}");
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
