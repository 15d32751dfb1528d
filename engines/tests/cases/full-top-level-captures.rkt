#lang racket
(require racket/control)
;; The delimiter of a top-level form is outside the printing of its value.
(+ 1 (shift k (display "dropped\n") 5))
(+ 1 (shift k (list (k 1) (k (k 2)))))
(define once (shift k (k 'set) (display "after\n")))
once
(define again #f)
(define count 0)
(+ 10 (call/cc (lambda (k) (set! again k) 0)))
(set! count (+ count 1))
(when (< count 3) (again count))
(list 'a (reset (list 'b (again 5))))
(define changing (let/cc k (set! again k) 1))
(again 2)
changing
(set! changing 3)
