#lang racket/base
;; Written from the description of `handler_sieve` in effect-handlers-bench.
;;
;; A delimiter's answer is a function of its handler, which runs outside that delimiter.
(require racket/control)

(define (prime? i) (shift0 k (lambda (handler) ((k (handler i)) handler))))

(define (with-handler handler body)
  ((dollar (lambda (result) (lambda (handler) result)) (body)) handler))

(define (sieve i n sum)
  (cond [(>= i n) sum]
        [(prime? i)
         (with-handler (lambda (j) (if (= (remainder j i) 0) #f (prime? j)))
                       (lambda () (sieve (+ i 1) n (+ sum i))))]
        [else (sieve (+ i 1) n sum)]))

(define (main n) (with-handler (lambda (j) #t) (lambda () (sieve 2 n 0))))
