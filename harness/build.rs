//! Records how the binary was built, so that a run can say which figures are comparable.

use std::env;
use std::path::Path;
use std::process::Command;

/// The files, from this crate's folder, that go into the binary.
const SOURCES: [&str; 5] =
    ["src", "../engines/src", "../workloads/src", "../Cargo.toml", "../Cargo.lock"];

fn main() {
    let variable = |name: &str| env::var(name).unwrap_or_default();
    let toolchain = output(&variable("RUSTC"), &["--version"]).unwrap_or_default();
    println!("cargo::rustc-env=SHIFTBENCH_TOOLCHAIN={toolchain}");
    println!("cargo::rustc-env=SHIFTBENCH_TARGET={}", variable("TARGET"));
    println!("cargo::rustc-env=SHIFTBENCH_PROFILE={}", variable("PROFILE"));
    println!("cargo::rerun-if-changed=build.rs");
    // Keeping the commit true takes a rebuild after every commit, which only a release is worth.
    let commit = (variable("PROFILE") == "release").then(commit).flatten();
    println!("cargo::rustc-env=SHIFTBENCH_COMMIT={}", commit.unwrap_or_default());
}

fn commit() -> Option<String> {
    // A packaged crate may lie inside some other repository.
    output("git", &["ls-files", "--error-unmatch", "build.rs", "../engines/Cargo.toml"])?;
    let log = output("git", &["rev-parse", "--git-path", "logs/HEAD"])?;
    for path in SOURCES.into_iter().chain([log.as_str()]).filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }
    let changes = output("git", &[&["status", "--porcelain", "--"], &SOURCES[..]].concat())?;
    let commit = output("git", &["rev-parse", "--short=12", "HEAD"])?;
    Some(if changes.is_empty() { commit } else { commit + "-dirty" })
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
