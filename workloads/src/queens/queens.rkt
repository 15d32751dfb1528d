#lang racket/base
;; The n-queens problem by backtracking, after Materzok and Biernacki, "A Dynamic
;; Interpretation of the CPS Hierarchy", Figs. 9 (right) and 10.
;;
;; The two innermost contexts are the success and the failure continuation.
;; The third collects the solutions.
(require racket/control)

(define (fail) (shift0 success (void)))

(define (amb a b) (shift0 success (success a) (success b)))

(define (emit a)
  (shift0 success (shift0 failure (cons a (dollar failure (success (void)))))))

(define (run search) (reset0 (reset0 (emit (search))) '()))

;; The paper has (amb h (amb-list t)), which by value fails before it chooses.
(define (amb-list items)
  (cond [(null? items) (fail)]
        [(amb #t #f) (car items)]
        [else (amb-list (cdr items))]))

;; May a queen stand in this row, given those that are `distance` or more columns away?
(define (safe? row distance placed)
  (or (null? placed)
      (let ([other (car placed)])
        (and (not (= row other))
             (not (= (+ row distance) other))
             (not (= (- row distance) other))
             (safe? row (+ distance 1) (cdr placed))))))

(define (rows-from row n)
  (if (= row n) '() (cons row (rows-from (+ row 1) n))))

(define (queens n)
  (let ([rows (rows-from 0 n)])
    (run (lambda ()
           (let place ([left n] [placed '()])
             (if (= left 0)
                 placed
                 (let ([row (amb-list rows)])
                   (if (safe? row 1 placed)
                       (place (- left 1) (cons row placed))
                       (fail)))))))))

(define (main n) (length (queens n)))
