//! Racket, Guile and Chez Scheme, as they ship with the binary.

use crate::support::{Ended, Folder, installed};

/// Each peer with its command.
const PEERS: [(&str, &str); 3] = [("racket", "racket"), ("guile", "guile"), ("chez", "scheme")];

/// Its answer lists the order of evaluation, and would grow if a warm-up left state behind.
const ORDER: &str = "\
#lang racket/base
(require racket/control)
;; expect 3 => (1 2 3 4 5 6 7 8 9 10 11 12 13 14 (3 3) 103)
(define log '())
(define (see x) (set! log (cons x log)) x)
(define (three a b c) (list c b a))
(define (main n)
  ((begin (see 1) three) (see 2) (+ (see 3) (see 4)) (see 5))
  (define pair (let ([a (see 6)] [b (see 7)]) (cons a b)))
  (let loop ([a (see 8)] [b (see 9)]) (cond [(< a b) => not] [else (loop b a)]))
  (do ([i 0 (+ i (- (see 11) 10))] [j (see 10)]) ((= i 1)))
  (map see '(12 13 14))
  (let ([twice (reset (shift k (list (k n) (k n))))])
    (append (reverse log) (list twice (dollar add1 (+ 2 (shift0 k (k 100))))))))
";

fn bench_on_each_installed_peer(folder: &Folder, selection: &str) {
    for (peer, _) in PEERS.into_iter().filter(|(_, command)| installed(command)) {
        let ended =
            folder.run(&format!("bench {selection} --engines {peer} --samples 1 --out {peer}"));
        let statuses = folder.summary(peer, "status");
        assert!(statuses.iter().any(|status| status == "ok"), "{ended}");
        assert!(statuses.iter().all(|status| status == "ok" || status == "unsupported"), "{ended}");
        ended.exits(0);
    }
}

#[test]
fn the_peers_evaluate_from_left_to_right() {
    let folder = Folder::new();
    folder.write("order.rkt", ORDER);
    bench_on_each_installed_peer(&folder, "order.rkt --sizes 3");
}

#[test]
#[ignore = "compiles every workload three times, which takes about a minute; CI runs it"]
fn the_peers_give_every_workloads_answer() {
    bench_on_each_installed_peer(&Folder::new(), "--sizes 6");
}

#[test]
fn a_missing_peer_is_skipped_with_the_way_to_install_it() {
    let folder = Folder::new();
    let arguments =
        ["bench", "fibonacci", "--sizes", "5", "--engines", "dollar,chez", "--out", "run"];
    let ended = Ended::of(folder.command(&arguments).env("PATH", folder.path("nowhere"))).exits(0);
    assert!(ended.to_string().contains("apt-get install chezscheme"), "{ended}");
    assert_eq!(folder.summary("run", "status"), ["ok", "skipped"]);
}
