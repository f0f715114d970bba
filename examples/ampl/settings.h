/* Options from the environment and the command line: the library's, PATH's names for them, and our own. */
#ifndef AMPL_SETTINGS_H
#define AMPL_SETTINGS_H

#include <ncp/ncp.h>
#include <stdbool.h>

typedef struct {
    char *name, *value;
} assignment;

typedef struct {
    bool output;     /* print the log */
    bool write_file; /* write stub.sol */
    double tolerance;
    assignment *assignments; /* in rising precedence */
    int count;
} solve_settings;

/* Reads pathampl_options, ncp_options and the NULL-terminated `arguments`. Fails on a bad value or a
 * misspelt name, and warns of any other unknown name. */
solve_settings settings_read(char *const *arguments, bool for_ampl);
void settings_apply(const solve_settings *settings, ncp_solver *solver);
void settings_free(solve_settings *settings);

/* Prints every option, for -=. */
void settings_list(void);

#endif
