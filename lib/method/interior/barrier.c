#include "method/interior/barrier.h"

#include "base/reduce.h"

/* A relative fall this near 0 or 1 counts as that. */
static const double DECIDED = 0.25;

/* At a warm start no margin makes a product s z more than this many times the least, as a far bound's would.
 */
static const double WIDEST_PRODUCT = 30;

typedef struct ncp_barrier {
    ncp_index row;
    int sign;
    double slack, multiplier, slack_change;
    union {
        double target; /* from aiming until the solve */
        double multiplier_change;
    };
} barrier;

static bool is_fixed(const ncp_problem *problem, ncp_index i) {
    return problem->lower[i] == problem->upper[i];
}

static double bound_of(const ncp_problem *problem, ncp_index i, int sign) {
    return sign > 0 ? problem->lower[i] : problem->upper[i];
}

/* sign (f - bound) at the current point */
static double distance(const ncp_run *run, const barrier *b) {
    return b->sign * run->scaling->f_weight[b->row] *
           (run->current->f[b->row] - bound_of(run->problem, b->row, b->sign));
}

/* sign g at the current point, which the multiplier has to balance */
static double force(const ncp_run *run, const barrier *b) {
    return b->sign * run->scaling->g_weight[b->row] * run->current->g[b->row];
}

static bool has_barrier(const ncp_run *run, ncp_index i, int sign) {
    return isfinite(ncp_bound_in_reach(run->problem, run->scaling, run->current, i, sign));
}

/* Counts them, and lists them unless `list` is NULL. */
static size_t find_barriers(const ncp_run *run, barrier *list) {
    const ncp_problem *problem = run->problem;
    size_t count = 0;
    for (ncp_index i = 0; i < problem->size; i++)
        for (int sign = 1; sign >= -1 && !is_fixed(problem, i); sign -= 2) {
            if (!has_barrier(run, i, sign))
                continue;
            if (list)
                list[count] = (barrier){.row = i, .sign = sign};
            count++;
        }
    return count;
}

ncp_status ncp_barriers_create(ncp_barriers *barriers, ncp_run *run) {
    const ncp_problem *problem = run->problem;
    *barriers = (ncp_barriers){.run = run};
    barriers->first = NCP_TAKE(&barriers->arena, barrier, find_barriers(run, NULL));
    barriers->scratch = NCP_RESERVE(&barriers->arena, double, problem->size);
    if (ncp_global_any(run->context, barriers->arena.failed) || !barriers->first)
        return ncp_fail(run->context, NCP_NO_MEMORY, "There is no memory for the interior method.");
    barriers->end = barriers->first + find_barriers(run, barriers->first);
    barriers->count = ncp_global_sum(run->context, (double)(barriers->end - barriers->first));

    return NCP_OK;
}

void ncp_barriers_start_far(ncp_barriers *barriers, double margin) {
    const ncp_run *run = barriers->run;
    const ncp_problem *problem = run->problem;
    double largest = margin;
    for (ncp_index i = 0; i < problem->size; i++)
        largest = ncp_max(largest, fabs(run->scaling->g_weight[i] * run->current->g[i]));
    largest = ncp_global_max(run->context, largest);
    for (barrier *b = barriers->first; b < barriers->end; b++) {
        const double inside = distance(run, b);
        b->slack = ncp_is_box(problem) && inside > 0 ? inside : ncp_max(inside, margin);
        b->multiplier = largest;
    }
}

void ncp_barriers_start_near(ncp_barriers *barriers, ncp_margins margins) {
    const ncp_run *run = barriers->run;
    for (barrier *b = barriers->first; b < barriers->end; b++) {
        const double s = ncp_max(distance(run, b), 0) / margins.slack;
        const double z = ncp_max(force(run, b), 0) / margins.multiplier;
        const double raised = ncp_min(1, WIDEST_PRODUCT / (ncp_max(s, z) + 1));
        b->slack = margins.slack * (s + (s > z ? 1 : raised));
        b->multiplier = margins.multiplier * (z + (s > z ? raised : 1));
    }
}

ncp_margins ncp_mean_magnitudes(const ncp_run *run) {
    double sums[3] = {0}; /* of slacks, multipliers and pairs */
    for (ncp_index i = 0; i < run->problem->size; i++) {
        const barrier lower = {.row = i, .sign = 1};
        const barrier upper = {.row = i, .sign = -1};
        if (is_fixed(run->problem, i) || !(has_barrier(run, i, 1) || has_barrier(run, i, -1)))
            continue;
        sums[0] += fabs(ncp_min(distance(run, &lower), distance(run, &upper)));
        sums[1] += fabs(force(run, &lower));
        sums[2]++;
    }
    ncp_reduce(run->context, sums, 3, 0);
    const double count = ncp_max(sums[2], 1);
    return (ncp_margins){(sums[0] > 0 ? sums[0] : sums[1]) / count,
                         (sums[1] > 0 ? sums[1] : sums[0]) / count};
}

void ncp_barriers_aim(ncp_barriers *barriers, double gap, double curvature) {
    for (barrier *b = barriers->first; b < barriers->end; b++)
        b->target = curvature > 0 ? gap - curvature * b->slack_change * b->multiplier_change : gap;
}

