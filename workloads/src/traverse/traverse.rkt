#lang racket/base
;; Biernacki and Danvy's list traversal, as in Herbelin and Ghilezan, "An Approach to
;; Call-by-Name Delimited Continuations", section 4.7.
;;
;; With shift it copies the list. Each element leaves one more context on the trail.
(require racket/control)

(define (visit items)
  (if (null? items)
      '()
      (visit (shift k (cons (car items) (k (cdr items)))))))

(define (traverse items) (reset (visit items)))

;; n pseudo-random numbers.
(define (input n seed)
  (if (= n 0)
      '()
      (let ([x (remainder (* seed 75) 65537)])
        (cons x (input (- n 1) x)))))

(define (checksum items sum)
  (if (null? items)
      sum
      (checksum (cdr items) (remainder (+ (* sum 31) (car items)) 1000000007))))

(define (main n) (checksum (traverse (input n 1)) 0))
