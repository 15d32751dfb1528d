#lang racket
(require racket/control)
;; A value with a cycle is printed with labels on all its shared parts; others have none.
(define v (vector 1 2))
(vector-set! v 0 v)
(define shared (list 1))
(define b (box 1))
(set-box! b (list b 2))
v
(begin (display v) (write v) (newline))
(list shared shared)
(list shared shared v)
(list shared v b shared)
(list b (unbox b) (cons 0 shared) shared (vector) (vector))
(cons 0 (unbox b))
(list (equal? v (vector v 2)) (equal? v (vector v 3)) (equal? b (box (list b 2))))
