/* What messages call the model's unknowns and rows. */
#include "geometry.h"
#include "internal.h"

#include <stdio.h>

static void name_in_cell(const hydrogen_model *model, const char *quantity, ncp_int cell, char *name,
                         size_t size) {
    const cell_place place = geometry_place(model->c, grid_global_number(&model->grid, cell));
    (void)snprintf(name, size, "%s of %s", quantity, place.text);
}

void model_name_unknown(ncp_int index, char *name, size_t size, void *user) {
    static const char *const quantities[] = {
        [SATURATION] = "saturation", [PRESSURE] = "liquid pressure", [DISSOLVED] = "dissolved hydrogen"};
    name_in_cell(user, quantities[index % CELL_UNKNOWNS], index / CELL_UNKNOWNS, name, size);
}

void model_name_row(ncp_int index, char *name, size_t size, void *user) {
    static const char *const balances[] = {[WATER] = "water balance", [HYDROGEN] = "hydrogen balance"};
    const hydrogen_model *model = user;
    const ncp_int pair = index - COMPONENTS * model->grid.cells;
    if (pair < 0) {
        name_in_cell(model, balances[index % COMPONENTS], index / COMPONENTS, name, size);
    } else {
        name_in_cell(model, "phase equilibrium", pair, name, size);
    }
}
