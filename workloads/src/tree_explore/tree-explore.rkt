#lang racket/base
;; Written from the description of `tree_explore` in effect-handlers-bench.
;;
;; The delimiter of the state lies outside that of the choices, so no branch rolls it back.
(require racket/control)

(define (op x y) (remainder (abs (+ (- x (* 503 y)) 37)) 1009))

;; A leaf is '(). A node is (label left . right), and its two children are one tree.
(define (make-tree height)
  (if (= height 0)
      '()
      (let ([child (make-tree (- height 1))])
        (cons height (cons child child)))))

(define (get) (shift0 k (lambda (state) ((k state) state))))
(define (put new) (shift0 k (lambda (state) ((k (void)) new))))
(define (with-state initial body)
  ((dollar (lambda (result) (lambda (state) result)) (body)) initial))

(define (choose) (shift0 k (append (k #t) (k #f))))

;; The state, from inside the delimiter of the choices.
(define (outer-get) (shift0 k (k (get))))
(define (outer-put new) (shift0 k (k (put new))))

(define (explore tree)
  (if (null? tree)
      (outer-get)
      (let ([child (if (choose) (cadr tree) (cddr tree))])
        (outer-put (op (outer-get) (car tree)))
        (op (car tree) (explore child)))))

(define (paths tree) (dollar (lambda (result) (list result)) (explore tree)))

(define (maximum results best)
  (if (null? results) best (maximum (cdr results) (max best (car results)))))

(define (main n)
  (let ([tree (make-tree n)])
    (with-state 0
      (lambda ()
        (let repeat ([rounds 10])
          (if (= rounds 0)
              (get)
              (begin (put (maximum (paths tree) 0))
                     (repeat (- rounds 1)))))))))
