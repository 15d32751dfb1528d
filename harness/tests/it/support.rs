//! Running the binary in a folder of its own, and reading and editing what it saves.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_shiftbench");

/// A `PATH` on which a shell finds that binary as `shiftbench`.
pub fn path_with_binary() -> String {
    let directory = Path::new(BINARY).parent().unwrap().display();
    format!("{directory}:{}", std::env::var("PATH").unwrap())
}

/// A row of a CSV file, by column.
pub type Row = BTreeMap<String, String>;

/// A temporary working directory.
pub struct Folder(tempfile::TempDir);

/// How a command ended.
#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("shift bench é").tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// Runs `shiftbench` with arguments that are separated by spaces.
    pub fn run(&self, line: &str) -> Ended {
        self.run_with(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run_with(&self, arguments: &[&str]) -> Ended {
        Ended::of(&mut self.command(arguments))
    }

    /// Copies a plain run that was saved in version 1 of the format.
    pub fn fixture(&self, name: &str) {
        self.copy_fixture("format-1", name);
    }

    pub fn copy_fixture(&self, fixture: &str, name: &str) {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(fixture);
        fs::create_dir_all(self.path(name)).unwrap();
        for file in source.read_dir().unwrap().map(Result::unwrap) {
            fs::copy(file.path(), self.path(name).join(file.file_name())).unwrap();
        }
    }

    pub fn csv(&self, name: &str) -> Vec<Row> {
        let mut reader = csv::Reader::from_path(self.path(name)).unwrap();
        reader.deserialize().map(Result::unwrap).collect()
    }

    /// One column of a run's summary.
    pub fn summary(&self, run: &str, column: &str) -> Vec<String> {
        self.csv(&format!("{run}/summary.csv")).iter().map(|row| row[column].clone()).collect()
    }

    /// Rewrites a run's samples.
    pub fn edit_samples(&self, run: &str, edit: impl FnOnce(&mut Vec<Row>)) {
        let name = format!("{run}/samples.csv");
        let mut rows = self.csv(&name);
        let columns: Vec<String> = rows[0].keys().cloned().collect();
        edit(&mut rows);
        let mut writer = csv::Writer::from_path(self.path(&name)).unwrap();
        writer.write_record(columns).unwrap();
        rows.iter().for_each(|row| writer.write_record(row.values()).unwrap());
    }

    pub fn edit_manifest(&self, run: &str, edit: impl FnOnce(&mut serde_json::Value)) {
        let name = format!("{run}/run.json");
        let mut manifest = serde_json::from_str(&self.read(&name)).unwrap();
        edit(&mut manifest);
        self.write(&name, manifest.to_string());
    }
}

impl Ended {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self}");
        self
    }

    /// Asserts that standard output holds `text`, with any run of spaces taken as one.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        let words: Vec<&str> = self.out.split(' ').filter(|word| !word.is_empty()).collect();
        assert!(words.join(" ").contains(text), "no `{text}` in\n{self}");
        self
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no `{text}` in\n{self}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error} in\n{self}"))
    }
}

impl std::fmt::Display for Ended {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "--- standard output\n{}--- standard error\n{}", self.out, self.err)
    }
}

/// Whether a tool is there. If not, the test is skipped with a remark, or fails in CI.
pub fn installed(tool: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).any(|dir| dir.join(tool).is_file());
    if !found {
        assert!(std::env::var_os("CI").is_none(), "CI must install {tool}");
        // Not `eprintln!`, which the test runner hides.
        let remark = format!("skipped a test: {tool} is not installed\n");
        std::io::Write::write_all(&mut std::io::stderr(), remark.as_bytes()).unwrap();
    }
    found
}

/// Waits for something that another process is about to do.
#[track_caller]
pub fn eventually(what: &str, mut happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !happened() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened that {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
