//! The examples in `--help`.

use std::process::Command;

use crate::support::{Ended, Folder, path_with_binary};

/// The indented lines below a heading.
fn section<'a>(help: &'a str, heading: &str) -> Vec<&'a str> {
    let below = help.lines().skip_while(|line| *line != heading).skip(1);
    below.take_while(|line| line.starts_with(' ')).collect()
}

#[test]
fn every_command_has_examples_that_work_in_an_empty_folder() {
    let path = path_with_binary();
    let overview = Folder::new().run("--help").exits(0).out;
    let entries =
        section(&overview, "Commands:").into_iter().filter(|line| !line.starts_with("   "));
    let commands = entries.filter_map(|line| line.split_whitespace().next());
    let commands: Vec<&str> = commands.filter(|&command| command != "help").chain([""]).collect();
    assert!(commands.len() > 10, "{overview}");

    for command in commands {
        let folder = Folder::new();
        let shell = |line: &str| {
            let mut shell = Command::new("sh");
            Ended::of(shell.args(["-c", line]).env("PATH", &path).current_dir(folder.path("")))
        };
        let help = folder.run(&format!("{command} --help")).exits(0).out;
        let examples = section(&help, "Examples:");
        let own = format!("shiftbench {command}");
        assert!(examples.iter().any(|line| line.contains(&own)), "`{own}` has no example");
        for line in examples {
            let ended = shell(line);
            assert_eq!(ended.status, Some(0), "{line}\n{ended}");
        }
        // The arguments before `--help` are still checked.
        for line in section(&help, "More examples:") {
            shell(&format!("{} --help", line.split(" > ").next().unwrap())).exits(0);
        }
    }
}
