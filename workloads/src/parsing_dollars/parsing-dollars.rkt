#lang racket/base
;; Written from the description of `parsing_dollars` in effect-handlers-bench.
;;
;; The handlers are, from the outside in: emit, stop and read. Line i holds i dollar signs.
(require racket/control)

(define dollar-sign 36)
(define line-feed 10)

;; Each operation works directly inside its own delimiter.
(define (emit count) (shift0 k (lambda (sum) ((k (void)) (+ sum count)))))
(define (stop) (shift0 k (void)))
(define (read-character)
  (shift0 k
    (lambda (line left last)
      (cond [(> line last) (stop)]
            [(= left 0) ((k line-feed) (+ line 1) (+ line 1) last)]
            [else ((k dollar-sign) line (- left 1) last)]))))

(define (summing body) ((dollar (lambda (result) (lambda (sum) sum)) (body)) 0))
(define (catching body) (reset0 (body)))
(define (feeding last body)
  ((dollar (lambda (result) (lambda (line left last) result)) (body)) 0 0 last))

;; The outer operations, from inside all three delimiters.
(define (outer-emit count) (shift0 reader (reader (shift0 catcher (catcher (emit count))))))
(define (outer-stop) (shift0 reader (stop)))

(define (parse count)
  (let ([character (read-character)])
    (cond [(= character dollar-sign) (parse (+ count 1))]
          [(= character line-feed) (outer-emit count) (parse 0)]
          [else (outer-stop)])))

(define (main n)
  (summing (lambda () (catching (lambda () (feeding n (lambda () (parse 0))))))))
