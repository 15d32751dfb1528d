//! A folder in which the commands of a page can run: it stands for the checkout, and has the files
//! that the page shows or leaves to its reader.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use super::root;
use crate::support::{BINARY, Folder, path_with_binary};

/// Makes every `bench` small, and keeps its other arguments.
const SMALL_SHIFTBENCH: &str = r#"#!/bin/bash
[[ $1 == bench ]] || exec "$REAL_SHIFTBENCH" "$@"
kept=()
while (($#)); do
  case $1 in
    --sizes | --samples) shift ;;
    *) kept+=("${1%%:[0-9]*}") ;;
  esac
  shift
done
[[ ${kept[*]} == *--engines* ]] || kept+=(--engines dollar)
[[ ${kept[1]} != -* ]] || kept+=(queens csort)
samples=(--samples 1)
# A comparison needs more samples, and must not fail on the noise of a busy machine.
[[ ${kept[*]} != *--against* ]] || samples=(--samples 10 --threshold time=1000%)
exec "$REAL_SHIFTBENCH" "${kept[@]}" --sizes 2,3,4,5 "${samples[@]}"
"#;

/// Keeps every job on this machine.
const LOCAL_PARALLEL: &str = r#"#!/bin/bash
while [[ $1 == --sshlogin || $1 == --return ]]; do shift 2; done
PATH=${PATH#*:} exec parallel "$@"
"#;

/// The reader's own Scheme.
const MY_SCHEME: &str = "#!/bin/sh\nexec \"$REAL_SHIFTBENCH\" run --engine dollar \"$1\"\n";

pub struct Stage {
    folder: Folder,
    path: String,
}

impl Stage {
    /// A fence such as "```toml shiftbench.toml" on `page` becomes that file.
    pub fn new(page: &str) -> Self {
        let stage = Self { folder: Folder::new(), path: path_with_binary() };
        for name in ["engines", "workloads", "harness"] {
            symlink(root().join(name), stage.folder.path(name)).unwrap();
        }
        for run in ["results/baseline", "results/reference"] {
            for file in ["run.json", "samples.csv"].map(|file| format!("{run}/{file}")) {
                stage.write(&file, &fs::read_to_string(root().join(&file)).unwrap());
            }
        }
        for block in page.split("```").skip(1).step_by(2) {
            let (fence, content) = block.split_once('\n').unwrap();
            if let Some((_, name)) = fence.split_once(' ') {
                for version in [".", "old", "new"] {
                    stage.write(&format!("{version}/{name}"), content);
                }
            }
        }
        for version in [".", "old", "new"] {
            stage.write(&format!("{version}/shift0.scm"), "");
            stage.script(&format!("{version}/my-scheme"), MY_SCHEME);
        }
        stage
    }

    /// The stage on which long commands are quick, and none leaves this machine.
    pub fn in_miniature(mut self) -> Self {
        for (name, script) in [("shiftbench", SMALL_SHIFTBENCH), ("parallel", LOCAL_PARALLEL)] {
            self.script(&format!("{name}-stub/{name}"), script);
            self.path =
                format!("{}:{}", self.folder.path(&format!("{name}-stub")).display(), self.path);
        }
        self
    }

    /// The exit status of a script, and all that it prints. It stops at the first failure.
    pub fn run(&self, script: &str) -> (Option<i32>, String) {
        let output = Command::new("sh")
            .args(["-ec", &format!("exec 2>&1; {script}")])
            .envs([
                ("PATH", &*self.path),
                ("REAL_SHIFTBENCH", BINARY),
                ("SLURM_ARRAY_TASK_ID", "1"),
            ])
            .current_dir(self.folder.path("."))
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8_lossy(&output.stdout).into_owned())
    }

    fn write(&self, name: &str, content: &str) {
        fs::create_dir_all(self.folder.path(name).parent().unwrap()).unwrap();
        self.folder.write(name, content);
    }

    fn script(&self, name: &str, content: &str) {
        self.write(name, content);
        fs::set_permissions(self.folder.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
}
