#lang racket/base
;; Written from the description of `countdown` in effect-handlers-bench.
;;
;; State is a delimiter whose answer is a function of the state.
(require racket/control)

(define (get) (shift0 k (lambda (state) ((k state) state))))
(define (put new) (shift0 k (lambda (state) ((k (void)) new))))
(define (with-state initial body)
  ((dollar (lambda (result) (lambda (state) result)) (body)) initial))

(define (countdown)
  (let ([i (get)])
    (if (= i 0)
        i
        (begin (put (- i 1)) (countdown)))))

(define (main n) (with-state n countdown))
