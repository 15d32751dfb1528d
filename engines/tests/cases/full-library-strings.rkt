#lang racket
(require racket/control)
;; The procedures on strings and symbols count characters, not bytes.
(define s "λx.é")
(list (string-length s) (substring s 1) (substring s 1 3) (substring s 4) (string-upcase s) (string-downcase "AΩ"))
(list (string-append) (string-append s) (string-append "a" s "b") (apply string-append '("a" "b" "c")))
(list (string-join '("a" "b" "c")) (string-join '("a" "b") ", ") (string-join '()))
(list (string<? "a" "b" "c") (string>? "a" "b") (string=? "a" "a" "b") (string<=? "a" "a") (symbol<? 'b 'a))
(list (string-prefix? s "λ") (string-suffix? s "λ") (string-contains? s "x.") (string-contains? "" "a"))
(list (string->symbol "a") (symbol->string 'b) (map string->number '("12" "-3" "+4" "x" "")))
(list (eq? "a" "a") (eq? s (string-copy s)) (equal? s (string-copy s)) (eq? 'a (string->symbol "a")))
(write-string "out\n")
(map (lambda (s) (list (string-split s) (string-split s ",") (string-trim s) (string-replace s "," "; ")))
     '("" "," ",," ",,," " a b\t c\n" "a,b,,c," ",,a"))
