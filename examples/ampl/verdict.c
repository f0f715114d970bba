#include "verdict.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Where round-off keeps the tolerance out of reach, this residual still counts as solved. It is a tenth of
 * PATH's default tolerance, so that another evaluation of the model, which rounds differently, meets that. */
static const double ROUNDOFF_ACCEPTED = 1e-7;

typedef struct {
    int code;
    const char *words;
} headline;

static headline headline_of(const outcome *result) {
    switch (result->status) {
    case NCP_OK:
        return result->wrong_sign.row < 0 ? (headline){0, "solved"}
                                          : (headline){101, "solved as PATH reads the model"};
    case NCP_ITERATION_LIMIT:
        return (headline){400, "not solved: the iteration limit was reached"};
    case NCP_TIME_LIMIT:
        return (headline){401, "not solved: the time limit was reached"};
    case NCP_STOPPED:
        return (headline){402, "not solved: interrupted"};
    case NCP_SINGULAR:
        return (headline){501, "not solved: the Newton matrix is singular"};
    case NCP_CYCLE:
        return (headline){502, "not solved: the iterates cycle"};
    case NCP_DOMAIN:
        return (headline){503, "not solved: a function or its derivative is undefined where it is needed"};
    case NCP_ROUNDOFF:
        return result->worst.residual <= ROUNDOFF_ACCEPTED
                   ? (headline){100, "solved as far as round-off allows, but not to the tolerance"}
                   : (headline){504,
                                "not solved to the tolerance, though the point is as accurate as round-off "
                                "allows; scale the worst condition down, or raise the tolerance"};
    case NCP_NO_MEMORY:
        return (headline){510, "not solved: out of memory"};
    default:
        return (headline){500, "not solved: stalled at a point that is no solution; the model may have none"};
    }
}

verdict verdict_of_refusal(const char *why) {
    verdict found = {.code = RESULT_REFUSED};
    snprintf(found.message, sizeof found.message, "ncp-ampl %s: %s", ncp_version(), why);
    return found;
}

static verdict verdict_of_leftover(const nl_model *model, int row) {
    char why[SENTENCE_SIZE];
    snprintf(
        why, sizeof why,
        "the model is not square: %s is left over, and no point was found where it holds with the others; "
        "drop it or another equation, or free a fixed variable",
        model_row_name(model, row));
    return verdict_of_refusal(why);
}

verdict verdict_of_solve(const nl_model *model, const outcome *result) {
    const headline head = headline_of(result);
    if (result->leftover_row >= 0 && result->status == NCP_STALLED)
        return verdict_of_leftover(model, result->leftover_row);
    char name[SENTENCE_SIZE] = "";
    if (result->status != NCP_OK)
        name_condition(model, result->worst.where, name, sizeof name);
    const char *link = result->status == NCP_DOMAIN ? "; undefined: " : "; worst condition: ";
    char estimate[64] = "";
    if ((result->status == NCP_OK || result->status == NCP_ROUNDOFF) && isfinite(result->error_estimate))
        snprintf(estimate, sizeof estimate, "; error estimate %.1e", result->error_estimate);
    char note[SENTENCE_SIZE] = "";
    if (head.code >= RESULT_FIRST_FAILURE)
        snprintf(note, sizeof note, "%s", result->cause);
    else if (head.code < RESULT_FIRST_UNSOLVED && result->wrong_sign.row >= 0)
        snprintf(note, sizeof note,
                 "%s is at a bound of its own, and there %s has the sign that its condition excludes",
                 model_variable_name(model, result->wrong_sign.variable),
                 model_row_name(model, result->wrong_sign.row));
    verdict found = {.code = head.code};
    snprintf(found.message, sizeof found.message,
             "ncp-ampl %s: %s\nresidual %.3e%s%s%s\n%" PRId64 " iterations, %" PRId64 " Jacobians, %" PRId64
             " evaluations, %" PRId64 " factorizations%s%s",
             ncp_version(), head.words, result->worst.residual, estimate, *name ? link : "", name,
             result->iterations, result->jacobians, result->evaluations, result->factorizations,
             *note ? "\n" : "", note);
    return found;
}

/* On a code from 500 up Pyomo raises an error without the message. For one from 200 up it logs the message as
 * a warning, as it does at a limit. It also prints each colon as "\x3a". */
verdict verdict_for_pyomo(verdict plain) {
    if (plain.code >= RESULT_FIRST_FAILURE)
        plain.code += RESULT_FIRST_UNSOLVED - RESULT_FIRST_FAILURE;
    for (char *colon = strstr(plain.message, ": "); colon; colon = strstr(colon, ": "))
        *colon = ',';
    return plain;
}
