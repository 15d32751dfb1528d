//! Dividing a plan among machines, and putting the parts together again.

use crate::store::{CellId, Manifest, PlannedCell, WorkloadInfo, hash};

/// Identifies a list of cells with their sources, in any order.
pub fn fingerprint(cells: &[PlannedCell], workloads: &[WorkloadInfo]) -> String {
    let cells = cells.iter().map(|cell| cell.id.to_string());
    let sources = workloads.iter().map(|workload| format!("{} {}", workload.name, workload.hash));
    let mut lines: Vec<String> = cells.chain(sources).collect();
    lines.sort();
    hash(lines.join("\n"))
}

/// One shard's cells. All the engines of one workload and size stay together, and those groups are
/// dealt round with every workload's largest size first, to even out the load.
pub fn share(cells: &[PlannedCell], index: usize, count: usize) -> Vec<PlannedCell> {
    let mut groups = Vec::new();
    for workload in cells.chunk_by(|a, b| a.id.workload == b.id.workload) {
        let sizes = workload.chunk_by(|a, b| a.id.size == b.id.size);
        groups.extend(sizes.rev().enumerate().map(|(rank, group)| (rank, &group[0].id)));
    }
    groups.sort_by_key(|&(rank, _)| rank);
    let mine: Vec<&CellId> =
        groups.iter().skip(index - 1).step_by(count).map(|&(_, id)| id).collect();
    let is_mine = |cell: &&PlannedCell| mine.iter().any(|id| id.same_group(&cell.id));
    cells.iter().filter(is_mine).cloned().collect()
}

/// The plan of the whole run, in which each cell remembers its machine.
pub fn join(parts: &[&Manifest]) -> Manifest {
    let mut whole =
        Manifest { shard: None, machines: Vec::new(), cells: Vec::new(), ..parts[0].clone() };
    for part in parts {
        whole.date = whole.date.min(part.date.clone());
        for cell in &part.cells {
            let machine = &part.machines[cell.machine];
            let known = whole.machines.iter().position(|other| other == machine);
            whole.cells.push(PlannedCell {
                machine: known.unwrap_or(whole.machines.len()),
                ..cell.clone()
            });
            whole.machines.extend(known.is_none().then(|| machine.clone()));
        }
    }
    // Shards that took turns with another build stay paired with the merge of that build's shards.
    let pairings: Option<String> = parts.iter().map(|part| part.pairing.as_deref()).collect();
    whole.pairing = pairings.map(hash);
    let place = |name: &str| whole.workloads.iter().position(|workload| workload.name == name);
    whole.cells.sort_by_key(|cell| (place(&cell.id.workload), cell.id.size));
    whole
}
