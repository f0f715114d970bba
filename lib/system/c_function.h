/* C-functions: phi(a, b) = 0 exactly where a >= 0, b >= 0 and a b = 0. All have the sign of min(a, b). */
#ifndef NCP_SYSTEM_C_FUNCTION_H
#define NCP_SYSTEM_C_FUNCTION_H

#include <ncp/ncp.h>

enum { NCP_C_AUTO, NCP_C_MIN, NCP_C_FISCHER_BURMEISTER, NCP_C_QUADRATIC, NCP_C_PENALIZED };

/* Both by the enum above; auto leaves the choice to the method. The names are the values of the option
 * `c_function`, and end in NULL. */
extern const ncp_c_function ncp_c_functions[];
extern const char *const ncp_c_function_choices[];

/* One equation for a pair, and an element of its B-subdifferential. */
typedef struct {
    double value, df, dg;
} ncp_pair_equation;

/* For a pair with any bounds, from above_lower = f - lower and below_upper = upper - f, which may be
 * infinite: phi(above_lower, -phi(below_upper, -g)), which for min is the median. */
ncp_pair_equation ncp_reformulate(const ncp_c_function *phi, double above_lower, double below_upper,
                                  double g);

#endif
