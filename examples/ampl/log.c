#include "log.h"

#include "common.h"

#include <inttypes.h>
#include <stdio.h>

/* More values than a screen holds belong in the .sol file. */
enum { MOST_VALUES_SHOWN = 40 };

void log_model(const nl_model *model) {
    int complements = 0;
    for (int i = 0; i < model->rows; i++)
        complements += model->row[i].partner >= 0;
    printf("variables: %d, complementarity conditions: %d, other constraints: %d, nonzeros: %d\n\n",
           model->variables, complements, model->rows - complements, model->nonzeros);
}

void log_iteration(const nl_model *model, const ncp_progress *progress, violation worst) {
    char name[SENTENCE_SIZE];
    name_condition(model, worst.where, name, sizeof name);
    if (progress->iteration == 0)
        printf("iter   residual      step  changes  %-20s  worst condition\n%4d  %9.3e  %39s  %s\n", "method",
               0, worst.residual, "", name);
    else
        printf("%4" PRId64 "  %9.3e  %8.2g  %7" PRId64 "  %-20s  %s\n", progress->iteration, worst.residual,
               progress->step, progress->active_changes, progress->method, name);
    fflush(stdout);
}

void log_second_attempt(const nl_model *model, violation worst) {
    char name[SENTENCE_SIZE];
    name_condition(model, worst.where, name, sizeof name);
    printf("\nNot satisfied: %s. Starting again, with no equation left over or excused by a bound.\n\n",
           name);
}

void log_point(const nl_model *model, const double *x) {
    putchar('\n');
    for (int j = 0; j < model->variables && j < MOST_VALUES_SHOWN; j++)
        printf("%s = %.12g\n", model_variable_name(model, j), x[j]);
    if (model->variables > MOST_VALUES_SHOWN)
        printf("and %d more; -s writes them all to the .sol file\n", model->variables - MOST_VALUES_SHOWN);
    putchar('\n');
}
