#lang racket
(require racket/control)
;; The three printers on every kind of value.
(define (all x) (print x) (display " ") (write x) (display " ") (displayln x))
(for-each all (list -7 #t 'a "s\n" '() (void) '(1 "a" . b) (vector) (vector 'a "b") (box '(c)) car all))
(for-each all '('a `a ,a ,@a #'a #`a #,a #,@a (quote) (quote a b) (quote . a) (1 quote a) #('a) (unquote @a)))
(map string->symbol
     '("" "a b" "1" "1a" "+" "-" "." "..." "+1" "1/2" "1.5" "1e3" "+i" "-2i" "2i" "+inf.0" "#a" "a#" "#%a"
       "a|b" "a| b" "a\\b" "A" "(" "a;" "'a" "λ" "1+" "-a" ".5" "1." "+.a" "a\"" "#|" "1/0" "1#" "1@2" "1e"))
"\a\b\t\n\v\f\r\e\0\1 \177\x41\u00a0é\u200b\u2028λ😀\uD83D\uDE00\U1F600'\'\u0080\ue000e\u0301 one \
line"
'(|a b|c\ d #xff #b-101 #o17 #true #false [1 {2}] #;(1.5 #\a) #| a #| b |# |# (1 . < . 2) #&1 +5)
(printf "~A~S~V~%~~ ~b ~o ~x ~e ~.a~   \n   end~n" 1 "a" 'b 5 8 -255 'a "short")
(map (lambda (n) (string-length (format "~.a" (string-append* (make-list n "x"))))) '(255 256 257 300))
(list (~a 1 "a" 'b) (~s "a" "b") (~v 'a 1) (number->string 255 16) (format "~s" ""))
