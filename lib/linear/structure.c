#include "linear/structure.h"

#include "linear/vector.h"

ncp_status ncp_structure_find(ncp_structure *structure, const ncp_matrix *matrix, ncp_arena *arena) {
    ncp_index *order = NCP_TAKE(arena, ncp_index, matrix->rows);
    if (!order)
        return NCP_NO_MEMORY;
    *structure = (ncp_structure){.row = order, .column = order, .column_place = order};
    for (ncp_index i = 0; i < matrix->rows; i++) {
        order[i] = i;
        for (ncp_index k = matrix->start[i]; k < matrix->start[i + 1]; k++) {
            structure->lower = ncp_index_max(structure->lower, i - matrix->column[k]);
            structure->upper = ncp_index_max(structure->upper, matrix->column[k] - i);
        }
    }
    return NCP_OK;
}
