#include "output/signals.h"

#include "failure.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <time.h>
#include <unistd.h>

/* One request can arrive twice: timeout(1) signals the program and then its process group. A signal that
 * follows the first within a tenth of a second, faster than a key is pressed again, leaves the run a second
 * to stop. */
enum { TICKS_PER_SECOND = 100, ECHO_TICKS = 10, GRACE_SECONDS = 1 };

/* Atomic, since a handler may run on any of the BLAS's threads. */
static atomic_uint first_signal_tick; /* 0: there has been none */
static const unfinished_work *_Atomic unfinished;

/* Never 0. It may wrap around, which a difference of ticks survives. */
static unsigned tick_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return ((unsigned)now.tv_sec * TICKS_PER_SECOND +
            (unsigned)(now.tv_nsec / (1000000000 / TICKS_PER_SECOND))) |
           1U;
}

static void end_at_once(int signal_number) {
    const unfinished_work *work = unfinished;
    (void)signal_number;
    if (work) {
        work->undo(work->data);
    }
    _exit(EXIT_INTERRUPTED);
}

static void on_signal(int signal_number) {
    const unsigned now = tick_now();
    unsigned first = 0;
    if (atomic_compare_exchange_strong(&first_signal_tick, &first, now) || signal_number == SIGHUP) {
        return;
    }
    if (now - first > ECHO_TICKS) {
        end_at_once(signal_number);
    }
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = end_at_once}, NULL);
    alarm(GRACE_SECONDS);
}

void signals_catch(void) {
    const struct sigaction catching = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    struct sigaction hangup;
    sigaction(SIGINT, &catching, NULL);
    sigaction(SIGTERM, &catching, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) { /* as it is under nohup */
        sigaction(SIGHUP, &catching, NULL);
    }
    /* A write past a size limit or into a closed pipe then fails like any other. */
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)signal(SIGPIPE, SIG_IGN);
}

bool signals_ask_to_stop(void) {
    return first_signal_tick != 0;
}

void signals_set_unfinished(const unfinished_work *work) {
    unfinished = work;
}
