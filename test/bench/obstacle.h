/* The data of the obstacle problem on the unit square, for a solver that brings its own grids. */
#ifndef BENCH_OBSTACLE_H
#define BENCH_OBSTACLE_H

/* The membrane's weight per area, over its tension. */
extern const double obstacle_load;

double obstacle_height(double x, double y);

#endif
