//! A `samples.csv` that a spreadsheet has saved reads the same, or gets a message with the cause.

use crate::support::{Ended, Folder};

type Grid = Vec<Vec<String>>;

/// Exports the fixture after `save` has rewritten its samples.
fn reopened(save: impl FnOnce(Grid) -> Vec<u8>) -> Ended {
    let folder = Folder::new();
    folder.fixture("r");
    let text = folder.read("r/samples.csv");
    let grid = text.lines().map(|line| line.split(',').map(str::to_owned).collect());
    folder.write("r/samples.csv", save(grid.collect()));
    folder.run("export r --format github")
}

fn joined(grid: &Grid, separator: &str, ending: &str) -> String {
    grid.iter().map(|row| row.join(separator) + ending).collect()
}

fn with_field(column: &'static str, text: &'static str) -> impl FnOnce(Grid) -> Vec<u8> {
    move |mut grid| {
        let index = grid[0].iter().position(|title| title == column).unwrap();
        grid[1][index] = text.to_owned();
        joined(&grid, ",", "\n").into()
    }
}

#[test]
fn every_dialect_reads_the_same() {
    let expected = reopened(|grid| joined(&grid, ",", "\n").into()).exits(0).out;
    let dialects: [fn(Grid) -> Vec<u8>; 8] = [
        |grid| format!("\u{feff}{}", joined(&grid, ",", "\r\n")).into(),
        |grid| joined(&grid, ",", "\r").trim_end().into(),
        |grid| format!("sep=;\n{}", joined(&grid, ";", "\r\n").replace('.', ",")).into(),
        |grid| {
            format!("\u{feff}{}", joined(&grid, "\t", "\n"))
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |grid| format!("My results,,\n,,\n{}", joined(&grid, ",", "\n,,,\n\n")).into(),
        |grid| joined(&grid, ",", ",my remark\n").into(),
        |mut grid| {
            grid.iter_mut().for_each(|row| row.reverse());
            grid[1..].reverse();
            joined(&grid, ",", "\n").trim_end().into()
        },
        |mut grid| {
            grid.iter_mut().flatten().for_each(|field| *field = format!("\"{field}\""));
            joined(&grid, ",", "\n").into()
        },
    ];
    for (index, dialect) in dialects.into_iter().enumerate() {
        assert_eq!(reopened(dialect).exits(0).out, expected, "dialect {index}");
    }
}

#[test]
fn a_manifest_and_a_configuration_read_the_same_however_they_were_saved() {
    let savers: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.trim_end().replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let folder = Folder::new();
    folder.fixture("r");
    let (manifest, expected) = (folder.read("r/run.json"), folder.run("history r --json").out);
    let config = "[engines.'é']\ncommand\u{a0}=\u{a0}['echo', '2']\n";
    let bench = "bench queens --sizes 4 --samples 0 --config e.toml --engines é";
    for save in savers {
        folder.write("r/run.json", save(&manifest));
        assert_eq!(folder.run("history r --json").exits(0).out, expected);
        folder.write("e.toml", save(config));
        folder.run(bench).exits(0).prints("queens 4 é ok");
    }
    folder.write("e.toml", b"\n[engines.'\xe9']\n");
    folder.run(bench).exits(2).says("line 2").says("code page");
}

#[test]
fn damage_is_named() {
    reopened(with_field("steps", "1.23457E+11")).exits(2).says("line 2").says("rounded");
    reopened(with_field("answer", "8E+14")).exits(2).says("rounded");
    reopened(with_field("steps", "12.000")).exits(2).says("thousands separator");
    reopened(with_field("steps", "#VALUE!")).exits(2).says("`steps` is `#VALUE!`");
    reopened(with_field("steps", "12,5")).exits(2).says("more fields than the header");
    reopened(with_field("workload", "kings")).exits(2).says("plans no cell");
    reopened(|grid| joined(&grid, ",", "\n").replace("time_ns", "t").into())
        .exits(2)
        .says("no column `time_ns`");
    reopened(|grid| [joined(&grid, ",", "\n").as_bytes(), b"caf\xe9\n"].concat())
        .exits(2)
        .says("code page");
    reopened(|grid| joined(&[&grid[..], &grid[1..2]].concat(), ",", "\n").into())
        .exits(2)
        .says("a second");
    reopened(|_| Vec::new()).exits(2).says("no header");
}
