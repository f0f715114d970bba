#include "catalog.h"

#define RSLS "-snes_type vinewtonrsls "
#define SSLS "-snes_type vinewtonssls "
#define DIRECT "-ksp_type preonly -pc_type "
/* vinewtonrsls then keeps its preconditioner for as long as the active set stays. */
#define LAGGED " -snes_lag_preconditioner 1000 -snes_lag_preconditioner_persists"
/* By default a node within 1e-8 of the obstacle counts as on it, and may stay short of the tolerance. */
#define OBSTACLE RSLS "-snes_vi_zero_tolerance 1e-12 "
#define ILU RSLS "-ksp_type bcgs -ksp_rtol 1e-2 -pc_type ilu"

/* ILU(0) is exact on a tridiagonal matrix, and cheaper to set up than LU. */
static const char put[] = RSLS DIRECT "ilu -mat_no_inode" LAGGED;
static const char flash[] = SSLS DIRECT "lu -pc_factor_mat_solver_type klu";
static const char natural_lu[] = RSLS DIRECT "lu -pc_factor_mat_ordering_type natural";
static const char obstacle[] =
    OBSTACLE "-ksp_type cg -snes_ksp_ew -pc_type eisenstat -pc_eisenstat_omega 1.95";
static const char obstacle_direct[] =
    OBSTACLE DIRECT "cholesky -pc_factor_mat_solver_type cholmod -mat_cholmod_factor simplicial";
static const char obstacle_grids[] =
    OBSTACLE "-ksp_type cg -ksp_rtol 1e-2 -pc_type mg -mg_levels_ksp_type richardson -mg_levels_ksp_max_it 1";
static const char hydrogen_1d[] = SSLS DIRECT "lu -pc_factor_mat_ordering_type natural";
static const char hydrogen_2d[] = ILU " -pc_factor_levels 3" LAGGED;
static const char hydrogen_2d_direct[] = RSLS DIRECT "lu -pc_factor_mat_solver_type umfpack";
static const char hydrogen_3d[] = ILU LAGGED;

const benchmark catalog[] = {
    {"hydrogen-1d", hydrogen_general_workload, {200, 1, 1, 200}, &snesvi_contender, hydrogen_1d},
    {"hydrogen-1d-box", hydrogen_box_workload, {200, 1, 1, 200}, &snesvi_contender, hydrogen_1d},
    {"hydrogen-2d", hydrogen_general_workload, {100, 50, 1, 20}, &snesvi_contender, hydrogen_2d},
    {"hydrogen-2d-box", hydrogen_box_workload, {100, 50, 1, 20}, &snesvi_contender, hydrogen_2d},
    {"hydrogen-2d-direct", hydrogen_box_workload, {100, 50, 1, 20}, &snesvi_contender, hydrogen_2d_direct},
    {"hydrogen-large", hydrogen_box_workload, {316, 158, 1, 5}, &snesvi_contender, hydrogen_2d},
    {"hydrogen-3d", hydrogen_box_workload, {32, 32, 16, 6}, &snesvi_contender, hydrogen_3d},
    {"put", put_workload, {2000, 1, 1, 500}, &snesvi_contender, put},
    {"flash", flash_workload, {6, 1, 1, 20000}, &snesvi_contender, flash},
    {"obstacle", obstacle_workload, {512, 1, 1, 1}, &snesvi_contender, obstacle},
    {"obstacle-direct", obstacle_workload, {512, 1, 1, 1}, &snesvi_contender, obstacle_direct},
    {"obstacle-grids", obstacle_workload, {511, 1, 1, 1}, &sequence_contender, obstacle_grids},
    {"chain", chain_workload, {100000, 1, 1, 2}, &snesvi_contender, natural_lu},
    {"bordered", bordered_workload, {100000, 1, 1, 2}, &snesvi_contender, natural_lu},
    {0},
};
