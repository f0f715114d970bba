/* One rank's share of a distributed solver: a core solver for its rows, and what ties it to the others. */
#ifndef NCP_PETSC_SHARE_H
#define NCP_PETSC_SHARE_H

#include "petsc/linear/krylov.h"

/* The core's longest message, and the rank before it. */
enum { NCP_PETSC_MESSAGE_SIZE = 1024 + 32 };

/* The `user` of a callback that the core sees. */
typedef struct {
    ncp_petsc *solver;
    ncp_petsc_part given; /* without its pattern */
} ncp_petsc_function;

struct ncp_petsc {
    ncp_solver *core;
    ncp_int pairs;
    ncp_layout layout;
    ncp_krylov krylov;
    ncp_petsc_function function[3];
    double *point; /* the latest x, with its ghosts; NULL until there is a problem */
    /* Copies of what the core has, to put back when another rank refuses its new ones. */
    double *bounds[2], *scales[4];
    char message[NCP_PETSC_MESSAGE_SIZE];
};

/* On one rank the core runs as a serial solver, which copies no points and has more methods. */
static inline bool ncp_petsc_is_serial(const ncp_petsc *solver) {
    return solver->layout.ranks == 1 && solver->layout.own > 0;
}

static inline ncp_int ncp_petsc_rows(const ncp_petsc *solver, ncp_part part) {
    return part == NCP_H ? solver->layout.own - solver->pairs : solver->pairs;
}

#endif
