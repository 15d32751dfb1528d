//! `profile`.

use crate::support::Folder;

#[test]
fn the_fast_counter_equals_dhat() {
    let folder = Folder::new();
    for (workload, size) in [("queens", 4), ("csort", 6)] {
        let counted = folder
            .run(&format!("bench {workload} --engines dollar --sizes {size} --samples 0 --json"));
        let counted = &counted.exits(0).json()["cells"][0];
        let profiled =
            folder.run(&format!("profile {workload} --engine dollar --size {size} --json"));
        let profiled = profiled.exits(0).json();
        for figure in ["allocations", "allocated_bytes", "peak_bytes"] {
            assert!(counted[figure].as_u64() > Some(0));
            assert_eq!(counted[figure], profiled[figure], "{figure} of {workload}");
        }
        assert_ne!(profiled["sites"][0]["function"], "(elsewhere)");
        assert!(folder.read("dhat-heap.json").contains("\"dhatFileVersion\""));
    }
}

#[test]
fn a_stopped_run_leaves_an_earlier_profile_alone() {
    let folder = Folder::new();
    folder.write("dhat-heap.json", "earlier");
    folder.run("profile queens --max-steps 10").exits(3).says("--max-steps");
    assert_eq!(folder.read("dhat-heap.json"), "earlier");
}
