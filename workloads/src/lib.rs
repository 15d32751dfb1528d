//! The benchmark programs of shiftbench.
//!
//! A workload is a source file that defines `main`, a function of a size, together with a plain
//! Rust function that gives the answer for any size. This crate does not depend on the engines,
//! so an expected answer cannot come from one.
//!
//! ```
//! let queens = shiftbench_workloads::find("queens").unwrap();
//! assert_eq!(queens.expected(8), "92");
//! assert!(queens.source().contains("shift0"));
//! ```

mod handlers;
mod lists;
mod papers;

mod church;
mod countdown;
mod csort;
mod fibonacci;
mod generator;
mod handler_sieve;
mod iterator;
mod levels;
mod nth;
mod parsing_dollars;
mod product_early;
mod queens;
mod queens_hierarchy;
mod queens_pick;
mod resume_nontail;
mod streams;
mod traverse;
mod traverse_cbn;
mod tree_explore;
mod triples;

pub use papers::{Example, examples};

/// The registry. A new workload is a folder beside this file and a row here.
#[rustfmt::skip]
static WORKLOADS: &[Workload] = &[
    queens::WORKLOAD,
    traverse::WORKLOAD,
    csort::WORKLOAD,
    traverse_cbn::WORKLOAD,
    nth::WORKLOAD,
    queens_hierarchy::WORKLOAD,
    levels::WORKLOAD,
    streams::WORKLOAD,
    church::WORKLOAD,
    countdown::WORKLOAD,
    fibonacci::WORKLOAD,
    product_early::WORKLOAD,
    iterator::WORKLOAD,
    queens_pick::WORKLOAD,
    generator::WORKLOAD,
    tree_explore::WORKLOAD,
    triples::WORKLOAD,
    parsing_dollars::WORKLOAD,
    resume_nontail::WORKLOAD,
    handler_sieve::WORKLOAD,
];

/// Every workload, in the order in which reports show them.
pub fn workloads() -> &'static [Workload] {
    WORKLOADS
}

/// The workload with this name.
pub fn find(name: &str) -> Option<&'static Workload> {
    WORKLOADS.iter().find(|workload| workload.name == name)
}

/// A choice of sizes for every workload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suite {
    /// Small sizes: all workloads on all built-in engines take under a minute.
    Quick,
    /// Sizes at which the costs of starting up no longer show.
    Full,
}

/// A benchmark program with its sizes and its expected answers.
#[derive(Debug)]
pub struct Workload {
    name: &'static str,
    summary: &'static str,
    origin: &'static str,
    file_name: &'static str,
    source: &'static str,
    /// Writes the source for a size, where the size is in its syntax. `source` is then that of size 3.
    generate: Option<fn(u64) -> String>,
    quick: Sizes,
    full: Sizes,
    expected: fn(u64) -> String,
}

/// The sizes of one workload in one suite.
#[derive(Debug)]
struct Sizes {
    /// In ascending order.
    all: &'static [u64],
    /// The largest for each engine that cannot afford them all.
    largest: &'static [(&'static str, u64)],
}

impl Workload {
    /// The name used on the command line and in results.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the program does with its size `n`, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Who the program is due to, and where it was published.
    pub fn origin(&self) -> &'static str {
        self.origin
    }

    /// The name of the source file. Its extension tells the language.
    pub fn file_name(&self) -> &'static str {
        self.file_name
    }

    /// The text of the source file.
    pub fn source(&self) -> &'static str {
        self.source
    }

    /// The text to run at this size. It is [`Self::source`], unless the size is a number of levels.
    pub fn source_at(&self, size: u64) -> String {
        // Beyond the highest level that can be read, any source serves to be refused.
        self.generate.map_or_else(|| self.source.to_owned(), |generate| generate(size.min(10_000)))
    }

    /// The sizes of a suite, in ascending order.
    pub fn sizes(&self, suite: Suite) -> &'static [u64] {
        self.suite(suite).all
    }

    /// The sizes of a suite that `engine` can afford.
    pub fn sizes_for(&self, suite: Suite, engine: &str) -> &'static [u64] {
        let Sizes { all, largest } = self.suite(suite);
        match largest.iter().find(|(name, _)| *name == engine) {
            Some((_, largest)) => &all[..all.partition_point(|size| size <= largest)],
            None => all,
        }
    }

    /// The printed value of `main` at this size, worked out in plain Rust.
    pub fn expected(&self, size: u64) -> String {
        (self.expected)(size)
    }

    fn suite(&self, suite: Suite) -> &Sizes {
        match suite {
            Suite::Quick => &self.quick,
            Suite::Full => &self.full,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_source_on_show_is_the_one_that_runs() {
        for workload in workloads() {
            assert_eq!(workload.source_at(3), workload.source(), "{}", workload.name());
        }
    }

    #[test]
    fn every_folder_is_registered_once() {
        let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap();
        let mut folders: Vec<String> = entries
            .map(Result::unwrap)
            .filter(|entry| entry.path().is_dir())
            .map(|entry| entry.file_name().to_string_lossy().replace('_', "-"))
            .collect();
        let mut names: Vec<&str> = workloads().iter().map(Workload::name).collect();
        folders.sort();
        names.sort();
        assert_eq!(folders, names);
    }

    #[test]
    fn each_suite_has_its_own_limit_for_an_engine() {
        let quick = Sizes { all: &[1, 2, 3], largest: &[("a", 1)] };
        let full = Sizes { all: &[10, 20, 30], largest: &[("a", 20), ("b", 25)] };
        let workload = Workload { quick, full, ..queens::WORKLOAD };
        let sizes =
            |engine| [Suite::Quick, Suite::Full].map(|suite| workload.sizes_for(suite, engine));
        assert_eq!(sizes("a"), [&[1][..], &[10, 20]]);
        assert_eq!(sizes("b"), [&[1, 2, 3][..], &[10, 20]]);
        assert_eq!(sizes("c"), [[1, 2, 3], [10, 20, 30]]);
    }

    #[test]
    fn every_suite_has_enough_sizes_to_fit_a_curve() {
        for workload in workloads() {
            for Sizes { all, largest } in [&workload.quick, &workload.full] {
                assert!(all.len() >= 3 && all.is_sorted_by(|a, b| a < b), "{}", workload.name);
                for (engine, largest) in *largest {
                    assert!(all[0] <= *largest, "{} never runs on {engine}", workload.name);
                }
            }
        }
    }
}
