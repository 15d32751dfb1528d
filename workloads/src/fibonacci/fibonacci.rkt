#lang racket/base
;; Written from the description of `fibonacci_recursive` in effect-handlers-bench.
;;
;; It uses no control operator, so it shows what pure code costs.

(define (fibonacci n)
  (if (< n 2)
      n
      (+ (fibonacci (- n 1)) (fibonacci (- n 2)))))

(define (main n) (fibonacci n))
