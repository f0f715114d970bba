/* The checks of a rank's description of its share. */
#ifndef NCP_PETSC_CHECK_H
#define NCP_PETSC_CHECK_H

#include "petsc/share.h"

/* Copies the caller's struct, which may come from another release. */
ncp_status ncp_petsc_read_problem(ncp_petsc *solver, const ncp_petsc_problem *given, ncp_petsc_problem *copy);

/* `has_f`: some rank gives F. */
ncp_status ncp_petsc_check_problem(ncp_petsc *solver, const ncp_petsc_problem *problem, bool has_f);

/* Collective: the nodes must be of one shape on all ranks. */
ncp_status ncp_petsc_check_nodes_alike(ncp_petsc *solver, const ncp_petsc_problem *problem);

#endif
