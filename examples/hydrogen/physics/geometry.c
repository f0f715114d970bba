#include "geometry.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static double origin(const hydrogen_case *c, int axis) {
    return axis == AXIS_X ? c->grid.inner_radius : 0;
}

static double uniform_position(const hydrogen_case *c, int axis, double widths) {
    return origin(c, axis) + widths * (c->grid.size[axis] / (double)c->grid.cells[axis]);
}

double geometry_edge(const hydrogen_case *c, int axis, ncp_int index) {
    if (c->grid.growth[axis] == 1) {
        return uniform_position(c, axis, (double)index);
    }
    /* size × (g^i - 1) / (g^n - 1), without cancellation for g near 1. */
    const double rate = log(c->grid.growth[axis]);
    return origin(c, axis) +
           c->grid.size[axis] * (expm1(rate * (double)index) / expm1(rate * (double)c->grid.cells[axis]));
}

/* On a uniform grid a centre is rounded once, so that a region's bound on it falls on a definite side. */
static double midpoint(const hydrogen_case *c, int axis, ncp_int index) {
    return c->grid.growth[axis] == 1
               ? uniform_position(c, axis, (double)index + 0.5)
               : (geometry_edge(c, axis, index) + geometry_edge(c, axis, index + 1)) / 2;
}

void geometry_centre(const hydrogen_case *c, const ncp_int cell[AXES], double centre[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        centre[axis] = midpoint(c, axis, cell[axis]);
    }
}

void geometry_centre_of_number(const hydrogen_case *c, ncp_int number, double centre[AXES]) {
    for (int axis = 0; axis < AXES; axis++) {
        centre[axis] = midpoint(c, axis, number % c->grid.cells[axis]);
        number /= c->grid.cells[axis];
    }
}

cell_place geometry_place(const hydrogen_case *c, ncp_int number) {
    cell_place place;
    double centre[AXES];
    geometry_centre_of_number(c, number, centre);
    (void)snprintf(place.text, sizeof place.text, "cell %" PRId64, number + 1);
    const char *separator = " (";
    for (int axis = 0; axis < AXES; axis++) {
        if (c->grid.cells[axis] > 1) {
            const size_t used = strlen(place.text) - (*separator == ','); /* without the last ')' */
            (void)snprintf(place.text + used, sizeof place.text - used, "%s%c = %.6g m)", separator,
                           AXIS_LETTERS[axis], centre[axis]);
            separator = ", ";
        }
    }
    return place;
}

/* One axis's factor in an area or volume: ∫ dx over the cell's part in the zone, or in a ring ∫ r dr and 2π.
 */
static double extent(const hydrogen_case *c, int axis, ncp_int index, const zone *part) {
    if (geometry_is_radial(c) && axis == AXIS_Y) {
        return FULL_TURN;
    }
    const double low = fmax(geometry_edge(c, axis, index), part ? part->min[axis] : -INFINITY);
    const double high = fmin(geometry_edge(c, axis, index + 1), part ? part->max[axis] : INFINITY);
    const double length = fmax(0, high - low);
    return geometry_is_radial(c) && axis == AXIS_X ? length * (low + high) / 2 : length;
}

double geometry_volume(const hydrogen_case *c, const ncp_int cell[AXES], const zone *part) {
    double volume = 1;
    for (int axis = 0; axis < AXES; axis++) {
        volume *= extent(c, axis, cell[axis], part);
    }
    return volume;
}

static double face_position(const hydrogen_case *c, const ncp_int cell[AXES], int side) {
    return geometry_edge(c, side / 2, cell[side / 2] + side % 2);
}

static double covered_area(const hydrogen_case *c, const ncp_int cell[AXES], int side, const zone *part) {
    double area = geometry_is_radial(c) && side / 2 == AXIS_X ? face_position(c, cell, side) : 1;
    for (int axis = 0; axis < AXES; axis++) {
        area *= axis == side / 2 ? 1 : extent(c, axis, cell[axis], part);
    }
    return area;
}

double geometry_patch_area(const hydrogen_case *c, const ncp_int cell[AXES], const boundary_patch *patch) {
    const int side = patch->side;
    if (side == SIDE_NONE || cell[side / 2] != (side % 2 ? c->grid.cells[side / 2] - 1 : 0)) {
        return 0;
    }
    return covered_area(c, cell, side, &patch->where);
}

double geometry_face_area(const hydrogen_case *c, const ncp_int cell[AXES], int side) {
    return covered_area(c, cell, side, NULL);
}

double geometry_flow_length(const hydrogen_case *c, const ncp_int cell[AXES], int side) {
    const int axis = side / 2;
    const double face = face_position(c, cell, side);
    const double centre = midpoint(c, axis, cell[axis]);
    return geometry_is_radial(c) && axis == AXIS_X ? face * fabs(log(face / centre)) : fabs(face - centre);
}
