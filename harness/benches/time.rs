//! Times every cell with criterion: `cargo bench`, or `cargo bench -- queens/`.

mod cells;

use std::cell::LazyCell;
use std::time::Duration;

use criterion::Criterion;

fn main() {
    // There are some hundreds of cells, so each gets less than criterion's usual eight seconds.
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(20)
        .configure_from_args();
    for cell in cells::all() {
        // A cell that the filter leaves out is never prepared.
        let prepared = LazyCell::new(|| cell.prepare());
        criterion.bench_function(&cell.to_string(), |bencher| {
            let prepared = &**prepared;
            bencher.iter(|| cells::run(prepared));
        });
    }
    criterion.final_summary();
}
