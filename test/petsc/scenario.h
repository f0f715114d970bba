/* Tests that run on every rank of mpirun: `PROGRAM [NAME]` runs all the scenarios, or one. Each program
 * defines `scenarios`, which ends in an entry without a name. */
#ifndef TEST_SCENARIO_H
#define TEST_SCENARIO_H

#include "petsc/version.h"

#include <ncp/petsc.h>
#include <stdbool.h>

typedef struct {
    const char *name;
    void (*run)(void);
} scenario;

extern const scenario scenarios[];
extern int rank, ranks;

#define SCENARIO(function)                                                                                   \
    { #function, function }

/* A rank that fails ends them all, since the others would wait for it. */
#define EXPECT(condition) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, #condition))
#define MUST(call) EXPECT((call) == 0)
_Noreturn void fail_at(const char *file, int line, const char *condition);

/* For trouble that the last rank alone meets. */
bool is_last_rank(void);

#endif
