/* Positions, areas and volumes on a case's grid, in metres. A cell is given by its indices in the whole grid.
 *
 * The grid is Cartesian, or radial: a cell is then a whole ring around the z axis, with x as its radius.
 * Along each axis the widths form a geometric series. */
#ifndef HYDROGEN_GEOMETRY_H
#define HYDROGEN_GEOMETRY_H

#include "case.h"

#define FULL_TURN 6.283185307179586 /* 2π */

#define AXIS_LETTERS "xyz"

static inline bool geometry_is_radial(const hydrogen_case *c) {
    return c->grid.inner_radius > 0;
}

/* The position of the face between cells index - 1 and index. */
double geometry_edge(const hydrogen_case *c, int axis, ncp_int index);

/* The midpoint of a cell's edges along each axis. */
void geometry_centre(const hydrogen_case *c, const ncp_int cell[AXES], double centre[AXES]);

/* The same for the cell with a number in the whole grid, which counts from 0 with x fastest. */
void geometry_centre_of_number(const hydrogen_case *c, ncp_int number, double centre[AXES]);

/* "cell 27 (x = 6.5 m, z = 3 m)". Cells count from 1 here, like the rows of a profile. */
typedef struct {
    char text[96];
} cell_place;
cell_place geometry_place(const hydrogen_case *c, ncp_int number);

/* The volume of the part of a cell that lies in a zone; of all of it for NULL. */
double geometry_volume(const hydrogen_case *c, const ncp_int cell[AXES], const zone *part);

/* The area that a patch covers of a cell's faces. */
double geometry_patch_area(const hydrogen_case *c, const ncp_int cell[AXES], const boundary_patch *patch);

/* The area of a cell's face on one side. */
double geometry_face_area(const hydrogen_case *c, const ncp_int cell[AXES], int side);

/* The length d for which steady flow from the centre to that face is conductivity × area × drop / d. It is
 * their distance, except along the radius, where d = r_face |ln(r_face / r_centre)|. */
double geometry_flow_length(const hydrogen_case *c, const ncp_int cell[AXES], int side);

#endif
