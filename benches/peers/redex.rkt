#lang typed/racket/base/no-check
;; The CPU seconds that each of PLT Redex's generators takes to find one bug of its benchmark.
;;
;;     racket redex.rkt CAP MODULE
;;     racket redex.rkt 10 stlc+lists/stlc-1
;;
;; Prints a JSON object with a list for each generator: the seconds for each seed, or null for a
;; miss. Loading is not timed. After three misses the median of five is a miss, so the remaining
;; seeds are not run.

(require ffi/unsafe/vm json racket/list racket/match racket/port)

(define-type Property (-> Any Any))
(define-type Generator (-> Any))

(define generators : (Listof Symbol) '(typed ordered adhoc enum))
(define seeds : (Listof Integer) '(1 2 3 4 5))
(define decisive-misses : Integer 3)
(define overrun : Real 1)

;; Racket's own process clock counts whole milliseconds, and some bugs take less than one.
(define cpu-seconds : (-> Real)
  (vm-eval '(lambda ()
              (let ([now (current-time 'time-process)])
                (+ (time-second now) (/ (time-nanosecond now) 1e9))))))

(: benchmark-value (-> String Symbol Symbol Any))
(define (benchmark-value bug submodule name)
  (define root (string->symbol (string-append "redex/benchmark/models/" bug)))
  (dynamic-require (list 'submod root 'generators submodule) name))

;; A test that raises an exception has not found the bug.
(: refutes? (-> Property Generator Boolean))
(define (refutes? property generate)
  (with-handlers ([exn:fail? (λ (_) #f)])
    (not (property (generate)))))

;; The CPU seconds until the test is first true, or #f if that takes more than the cap.
;; A thread that is stopped may hold the lock of one of Redex's caches, so the worker watches the
;; clock itself, and only a single test that overruns is interrupted.
(: seconds-until (-> Real (-> Any) (Option Real)))
(define (seconds-until cap test)
  (define seconds : (Option Real) #f)
  (define start (cpu-seconds))
  (define (elapsed) (- (cpu-seconds) start))
  (define worker
    (thread (λ ()
              (with-handlers ([exn:break? void])
                (let loop ()
                  (cond [(test) (set! seconds (elapsed))]
                        [(< (elapsed) cap) (loop)]))))))
  (define blocked (handle-evt (system-idle-evt) (λ (_) (error "a test waits for a lock"))))
  (let wait ()
    (unless (sync/timeout 0.2 worker blocked)
      (when (> (elapsed) (+ cap overrun))
        (break-thread worker))
      (wait)))
  (and seconds (<= seconds cap) seconds))

;; Redex compiles a model on first use, which belongs to loading.
(: warm-up (-> Property Generator Real Any))
(define (warm-up property generate cap)
  (random-seed 0)
  (for ([_ (in-range 3)])
    (seconds-until cap (λ () (refutes? property generate) #t))))

(: seconds-by-seed (-> Property (-> Generator) (Listof Integer) Real (Listof (Option Real))))
(define (seconds-by-seed property new-generator seeds cap)
  (for/fold ([times '()] #:result (reverse times))
            ([seed seeds] #:break (= (count not times) decisive-misses))
    (define generate (new-generator))
    (collect-garbage 'minor)
    (random-seed seed)
    (cons (seconds-until cap (λ () (refutes? property generate))) times)))

(: measure (-> String Real (HashTable Symbol (Listof Any))))
(define (measure bug cap)
  (define property (benchmark-value bug 'check-mod 'check))
  (for/hasheq ([name generators])
    (define submodule (string->symbol (format "~a-mod" name)))
    (define new-generator (benchmark-value bug submodule 'get-generator))
    (warm-up property (new-generator) cap)
    (define its-seeds (if (eq? name 'ordered) (take seeds 1) seeds))
    (values name
            (for/list ([seconds (seconds-by-seed property new-generator its-seeds cap)])
              (or seconds (json-null))))))

(module+ main
  (match-define (vector cap bug) (current-command-line-arguments))
  ;; Some models run their own tests as they load.
  (write-json (parameterize ([current-output-port (open-output-nowhere)])
                (measure bug (string->number cap))))
  (newline))
