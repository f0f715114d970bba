#include "report.h"

#include "common.h"

#include <inttypes.h>
#include <stdio.h>

/* Where round-off keeps the tolerance out of reach, this residual still counts as solved. It is a tenth of
 * PATH's default tolerance, so that another evaluation of the model, which rounds differently, meets that. */
static const double ROUNDOFF_ACCEPTED = 1e-7;

/* More values than a screen holds belong in the .sol file. */
enum { MOST_VALUES_SHOWN = 40 };

typedef struct {
    int code;
    const char *words;
} verdict;

static verdict verdict_on(const outcome *result) {
    switch (result->status) {
    case NCP_OK:
        return (verdict){0, "solved"};
    case NCP_ITERATION_LIMIT:
        return (verdict){400, "not solved: the iteration limit was reached"};
    case NCP_TIME_LIMIT:
        return (verdict){401, "not solved: the time limit was reached"};
    case NCP_STOPPED:
        return (verdict){402, "not solved: interrupted"};
    case NCP_SINGULAR:
        return (verdict){501, "not solved: the Newton matrix is singular"};
    case NCP_CYCLE:
        return (verdict){502, "not solved: the iterates cycle"};
    case NCP_DOMAIN:
        return (verdict){503, "not solved: a function or its derivative is undefined where it is needed"};
    case NCP_ROUNDOFF:
        return result->worst.residual <= ROUNDOFF_ACCEPTED
                   ? (verdict){100, "solved as far as round-off allows, but not to the tolerance"}
                   : (verdict){504, "not solved: round-off keeps the residual above the tolerance"};
    case NCP_NO_MEMORY:
        return (verdict){510, "not solved: out of memory"};
    default:
        return (verdict){500, "not solved: stalled at a point that is no solution; the model may have none"};
    }
}

static void name_condition(const nl_model *model, violation worst, char name[SENTENCE_SIZE]) {
    if (worst.row >= 0 && worst.variable >= 0)
        snprintf(name, SENTENCE_SIZE, "%s complements %s", model_row_name(model, worst.row),
                 model_variable_name(model, worst.variable));
    else if (worst.variable >= 0)
        snprintf(name, SENTENCE_SIZE, "the bounds of %s", model_variable_name(model, worst.variable));
    else
        snprintf(name, SENTENCE_SIZE, "%s", worst.row >= 0 ? model_row_name(model, worst.row) : "");
}

void report_model(const nl_model *model) {
    int complements = 0;
    for (int i = 0; i < model->rows; i++)
        complements += model->row[i].partner >= 0;
    printf("variables: %d, complementarity conditions: %d, other constraints: %d, nonzeros: %d\n\n",
           model->variables, complements, model->rows - complements, model->nonzeros);
}

void report_iteration(const nl_model *model, const ncp_progress *progress, violation worst) {
    char name[SENTENCE_SIZE];
    name_condition(model, worst, name);
    if (progress->iteration == 0)
        printf("iter   residual      step  changes  %-20s  worst condition\n%4d  %9.3e  %39s  %s\n", "method",
               0, worst.residual, "", name);
    else
        printf("%4" PRId64 "  %9.3e  %8.2g  %7" PRId64 "  %-20s  %s\n", progress->iteration, worst.residual,
               progress->step, progress->active_changes, progress->method, name);
    fflush(stdout);
}

void report_second_attempt(const nl_model *model, violation worst) {
    char name[SENTENCE_SIZE];
    name_condition(model, worst, name);
    printf(
        "\nA variable stopped at a bound where %s does not hold. Starting again with the bounds apart.\n\n",
        name);
}

void report_point(const nl_model *model, const double *x) {
    putchar('\n');
    for (int j = 0; j < model->variables && j < MOST_VALUES_SHOWN; j++)
        printf("%s = %.12g\n", model_variable_name(model, j), x[j]);
    if (model->variables > MOST_VALUES_SHOWN)
        printf("and %d more; -s writes them all to the .sol file\n", model->variables - MOST_VALUES_SHOWN);
    putchar('\n');
}

int report_outcome(const nl_model *model, const outcome *result, char *message, size_t size) {
    const verdict found = verdict_on(result);
    char name[SENTENCE_SIZE] = "";
    if (result->status != NCP_OK)
        name_condition(model, result->worst, name);
    const char *link = result->status == NCP_DOMAIN ? "; undefined: " : "; worst condition: ";
    snprintf(message, size,
             "ncp-ampl %s: %s\nresidual %.3e%s%s\n%" PRId64 " iterations, %" PRId64 " Jacobians, %" PRId64
             " evaluations, %" PRId64 " factorizations",
             ncp_version(), found.words, result->worst.residual, *name ? link : "", name, result->iterations,
             result->jacobians, result->evaluations, result->factorizations);
    return found.code;
}