static void write_rows(const ncp_barriers *barriers, double shift) {
    const ncp_run *run = barriers->run;
    const ncp_problem *problem = run->problem;
    const barrier *b = barriers->first;
    for (ncp_index i = 0; i < problem->size; i++) {
        if (is_fixed(problem, i)) {
            ncp_rows_set_side(&run->rows, problem, run->scaling, run->current, i, NCP_AT_LOWER);
            continue;
        }
        const double f_weight = run->scaling->f_weight[i];
        const double g_weight = run->scaling->g_weight[i];
        double ratio = shift;
        double pull = 0;
        for (; b < barriers->end && b->row == i; b++) {
            ratio += b->multiplier / b->slack;
            pull += b->sign * (b->target - b->multiplier * (distance(run, b) - b->slack)) / b->slack;
        }
        run->rows.ratio[i] = ncp_min(ratio * f_weight / g_weight, NCP_LARGEST_RATIO);
        run->rows.rhs[i] = pull / g_weight - run->current->g[i];
        run->rows.weight[i] = g_weight / (1 + ratio);
    }
}

ncp_status ncp_barriers_solve(ncp_barriers *barriers, double shift, double tolerance, double *longest) {
    ncp_run *run = barriers->run;
    const ncp_problem *problem = run->problem;
    write_rows(barriers, shift);
    NCP_TRY(ncp_run_solve_rows(run, (ncp_step_request){.tolerance = tolerance, .shifted = shift > 0}));
    const double *f_change = run->step;
    if (!ncp_is_box(problem)) {
        ncp_matrix_multiply(&problem->f_jacobian, ncp_with_ghosts(problem, run->step), barriers->scratch);
        f_change = barriers->scratch;
    }
    double reach = 0;
    for (barrier *b = barriers->first; b < barriers->end; b++) {
        b->slack_change =
            b->sign * run->scaling->f_weight[b->row] * f_change[b->row] + (distance(run, b) - b->slack);
        b->multiplier_change = (b->target - b->multiplier * b->slack_change) / b->slack - b->multiplier;
        reach = ncp_max(reach, ncp_max(-b->slack_change / b->slack, -b->multiplier_change / b->multiplier));
    }
    *longest = 1 / ncp_global_max(run->context, ncp_max(reach, 0.5));
    return NCP_OK;
}

bool ncp_barriers_miss_a_bound(const ncp_barriers *barriers) {
    const ncp_run *run = barriers->run;
    const barrier *b = barriers->first;
    bool missed = false;
    for (ncp_index i = 0; i < run->problem->size && !missed; i++)
        for (int sign = 1; sign >= -1 && !is_fixed(run->problem, i); sign -= 2) {
            const bool is_listed = b < barriers->end && b->row == i && b->sign == sign;
            b += is_listed;
            missed = missed || (!is_listed && distance(run, &(barrier){.row = i, .sign = sign}) <= 0);
        }
    return ncp_global_any(run->context, missed);
}

double ncp_barriers_undecided(const ncp_barriers *barriers) {
    double count = 0;
    for (const barrier *b = barriers->first; b < barriers->end; b++) {
        const double fall = -b->slack_change / b->slack;
        count += ncp_min(fabs(fall), fabs(1 - fall)) > DECIDED;
    }
    return ncp_global_sum(barriers->run->context, count);
}

ncp_status ncp_barriers_decide(ncp_barriers *barriers, double tolerance) {
    ncp_run *run = barriers->run;
    const barrier *b = barriers->first;
    for (ncp_index i = 0; i < run->problem->size; i++) {
        ncp_side side = is_fixed(run->problem, i) ? NCP_AT_LOWER : NCP_BETWEEN;
        for (; b < barriers->end && b->row == i; b++)
            if (-b->slack_change > b->slack / 2)
                side = b->sign > 0 ? NCP_AT_LOWER : NCP_AT_UPPER;
        ncp_rows_set_side(&run->rows, run->problem, run->scaling, run->current, i, side);
    }
    return ncp_run_solve_rows(run, (ncp_step_request){.tolerance = tolerance, .shifted = false});
}

double ncp_barriers_gap(const ncp_barriers *barriers, double length) {
    double sum = 0;
    for (const barrier *b = barriers->first; b < barriers->end; b++)
        sum += (b->slack + length * b->slack_change) * (b->multiplier + length * b->multiplier_change);
    return ncp_global_sum(barriers->run->context, sum) / ncp_max(barriers->count, 1);
}

void ncp_barriers_advance(ncp_barriers *barriers, double length) {
    for (barrier *b = barriers->first; b < barriers->end; b++) {
        b->slack += length * b->slack_change;
        b->multiplier += length * b->multiplier_change;
    }
}

double ncp_barriers_error(const ncp_barriers *barriers) {
    const ncp_run *run = barriers->run;
    const barrier *b = barriers->first;
    double sums[2] = {0}; /* of s z, and of the squares of the other two conditions */
    for (ncp_index i = 0; i < run->problem->size; i++) {
        double imbalance = is_fixed(run->problem, i) ? distance(run, &(barrier){.row = i, .sign = 1})
                                                     : run->scaling->g_weight[i] * run->current->g[i];
        for (; b < barriers->end && b->row == i; b++) {
            const double mismatch = distance(run, b) - b->slack;
            imbalance -= b->sign * b->multiplier;
            sums[0] += b->slack * b->multiplier;
            sums[1] += mismatch * mismatch;
        }
        sums[1] += imbalance * imbalance;
    }
    ncp_reduce(run->context, sums, 2, 0);
    return sums[0] / sqrt(ncp_max(barriers->count, 1)) + sqrt(sums[1]);
}
