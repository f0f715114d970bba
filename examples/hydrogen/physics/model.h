/* One implicit Euler step of the hydrogen model as a complementarity system, on one box of the grid.
 *
 * Cell i has the unknowns x[3i + SATURATION, PRESSURE, DISSOLVED], the rows 2i + WATER, HYDROGEN of H, and
 * the pair i. In x and in the patterns' columns the ghosts follow the own cells. All is dimensionless:
 *
 *     SATURATION  s_l                  WATER     the step's mass balance / (φ ρ_w)
 *     PRESSURE    p_l / 1 MPa          HYDROGEN  the step's mass balance / (φ H · 1 MPa)
 *     DISSOLVED   χ / its value in     F         1 - s_l
 *                 equilibrium at 1 MPa G         (H (p_l + p_c) - ρ_h^l) / (H · 1 MPa)
 *
 * In a rock with residual gas or a small n, laws.h's wetness stands in for s_l as the unknown and in F.
 *
 * Use: model_create(), model_attach(), model_initial_state(); at each step model_begin_step() and a solve. */
#ifndef HYDROGEN_MODEL_H
#define HYDROGEN_MODEL_H

#include "case.h"
#include "grid.h"

#define PRESSURE_UNIT 1e6

enum { SATURATION, PRESSURE, DISSOLVED, CELL_UNKNOWNS };
enum { WATER, HYDROGEN, COMPONENTS };

typedef struct hydrogen_model hydrogen_model;

/* CSR, with sorted columns. A row of H or G holds all three unknowns of each cell that it touches. */
typedef struct {
    ncp_int *row_start, *column;
} csr_pattern;

/* A NULL box is the whole grid. The case must outlive the model. Returns NULL when memory runs out. */
hydrogen_model *model_create(const hydrogen_case *c, const cell_box *own);
void model_destroy(hydrogen_model *model);

const cell_grid *model_grid(const hydrogen_model *model);
const csr_pattern *model_pattern(const hydrogen_model *model, ncp_part part);

/* Writes the own cells' unknowns. */
void model_initial_state(const hydrogen_model *model, double *x);

/* Poses the step between two times, in years, from a state of which it reads the own cells. */
void model_begin_step(hydrogen_model *model, const double *x, double from, double to);

/* Copies the own cells' unknowns, with s_l itself as the saturation. */
void model_fields(const hydrogen_model *model, const double *x, double *fields);

/* In m³. */
double model_pore_volume(const hydrogen_model *model, ncp_int cell);

/* The hydrogen that the posed step starts with or injects in the own cells, as the m³ of water that it would
 * saturate at 1 MPa. */
double model_hydrogen_supply(const hydrogen_model *model);

/* The callbacks, whose `user` is the model. model_h() evaluates the laws, and returns 1 outside their domain.
 * The others use its work, so they must follow it at the same x. */
int model_h(const double *x, double *h, void *user);
int model_f(const double *x, double *f, void *user);
int model_g(const double *x, double *g, void *user);
int model_h_jacobian(const double *x, double *entries, void *user);
int model_f_jacobian(const double *x, double *entries, void *user);
int model_g_jacobian(const double *x, double *entries, void *user);

/* For ncp_set_step_limiter(). */
int model_limit_step(const double *x, double *next, ncp_int step, void *user);

/* Gives a solver those callbacks and their patterns; with `differences`, all but the Jacobians. */
ncp_status model_attach(hydrogen_model *model, ncp_solver *solver, bool differences);

/* Names such as "liquid pressure of cell 7 (x = 6.5 m)", for ncp_set_names(), whose `user` is the model. */
void model_name_unknown(ncp_int index, char *name, size_t size, void *user);
void model_name_row(ncp_int index, char *name, size_t size, void *user);

/* ---- Results, in SI units ---- */

typedef struct {
    double gas_saturation, liquid_pressure, gas_pressure;
    double molar_fraction;   /* χ */
    double hydrogen_density; /* both phases, in mol per m³ of pores */
} cell_values;

cell_values model_cell_values(const hydrogen_model *model, const double *x, ncp_int cell);

/* Sums over the own cells, in kg: what they hold, and what entered and left during the latest step. */
typedef struct {
    double mass[COMPONENTS], outflow[COMPONENTS], injected;
} mass_totals;

mass_totals model_totals(const hydrogen_model *model, const double *x);

#endif
