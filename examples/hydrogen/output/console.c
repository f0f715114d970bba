#include "output/console.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"

static const double REFRESH_SECONDS = 0.2; /* as fast as one can read */

static double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

progress_line progress_start(bool wanted) {
    return (progress_line){.enabled = wanted && isatty(STDERR_FILENO), .started = clock_seconds()};
}

void progress_show(progress_line *line, const step_record *row, double end) {
    double now = clock_seconds();
    if (!line->enabled || (line->visible && now - line->shown < REFRESH_SECONDS)) {
        return;
    }
    double left = ceil((now - line->started) * (end - row->time) / row->time);
    (void)fprintf(stderr, ERASE_LINE "%3.0f%%  %.6g years, gas in %.0f cells, about %.0f:%02.0f left",
                  100 * row->time / end, row->time, row->gas_cells, floor(left / 60), fmod(left, 60));
    line->shown = now;
    line->visible = true;
}

void progress_clear(progress_line *line) {
    if (line->visible) {
        (void)fputs(ERASE_LINE, stderr);
        line->visible = false;
    }
}

static void print_gas(const run_record *record) {
    if (isnan(record->gas_appears)) {
        puts("Gas              never appears");
        return;
    }
    if (record->gas_appears > 0) {
        printf("Gas              appears by %.7g years, ", record->gas_appears);
    } else {
        printf("Gas              is there from the start, ");
    }
    if (isnan(record->gas_vanishes)) {
        printf("and remains in %.0f cells\n", record->latest.gas_cells);
    } else {
        printf("and has vanished by %.7g years\n", record->gas_vanishes);
    }
    printf("Gas saturation   peaks at %.4g, at %.7g years\n", record->peak[PEAK_GAS_SATURATION],
           record->peak_time[PEAK_GAS_SATURATION]);
    printf("Gas pressure     peaks at %.4g MPa, at %.7g years\n", record->peak[PEAK_GAS_PRESSURE] / 1e6,
           record->peak_time[PEAK_GAS_PRESSURE]);
}

static const char *plural(ncp_int count) {
    return count == 1 ? "" : "s";
}

static void print_work(const run_record *record) {
    const step_work *work = &record->work;
    printf("Solver           %" PRId64 " iteration%s, %" PRId64 " factorisation%s", work->iterations,
           plural(work->iterations), work->factorizations, plural(work->factorizations));
    if (work->rejected > 0) {
        printf(", with %" PRId64 " rejected step%s", work->rejected, plural(work->rejected));
    }
    if (work->difference_evaluations > 0 && work->jacobians > 0) {
        printf(", %.1f evaluations of H per Jacobian",
               (double)work->difference_evaluations / (double)work->jacobians);
    }
    putchar('\n');
    if (record->roundoff_steps > 0) {
        printf("Round-off        kept the residual above the tolerance in %" PRId64
               " of the steps, at up to %.2g; they were accepted\n",
               record->roundoff_steps, work->residual);
    }
}

void print_summary(const hydrogen_case *c, const run_record *record, const progress_line *line,
                   const char *folder) {
    printf("Simulated        %.7g years in %" PRId64 " step%s, on %" PRId64 " x %" PRId64 " x %" PRId64
           " cells\n",
           record->latest.time, record->steps, plural(record->steps), c->grid.cells[AXIS_X],
           c->grid.cells[AXIS_Y], c->grid.cells[AXIS_Z]);
    print_gas(record);
    printf("Liquid pressure  peaks at %.4g MPa, at %.7g years\n", record->peak[PEAK_LIQUID_PRESSURE] / 1e6,
           record->peak_time[PEAK_LIQUID_PRESSURE]);
    printf("Mass balances    close to %.1e for hydrogen and %.1e for water\n",
           record->worst_balance[HYDROGEN], record->worst_balance[WATER]);
    print_work(record);
    printf("Time             %.2f s, of which %.2f s in the solver\n", clock_seconds() - line->started,
           record->work.seconds);
    printf("Files            are in %s\n", folder);
}
