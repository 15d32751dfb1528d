//! Nothing is lost and nothing is overwritten.

use std::process::{Command, Stdio};

use crate::support::{BINARY, Ended, Folder, eventually};

const BENCH: &str =
    "bench queens csort --engines dollar --sizes 4,5 --samples 8 --sample-time 5 --out r";

/// Resumes the run, and checks that it ends with each sample once, and with all that it had.
fn completes(folder: &Folder, command: &str) {
    let before = folder.read("r/samples.csv");
    folder.run("export r --format markdown").exits(0).prints("unfinished");
    folder.run(command).exits(0).prints("4 of 4 cells ok");
    assert!(folder.read("r/samples.csv").starts_with(&before[..before.rfind('\n').unwrap()]));
    assert_eq!(folder.csv("r/samples.csv").len(), 4 * (1 + 8));
}

#[test]
fn a_killed_run_opens_and_completes() {
    let folder = Folder::new();
    // An engine that waits for a file holds the run at a known place.
    let script = "if [ -e counted ]; then touch held; while [ ! -e go ]; do sleep 0.05; done; fi; touch counted; echo 2";
    let config = format!("[engines.gate]\ncommand = ['sh', '-c', '{script}']\nprelude = 'p.scm'");
    folder.write("e.toml", config);
    folder.write("p.scm", "; one");
    let line = "bench queens --engines dollar,gate --sizes 4 --samples 3 --timeout 100 --config e.toml --out r";
    let mut bench = folder.command(&line.split(' ').collect::<Vec<_>>());
    let mut bench = bench.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    eventually("the timing began", || folder.path("held").exists());
    folder.run("bench --resume --out r").exits(2).says("another shiftbench");
    bench.kill().unwrap();
    bench.wait().unwrap();

    let before = folder.read("r/samples.csv");
    assert_eq!(folder.csv("r/samples.csv").len(), 3);
    folder.write("go", "");
    folder.run("bench --resume --out r").exits(2).says("same --config");
    folder.write("p.scm", "; another");
    folder.run(&format!("{line} --resume")).exits(2).says("has changed");
    folder.write("p.scm", "; one");
    folder.run(&format!("{line} --resume")).exits(0).prints("2 of 2 cells ok");
    assert!(folder.read("r/samples.csv").starts_with(&before));
    assert_eq!(folder.summary("r", "samples"), ["3", "3"]);
}

#[test]
fn a_run_that_filled_its_disk_completes() {
    let folder = Folder::new();
    folder.write("sum.rkt", "; expect 4 => 4\n; expect 5 => 5\n(define (main n) n)");
    // A limit on the size of files fails a write in the middle, as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" bench sum.rkt --engines dollar --samples 60 --sample-time 0 --out r";
    let mut limited = Command::new("sh");
    limited.args(["-c", script, BINARY]).current_dir(folder.path(""));
    Ended::of(&mut limited).exits(2).says("--resume");
    folder.run("export r --format markdown").exits(0).prints("unfinished");
    folder.run("bench --resume --out r").exits(0);
    assert_eq!(folder.summary("r", "samples"), ["60", "60"]);
}

#[test]
fn a_row_cut_anywhere_is_measured_again() {
    let folder = Folder::new();
    folder.run(BENCH).exits(0);
    let whole = folder.read("r/samples.csv");
    let last_row = whole.lines().last().unwrap().len();
    for cut in
        [2, 5, last_row / 2, last_row, last_row + 1, whole.len() - whole.find('\n').unwrap() - 9]
    {
        folder.write("r/samples.csv", &whole[..whole.len() - cut]);
        completes(
            &folder,
            if cut == 2 { "bench --resume --out r" } else { "bench --resume --out r --samples 8" },
        );
    }
}

#[test]
fn a_run_is_never_overwritten_or_continued_otherwise() {
    let folder = Folder::new();
    folder.run(BENCH).exits(0);
    folder.edit_samples("r", |rows| rows.truncate(30));
    let before = folder.read("r/samples.csv");
    folder.run(BENCH).exits(2).says("already holds a run");
    assert_eq!(folder.read("r/samples.csv"), before);

    folder.run("bench --resume --out r --samples 9").exits(2).says("differ");
    folder.run("bench traverse --resume --out r").exits(2).says("differ");
    assert_eq!(folder.read("r/samples.original.csv"), before, "the edited file is kept");
    folder.edit_manifest("r", |plan| {
        (plan["build"]["binary"], plan["build"]["commit"]) = ("0".into(), ().into());
    });
    folder.run("bench --resume --out r").exits(2).says("another build");
}
