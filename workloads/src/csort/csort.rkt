#lang racket/base
;; Insertion sort on the stack of contexts, after Materzok and Biernacki, "A Dynamic
;; Interpretation of the CPS Hierarchy", Fig. 11.
;;
;; Each element of the output has a context of its own, and an empty context marks the end.
;; To insert is to take contexts off the stack, add one, and put the others back.
(require racket/control)

(define (insert a)
  (define (cinsert k)
    (shift0 f
      (let ([held (f '())])
        (cond [(null? held) (reset0 (reset0 (cons a (k (void)))))]
              [(< a (car held)) (cinsert (lambda (x) (dollar f (k x))))]
              [else (dollar f (reset0 (cons a (k (void)))))]))))
  (shift0 k (cinsert k)))

;; The paper's foldr, which inserts the last element first.
(define (insert-all items)
  (if (null? items)
      '()
      (let ([result (insert-all (cdr items))])
        (insert (car items))
        result)))

(define (csort items) (reset0 (reset0 (insert-all items))))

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

(define (main n) (checksum (csort (input n 1)) 0))
