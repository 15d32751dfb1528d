#lang racket/base
;; Written from the description of `resume_nontail` in effect-handlers-bench.
;;
;; The handler still has work to do when it resumes, so n contexts pile up.
(require racket/control)

(define (op x y) (remainder (abs (+ (- x (* 503 y)) 37)) 1009))

(define (perform i) (shift0 k (op i (k (void)))))

(define (operations i seed)
  (if (= i 0)
      seed
      (begin (perform i) (operations (- i 1) seed))))

(define (main n)
  (let repeat ([rounds 1000] [seed 0])
    (if (= rounds 0)
        seed
        (repeat (- rounds 1) (reset0 (operations n seed))))))
