//! External engines, played by shell commands and by Racket.

use std::process::{Command, Stdio};

use crate::support::{Folder, eventually, installed};

const QUEENS: &str = "bench queens --sizes 4 --samples 2 --config e.toml --out r --engines";

fn declare(scripts: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    let table = |(name, script): &(&str, &str)| {
        format!("[engines.{name}]\ncommand = ['sh', '-c', '''{script}''', 'sh', '{{file}}']\n")
    };
    folder.write("e.toml", scripts.iter().map(table).collect::<String>());
    folder
}

/// Whether the process whose number a script saved is gone, or is only waiting to be reaped.
fn has_ended(folder: &Folder) -> bool {
    let id = folder.read("child");
    let state = Command::new("ps").args(["-o", "stat=", "-p", id.trim()]).output().unwrap().stdout;
    matches!(state.trim_ascii(), [] | [b'Z', ..])
}

#[test]
fn answers_are_checked_and_times_are_labelled() {
    let folder = declare(&[
        ("plain", "echo banner; echo 2"),
        ("timed", "echo 2; echo shiftbench-time-ns: 1500"),
        ("wrong", "echo 3"),
        ("silent", "true"),
        ("dies", "echo out of cheese >&2; exit 7"),
        ("boasts", "echo 2; echo shiftbench-time-ns: -1"),
        ("fickle", "if [ -e once ]; then echo 5; else touch once; echo 2; fi"),
        ("unasked", "touch ran"),
    ]);
    let ended =
        folder.run(&format!("{QUEENS} plain,timed,wrong,silent,dies,boasts,fickle")).exits(1);
    ended.prints("whole-process").prints("expected 2, got 3").prints("out of cheese");
    assert_eq!(
        folder.summary("r", "status"),
        ["ok", "ok", "wrong", "wrong", "crashed", "crashed", "wrong"]
    );
    assert_eq!(folder.summary("r", "clock")[..2], ["whole-process", "in-process"]);
    assert_eq!(folder.summary("r", "time_ns")[1..3], ["1500", ""]);
    assert_eq!(folder.summary("r", "steps")[0], "");
    assert!(!folder.path("ran").exists());
}

#[test]
fn a_steep_time_is_exponential_if_the_other_engines_steps_are() {
    // Its times are the fourth power of the size, so only the steps can make them exponential.
    let script = "case {size} in 4) echo 2;; 5) echo 10;; 6) echo 4;; esac; \
                  echo shiftbench-time-ns: $(({size} * {size} * {size} * {size}))";
    let folder = declare(&[("mine", script)]);
    for (engines, model) in [("mine", "power"), ("dollar,mine", "exponential")] {
        let line = format!("bench queens:4,5,6 --samples 1 --config e.toml --engines {engines}");
        folder.run(&format!("{line} --out {model}")).exits(0);
        assert_eq!(folder.csv(&format!("{model}/growth.csv")).last().unwrap()["model"], model);
    }
}

#[test]
fn the_prelude_replaces_the_header_and_the_build_runs_once() {
    let folder = Folder::new();
    folder.write("mine.scm", ";; my prelude\n");
    let config = "[engines.mine]\nprelude = 'mine.scm'\ncommand = ['echo', '2']\nversion = ['echo', 'v9']\n\
                  build = ['sh', '-c', 'cat \"$0\" >> seen', '{file}']";
    folder.write("e.toml", format!("\u{feff}{}", config.replace('\n', "\r\n")));
    folder.run(&format!("{QUEENS} mine")).exits(0);
    let seen = folder.read("seen");
    assert!(
        seen.starts_with(";; my prelude") && !seen.contains("#lang") && !seen.contains("(require")
    );
    assert_eq!(seen.matches("(main 4)").count(), 1);
    assert!(folder.read("r/run.json").contains("\"v9\""));
}

#[test]
fn a_time_out_ends_the_programs_own_children() {
    let folder = declare(&[("slow", "sleep 100 & echo $! > child; wait")]);
    folder.run(&format!("{QUEENS} slow --timeout 1")).exits(0);
    assert_eq!(folder.summary("r", "status"), ["timeout"]);
    eventually("the child ended", || has_ended(&folder));
}

#[test]
fn killing_bench_ends_the_programs_own_children() {
    let folder = declare(&[("slow", "sleep 100 & echo $! > next; mv next child; wait")]);
    let line = format!("{QUEENS} slow --timeout 100");
    let mut bench = folder.command(&line.split(' ').collect::<Vec<_>>());
    let mut bench = bench.stderr(Stdio::null()).spawn().unwrap();
    eventually("the child started", || folder.path("child").exists());
    assert!(!has_ended(&folder));
    bench.kill().unwrap();
    bench.wait().unwrap();
    eventually("the child ended", || has_ended(&folder));
}

#[test]
fn a_bad_declaration_names_its_fault() {
    let folder = Folder::new();
    for (config, cause) in [
        ("[engines.mine]\ncommand = 'my-scheme {file}'", "expected a sequence"),
        ("[engines.mine]\ncomand = ['x']", "unknown field `comand`"),
        ("[engines.mine]\ncommand = []", "empty command"),
        ("[engines.mine]\ncommand = ['./absent']", "needs `./absent`"),
        ("[engines.mine]\ncommand = ['sh']\nprelude = 'absent.scm'", "absent.scm"),
        ("[engines.dollar]\ncommand = ['sh']", "name of a built-in engine"),
    ] {
        folder.write("e.toml", config);
        folder.run(&format!("{QUEENS} mine")).exits(2).says(cause);
    }
}

#[test]
fn an_older_version_of_an_external_engine_takes_turns_with_it() {
    let folder = declare(&[("mine", "echo 2; echo shiftbench-time-ns: 1000")]);
    folder.write("old.toml", folder.read("e.toml").replace("1000", "900"));
    let line = "bench queens --sizes 4 --samples 8 --config e.toml --against-config old.toml --engines mine";
    folder.run(line).exits(1).prints("regression queens/4/mine time 900 ns 1.00 µs +11.1%");
}

#[test]
fn racket_runs_a_workload_with_dollar_as_it_is() {
    if installed("racket") {
        let folder = Folder::new();
        folder.write("e.toml", "[engines.mine]\ncommand = ['racket', '{file}']");
        folder.run("bench csort --sizes 9 --samples 0 --timeout 60 --config e.toml --engines mine --out r").exits(0);
        assert_eq!(folder.summary("r", "status"), ["ok"]);
    }
}
