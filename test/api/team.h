/* A problem shared among threads that stand in for processes. Every callback is collective, and the program
 * aborts if the members do not make the same calls in the same order. */
#ifndef TEST_API_TEAM_H
#define TEST_API_TEAM_H

#include "support/gauss.h"

/* Row and unknown j belong to member j mod 2, so the last member has none. */
enum { MEMBERS = 3 };

typedef struct member member;
struct member {
    const test_problem *whole;
    int rank;
    ncp_solver *solver;
    ncp_int unknowns, pairs;
    ncp_int global[MOST_UNKNOWNS]; /* the whole problem's number for each own unknown, then for each ghost */
    double x[MOST_UNKNOWNS];
    long calls, refuses_at; /* this call of a value or Jacobian callback returns `code` */
    int code;
    ncp_status status;

    struct member_part {
        member *owner;
        ncp_part name;
    } part[3];
    long meetings;
    gauss_matrix matrix;
    const ncp_int *row_start, *column;
};

/* Makes the members' solvers; false if a call fails. */
bool team_create(member team[MEMBERS], const test_problem *whole);
void team_destroy(member team[MEMBERS]);

/* Runs `job` on each member at once, and keeps what it returns in `status`. */
void team_run(member team[MEMBERS], ncp_status (*job)(member *self));

/* The whole problem's x, from the members'. */
void team_collect(const member team[MEMBERS], double *x);

#endif
