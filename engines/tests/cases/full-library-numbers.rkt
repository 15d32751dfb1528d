#lang racket
(require racket/control)
;; The procedures on integers, called directly and as values.
(define (table f) (map (lambda (a b) (f a b)) '(7 -7 7 -7 0 6) '(2 2 -2 -2 3 3)))
(map table (list quotient remainder modulo min max gcd lcm arithmetic-shift))
(map table (list + - * = < <= > >= bitwise-and bitwise-ior bitwise-xor))
(map (lambda (f) (map f '(-3 0 4)))
     (list add1 sub1 abs sgn sqr - zero? positive? negative? even? odd? natural? bitwise-not floor))
(list (+) (*) (+ 1) (- 1 2 3 4) (* 2 3 4) (/ 12 2 3) (/ -1) (min 3 1 2) (max 3) (< 1 2 2) (<= 1 2 2) (= 1))
(list (expt 2 61) (expt -3 3) (expt 0 0) (expt -1 -3) (sqrt 144) (map integer-sqrt '(0 1 2 3 4 99 100)))
(list 4611686018427387903 -4611686018427387904 (arithmetic-shift -1 62) (arithmetic-shift -5 -100))
(map (lambda (is?) (filter is? (list 1 #f 'a "s" '() '(1) '(1 . 2) (vector) (box 1) car (void))))
     (list number? integer? boolean? symbol? string? null? pair? list? vector? box? procedure? void? not))
