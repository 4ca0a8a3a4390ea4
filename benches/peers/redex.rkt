#lang typed/racket/base/no-check
;; Seconds that PLT Redex's best generator takes to find one bug of its benchmark.
;;
;;     racket redex.rkt CAP MODULE GENERATOR...
;;     racket redex.rkt 10 stlc+lists/stlc-1 typed ordered adhoc
;;
;; Prints the winner and its time, or "none" and the cap. Loading is not timed. Each generator
;; stops at the best time so far, since it can no longer win after that.

(require racket/match racket/port)

(: benchmark-value (-> String Symbol Symbol Any))
(define (benchmark-value bug submodule name)
  (define root (string->symbol (string-append "redex/benchmark/models/" bug)))
  ;; Some models run their own tests as they load.
  (parameterize ([current-output-port (open-output-nowhere)])
    (dynamic-require (list 'submod root 'generators submodule) name)))

;; A test that raises an exception has not found the bug.
(: refutes? (-> (-> Any Any) (-> Any) Boolean))
(define (refutes? property generate)
  (with-handlers ([exn:fail? (λ (_) #f)])
    (not (property (generate)))))

;; The seconds that the job takes, or #f if it is stopped at the limit.
(: seconds-within (-> Real (-> Any) (Option Real)))
(define (seconds-within limit job)
  (define done (make-channel))
  (define worker
    (thread (λ ()
              (define start (current-inexact-monotonic-milliseconds))
              (job)
              (channel-put done (/ (- (current-inexact-monotonic-milliseconds) start) 1000)))))
  (begin0 (sync/timeout limit done)
          (kill-thread worker)))

(: seconds-to-refute (-> (-> Any Any) (-> (-> Any)) Real (Option Real)))
(define (seconds-to-refute property new-generator limit)
  ;; Redex compiles a model on first use, which belongs to loading.
  (random-seed 0)
  (seconds-within 1 (λ () (refutes? property (new-generator))))
  (collect-garbage)
  (define generate (new-generator))
  (random-seed 1)
  (seconds-within limit (λ () (for/or ([_ (in-naturals)]) (refutes? property generate)))))

(module+ main
  (match-define (vector cap bug generators ...) (current-command-line-arguments))
  (define property (benchmark-value bug 'check-mod 'check))
  (for/fold ([winner "none"] [best (string->number cap)] #:result (printf "~a ~a\n" winner best))
            ([generator generators])
    (define submodule (string->symbol (string-append generator "-mod")))
    (define new-generator (benchmark-value bug submodule 'get-generator))
    (define seconds (seconds-to-refute property new-generator best))
    (if (and seconds (< seconds best))
        (values generator seconds)
        (values winner best))))
