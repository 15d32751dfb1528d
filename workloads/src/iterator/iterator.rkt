#lang racket/base
;; Written from the description of `iterator` in effect-handlers-bench.
;;
;; The handler's answer is a function of the sum so far.
(require racket/control)

(define (emit x) (shift0 k (lambda (sum) ((k (void)) (+ sum x)))))

(define (emit-range from to)
  (when (<= from to)
    (emit from)
    (emit-range (+ from 1) to)))

(define (main n)
  ((dollar (lambda (result) (lambda (sum) sum)) (emit-range 0 n)) 0))
