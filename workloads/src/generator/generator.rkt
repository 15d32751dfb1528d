#lang racket/base
;; Written from the description of `generator` in effect-handlers-bench.
;;
;; A generator is '() when it has finished, and otherwise a label with the way to go on.
(require racket/control)

;; A leaf is '(). A node is (label left . right), and its two children are one tree.
(define (make-tree height)
  (if (= height 0)
      '()
      (let ([child (make-tree (- height 1))])
        (cons height (cons child child)))))

(define (yield label) (shift0 k (cons label k)))

(define (walk tree)
  (unless (null? tree)
    (walk (cadr tree))
    (yield (car tree))
    (walk (cddr tree))))

(define (sum generator total)
  (if (null? generator)
      total
      (sum ((cdr generator) (void)) (+ total (car generator)))))

(define (main n)
  (let ([tree (make-tree n)])
    (sum (dollar (lambda (result) '()) (walk tree)) 0)))
