#include "api/options.h"

#include "api/text.h"
#include "linear/linear.h"
#include "method/names.h"
#include "system/c_function.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
    ncp_option_info info;
    size_t offset;
    const char *const *choices; /* for an int field */
    bool whole;                 /* for an ncp_int field; otherwise it is a double */
    double largest;             /* numbers go from 0 to this */
} option;

static const char *const BOOLEANS[] = {"false", "true", NULL};
static const char *const BASES[] = {"0", "1", NULL};

static const option OPTIONS[] = {
    {{"tolerance", "1e-8", "a finite number, 0 or more",
      "The problem is solved when the residual is at most this."},
     offsetof(ncp_settings, tolerance),
     .largest = DBL_MAX},
    {{"relative_tolerance", "0", "a number from 0 to below 1",
      "It is also solved when the residual is at most this times the start's."},
     offsetof(ncp_settings, relative_tolerance),
     .largest = 1 - DBL_EPSILON},
    {{"max_iterations", "10000", "a whole number from 0 to 1e18",
      "The most iterations of one solve, over all its methods."},
     offsetof(ncp_settings, max_iterations),
     .whole = true,
     .largest = 1e18},
    {{"time_limit", "inf", "a number of seconds, 0 or more, or inf",
      "The most wall time of one solve, checked before each iteration."},
     offsetof(ncp_settings, time_limit),
     .largest = INFINITY},
    {{"method", "auto", NCP_METHOD_CHOICES_IN_WORDS,
      "auto chooses from the problem's structure, and goes on with other methods where one fails. newton "
      "takes full steps with exact linear solves. The others run one of auto's methods alone."},
     offsetof(ncp_settings, method),
     .choices = ncp_method_choices},
    {{"c_function", "auto", "auto, min, fischer-burmeister, quadratic or penalized-fischer-burmeister",
      "Turns each pair into an equation. auto is min for full steps, and penalized-fischer-burmeister in a "
      "line search."},
     offsetof(ncp_settings, c_function),
     .choices = ncp_c_function_choices},
    {{"linear_solver", "auto", NCP_LINEAR_CHOICES_IN_WORDS,
      "The back end for the Newton systems. auto chooses from their structure."},
     offsetof(ncp_settings, linear_solver),
     .choices = ncp_linear_choices},
    {{"keep_bounds", "false", "false or true",
      "Where F is the default, the callbacks never see a point outside the bounds."},
     offsetof(ncp_settings, keep_bounds),
     .choices = BOOLEANS},
    {{"constant_jacobian", "false", "false or true",
      "The Jacobians depend neither on x nor on the solve, so they are evaluated once. After a change to "
      "them, call ncp_set_function() again."},
     offsetof(ncp_settings, constant_jacobian),
     .choices = BOOLEANS},
    {{"index_base", "0", "0 or 1",
      "The number of the first row and column in patterns, messages and worst_row."},
     offsetof(ncp_settings, index_base),
     .choices = BASES},
};
enum { OPTION_COUNT = sizeof OPTIONS / sizeof *OPTIONS };

const ncp_option_info *ncp_describe_option(int index) {
    return index >= 0 && index < OPTION_COUNT ? &OPTIONS[index].info : NULL;
}

static bool store(ncp_settings *settings, const option *it, const char *value) {
    char *field = (char *)settings + it->offset;
    for (int k = 0; it->choices && it->choices[k]; k++)
        if (ncp_same_word(value, it->choices[k])) {
            memcpy(field, &k, sizeof k);
            return true;
        }
    const double number = ncp_read_number(value);
    if (it->choices || !(number >= 0 && number <= it->largest) || (it->whole && number != floor(number)))
        return false;
    if (it->whole)
        memcpy(field, &(ncp_int){(ncp_int)number}, sizeof(ncp_int));
    else
        memcpy(field, &number, sizeof number);
    return true;
}

void ncp_options_set_defaults(ncp_context *context) {
    for (int k = 0; k < OPTION_COUNT; k++)
        (void)store(&context->settings, &OPTIONS[k], OPTIONS[k].info.default_value);
}

static ncp_status refuse_name(ncp_context *context, const char *name) {
    (void)ncp_fail(context, NCP_BAD_INPUT, "There is no option \"%.60s\". The options are", name);
    for (int k = 0; k < OPTION_COUNT; k++)
        (void)ncp_fail(context, NCP_BAD_INPUT, "%s %s%c", context->message, OPTIONS[k].info.name,
                       k + 1 < OPTION_COUNT ? ',' : '.');
    return NCP_BAD_INPUT;
}

ncp_status ncp_options_set(ncp_context *context, const char *name, const char *value) {
    if (!name)
        return ncp_fail(context, NCP_BAD_INPUT, "The name of the option is NULL.");
    for (const option *it = OPTIONS; it < OPTIONS + OPTION_COUNT; it++) {
        if (!ncp_same_word(name, it->info.name))
            continue;
        if (value && store(&context->settings, it, value))
            return NCP_OK;
        return ncp_fail(context, NCP_BAD_INPUT, "The option %s takes %s, not \"%.60s\".", it->info.name,
                        it->info.values, value ? value : "(NULL)");
    }
    return refuse_name(context, name);
}
