#lang racket
(require racket/control)
;; Only shift0 and control0 remove a delimiter, and only a reset0 or a prompt0.
(reset0 (list 1 (reset (list 2 (shift0 a (shift0 b 'x))))))
(reset0 (list 1 (reset0 (list 2 (shift a (shift0 b 'x))))))
(reset0 (list 1 (reset0 (list 2 (control a (shift0 b (shift0 c 'x)))))))
(reset0 (list 0 (reset0 (list 1 (reset (list 2 (shift0 a (list 3 (a 0))) (shift0 b (shift0 c 'x))))))))
(reset0 (list 0 (reset0 (list 1 (reset0 (list 2 (shift a (list 3 (a 0))) (shift0 b (shift0 c 'x))))))))
(prompt0 (list 0 (prompt0 (list 1 (prompt0 (list 2 (control0 a (list 3 (a 0))) (shift0 b 'x)))))))
(reset (list 0 (reset (list 1 (abort 5)))))
;; An escape continuation passes through delimiters; a full one stops at the nearest.
(list 1 (let/ec out (list 2 (reset (list 3 (out 5))))))
(list 1 (reset (list 2 (let/cc out (list 3 (reset (list 4 (out 5))))))))
(reset (list (call/ec (lambda (out) (+ 1 (out (shift k (append (k 1) (k 2)))))))))
(prompt (map (lambda (x) (control k (cons x (k x)))) '(1 2 3)))
