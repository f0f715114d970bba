/* Tracks which unknowns of a system an iterative method has to find. The others follow from their own rows,
 * which have nothing but a diagonal entry. */
#ifndef NCP_LINEAR_FREE_SET_H
#define NCP_LINEAR_FREE_SET_H

#include "linear/matrix/cells.h"

/* An unknown is fixed by an infinite shift, and alone if the rest of its row happens to be zero. */
enum { NCP_FIXED, NCP_ALONE, NCP_FREE };
/* What has happened since the subsystem was loaded: only shifts have changed, or also which unknowns are
 * free, or also the values. */
typedef enum { NCP_UNCHANGED, NCP_SHIFTED, NCP_SWITCHED, NCP_ALL_NEW } ncp_change;

typedef struct {
    const ncp_matrix *matrix;
    const ncp_cells *cells;
    /* For each unknown. */
    double *shift;
    unsigned char *state;
    /* For each cell. */
    unsigned char *free_unknowns;
    bool *switched;       /* an unknown has changed its state since the subsystem was loaded */
    ncp_index free_cells; /* those with a free unknown */
    ncp_change change;
} ncp_free_set;

/* The matrix and the cells are borrowed. False if the arena has failed. */
bool ncp_free_set_create(ncp_free_set *set, const ncp_matrix *matrix, const ncp_cells *cells,
                         ncp_arena *arena);

/* Takes the shift of each diagonal entry, or NULL for none. The first call must say that the values are new.
 */
void ncp_free_set_update(ncp_free_set *set, const double *shift, bool new_values);

/* Solves for the unknowns that are not free, and sets the free ones to zero. Returns the least of the
 * diagonal entries that it divided by, or 1 if that is less, or 0 if a quotient is not finite. */
double ncp_free_set_solve_rest(const ncp_free_set *set, const double *b, double *x);

#endif
