/* A problem in the general form on a ring of nodes, made to have a known answer. Node i has the unknowns v,
 * u:
 *
 *     H = 4 u_i + u_i^3 - u_(i-1) - 2 u_(i+1) - h_i     F = 2 v_i + u_(i+1) - f_i     G = 3 v_i + u_i - g_i
 *
 * with 0 <= F <= 1. The ranks' shares are uneven, and with three ranks or more the second has none. */
#ifndef TEST_RING_H
#define TEST_RING_H

#include "scenario.h"

enum { NODES = 23, V = 0, U = 1 };

typedef enum { NO_FAULT, DOMAIN_CODE, NOT_A_NUMBER, STOP_CODE, JACOBIAN_STOP, JACOBIAN_NAN } ring_fault;

typedef struct {
    ncp_int first, nodes;
    ncp_int row_start[3][NODES + 1], column[3][3 * NODES];
    ncp_int ghosts[2];
    ncp_petsc_problem problem;
    ncp_petsc *solver;
    double x[2 * NODES];
    double load; /* is subtracted from every row of H */

    ring_fault fault; /* of the evaluations from number `fault_from` up to `fault_until` */
    int evaluations, fault_from, fault_until;
} ring;

/* Fills in `problem` and makes the solver. Without `lists_ghosts` the library finds them. */
void ring_create(ring *r, bool lists_ghosts);

/* That, and gives the solver the problem, the bounds and a tolerance of 1e-11. */
void ring_pose(ring *r, bool lists_ghosts);

/* Solves from 0, and checks the answer and the active set. */
void ring_expect_answer(ring *r);

/* The status on this rank, and words of the message, with the last rank as its source if `from_last`. */
void ring_expect(const ring *r, ncp_status got, ncp_status wanted, const char *words, bool from_last);

#endif
