//! The worked examples of the five papers, each a term file in `papers/`.

/// A term file whose leading `-- key: value` comments say what its paper shows of it.
#[derive(Debug)]
pub struct Example {
    name: &'static str,
    source: &'static str,
}

impl Example {
    /// The name of the file, without `.term`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The text of the file.
    pub fn source(&self) -> &'static str {
        self.source
    }

    /// Its keys and values, in order.
    pub fn facts(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        let header = self.source.lines().take_while(|line| line.starts_with(['#', '-']));
        header.filter_map(|line| line.strip_prefix("-- ")?.split_once(": "))
    }
}

macro_rules! examples {
    ($($name:literal,)*) => {
        &[$(Example { name: $name, source: include_str!(concat!("../papers/", $name, ".term")) },)*]
    };
}

/// Every example, paper by paper.
pub fn examples() -> &'static [Example] {
    examples![
        "mb-4.3-reset-steps",
        "mb-4.3-reset-translated",
        "mb-4.3-shift-steps",
        "mb-4.3-shift-translated",
        "mb-4.3-take-and-put-back",
        "mb-5.1-emit-dollar",
        "mb-5.1-emit-hierarchy",
        "mb-5.1-fail-dollar",
        "mb-5.1-fail-hierarchy",
        "mb-5.2-csort-type",
        "mb-fig10-amb-list-as-printed",
        "mb-fig10-queens-dollar",
        "mb-fig10-queens-hierarchy",
        "mb-fig11-csort",
        "mb-fig7-throw",
        "s-3.3-open-term",
        "s-example1-shift",
        "s-example2-cps",
        "hg-2-structural-substitution",
        "hg-3.6-shift",
        "hg-3.7-abort",
        "hg-3.7-c",
        "hg-3.7-callcc",
        "hg-3.7-exceptions",
        "hg-3.7-state",
        "hg-4.3-pi",
        "hg-4.7-by-name",
        "hg-4.7-by-name-tp",
        "hg-4.7-by-value",
        "hg-4.7-plain-list",
        "hg-5-four-calculi",
        "tk-2.1-a",
        "tk-2.1-b",
        "tk-2.1-c",
        "tk-2.1-d",
        "tk-2.2-thunks",
        "nk-2-hd",
        "nk-2-nth",
        "nk-4.3-identity",
    ]
}

#[test]
fn every_file_is_listed_once() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/papers")).unwrap();
    let mut files: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    let mut listed: Vec<_> =
        examples().iter().map(|example| format!("{}.term", example.name)).collect();
    files.sort();
    listed.sort();
    assert_eq!(files, listed);
}
