//! Counts every cell's instructions and cache misses with gungraun, formerly iai-callgrind:
//! `cargo bench --features gungraun --bench instructions`. It needs valgrind and `gungraun-runner`.

mod cells;

fn main() {
    // gungraun numbers the benchmarks that come from an iterator. It starts this program again,
    // with that argument, for each of them.
    if !std::env::args().any(|argument| argument == "--gungraun-run") {
        for (index, cell) in cells::all().iter().enumerate() {
            eprintln!("cell_{index} is {cell}");
        }
    }
    counted::start();
}

mod counted {
    use std::hint::black_box;

    use gungraun::{library_benchmark, library_benchmark_group};
    use shiftbench_engines::{Prepared, Run};

    use super::cells::{self, Cell};

    // The program is handed back so that dropping it is not counted.
    #[library_benchmark]
    #[benches::cell(iter = cells::all(), setup = Cell::prepare)]
    fn run(prepared: Box<dyn Prepared>) -> (Run, Box<dyn Prepared>) {
        (black_box(cells::run(&*prepared)), prepared)
    }

    library_benchmark_group!(name = engines, benchmarks = run);
    gungraun::main!(library_benchmark_groups = engines);

    pub fn start() {
        main();
    }
}
