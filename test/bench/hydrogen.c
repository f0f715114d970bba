/* The hydrogen example's physics on the paper's case. Grids of more than one dimension have cubic cells and
 * uneven permeability.
 *
 * The box form is what a PETSc user would write. Each cell has the unknowns p, χ, s and the rows water,
 * hydrogen, -G, and the only finite bound is s <= 1. */
#include "workload.h"

#include "physics/model.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A cell's permeability lies within this many decades of the paper's. */
static const double permeability_spread = 0.5;

enum { BOX_PRESSURE, BOX_DISSOLVED, BOX_SATURATION };

typedef struct {
    hydrogen_case c;
    hydrogen_model *model;
    ncp_int cells;
    double *x; /* in the model's order */
    double *h; /* room for H and G, or for G's Jacobian */
} reservoir;

/* Copies triples from the model's order to the box form's. `to` may lie before `from` in one array. */
static void reorder_for_box(const double *from, double *to, ncp_int entries) {
    for (ncp_int k = 0; k < entries; k += CELL_UNKNOWNS) {
        const double saturation = from[k + SATURATION];
        const double pressure = from[k + PRESSURE];
        const double dissolved = from[k + DISSOLVED];
        to[k + BOX_PRESSURE] = pressure;
        to[k + BOX_DISSOLVED] = dissolved;
        to[k + BOX_SATURATION] = saturation;
    }
}

static void read_box_point(reservoir *r, const double *x) {
    for (ncp_int k = 0; k < CELL_UNKNOWNS * r->cells; k += CELL_UNKNOWNS) {
        r->x[k + SATURATION] = x[k + BOX_SATURATION];
        r->x[k + PRESSURE] = x[k + BOX_PRESSURE];
        r->x[k + DISSOLVED] = x[k + BOX_DISSOLVED];
    }
}

static int evaluate_box(const double *x, double *out, void *data) {
    reservoir *r = data;
    double *g = r->h + COMPONENTS * r->cells;
    read_box_point(r, x);
    if (model_h(r->x, r->h, r->model) != 0 || model_g(r->x, g, r->model) != 0)
        return 1;
    for (ncp_int i = 0; i < r->cells; i++) {
        *out++ = r->h[COMPONENTS * i + WATER];
        *out++ = r->h[COMPONENTS * i + HYDROGEN];
        *out++ = -g[i];
    }
    return 0;
}

/* H's entries go to the end of `out`, and move forward to make room for G's row after each cell's. */
static int differentiate_box(const double *x, double *out, void *data) {
    const reservoir *r = data;
    const ncp_int *row_start = model_pattern(r->model, NCP_H)->row_start;
    double *h = out + CELL_UNKNOWNS * r->cells;
    (void)x;
    if (model_h_jacobian(r->x, h, r->model) != 0 || model_g_jacobian(r->x, r->h, r->model) != 0)
        return 1;
    for (ncp_int i = 0; i < r->cells; i++) {
        const ncp_int first = row_start[COMPONENTS * i];
        const ncp_int entries = row_start[COMPONENTS * (i + 1)] - first;
        reorder_for_box(h + first, out, entries);
        out += entries;
        *out++ = -r->h[CELL_UNKNOWNS * i + PRESSURE];
        *out++ = -r->h[CELL_UNKNOWNS * i + DISSOLVED];
        *out++ = -r->h[CELL_UNKNOWNS * i + SATURATION];
    }
    return 0;
}

static void begin_step(void *data, int step, double *x) {
    reservoir *r = data;
    if (step == 0) {
        model_initial_state(r->model, r->x);
        reorder_for_box(r->x, x, CELL_UNKNOWNS * r->cells);
    }
    read_box_point(r, x);
    model_begin_step(r->model, r->x, step * r->c.time.step, (step + 1) * r->c.time.step);
}

static void begin_general_step(void *data, int step, double *x) {
    reservoir *r = data;
    if (step == 0)
        model_initial_state(r->model, x);
    model_begin_step(r->model, x, step * r->c.time.step, (step + 1) * r->c.time.step);
}

static void to_box(const void *data, const double *x, double *box_x) {
    reorder_for_box(x, box_x, CELL_UNKNOWNS * ((const reservoir *)data)->cells);
}

static void free_reservoir(void *data) {
    reservoir *r = data;
    model_destroy(r->model);
    free(r->x);
    free(r->h);
    free(r);
}

static reservoir *create_reservoir(workload_size size) {
    const int cells[AXES] = {size.nx, size.ny, size.nz};
    reservoir *r = allocate(1, sizeof *r);
    case_set_paper(&r->c);
    for (int axis = 0; axis < AXES; axis++) {
        r->c.grid.cells[axis] = cells[axis];
        r->c.grid.size[axis] = r->c.grid.size[AXIS_X] * cells[axis] / size.nx;
    }
    r->cells = (ncp_int)size.nx * size.ny * size.nz;
    r->c.rock.permeability_spread = r->cells > size.nx ? permeability_spread : 0;
    r->x = allocate(CELL_UNKNOWNS * r->cells, sizeof *r->x);
    r->h = allocate(CELL_UNKNOWNS * r->cells, sizeof *r->h);
    r->model = or_exit(model_create(&r->c, NULL));
    return r;
}

/* Rows hold whole cells, so their columns are the same in either order of a cell's unknowns. */
static void append_row(sparse_function *box, ncp_int row, const csr_pattern *from, ncp_int from_row) {
    const ncp_int entries = from->row_start[from_row + 1] - from->row_start[from_row];
    memcpy(box->column + box->row_start[row], from->column + from->row_start[from_row],
           (size_t)entries * sizeof *box->column);
    box->row_start[row + 1] = box->row_start[row] + entries;
}

workload hydrogen_box_workload(workload_size size) {
    reservoir *r = create_reservoir(size);
    const csr_pattern *h = model_pattern(r->model, NCP_H);
    const csr_pattern *g = model_pattern(r->model, NCP_G);
    workload work = workload_create(size, CELL_UNKNOWNS * r->cells,
                                    h->row_start[COMPONENTS * r->cells] + g->row_start[r->cells]);
    for (ncp_int row = 0; row < work.unknowns; row++) {
        const ncp_int cell = row / CELL_UNKNOWNS;
        const bool is_pair = row % CELL_UNKNOWNS == BOX_SATURATION;
        append_row(&work.box, row, is_pair ? g : h, is_pair ? cell : row - cell);
        work.lower[row] = -INFINITY;
        work.upper[row] = is_pair ? 1 : INFINITY;
    }
    work.block_size = CELL_UNKNOWNS;
    work.box.value = evaluate_box;
    work.box.jacobian = differentiate_box;
    work.begin_step = begin_step;
    work.free_data = free_reservoir;
    work.data = r;
    return work;
}

workload hydrogen_general_workload(workload_size size) {
    static const ncp_callback values[] = {model_h, model_f, model_g};
    static const ncp_callback jacobians[] = {model_h_jacobian, model_f_jacobian, model_g_jacobian};
    workload work = hydrogen_box_workload(size);
    const reservoir *r = work.data;
    work.general = (general_form){
        .pairs = r->cells, .user = r->model, .begin_step = begin_general_step, .to_box = to_box};
    for (ncp_part part = NCP_H; part <= NCP_G; part++) {
        const csr_pattern *pattern = model_pattern(r->model, part);
        work.general.parts[part] =
            (sparse_function){values[part], jacobians[part], pattern->row_start, pattern->column};
    }
    return work;
}
