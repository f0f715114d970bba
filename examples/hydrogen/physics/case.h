/* A case: all that defines a run, as a plain value. SI units, with time in years. */
#ifndef HYDROGEN_CASE_H
#define HYDROGEN_CASE_H

#include <ncp/ncp.h>
#include <stdbool.h>

#define SECONDS_PER_YEAR (365.25 * 86400)
/* Times this close, relatively, are one time: 3 x 0.1 is not 0.3 in binary. */
#define SAME_TIME 1e-12

enum { AXIS_X, AXIS_Y, AXIS_Z, AXES }; /* z points up */
enum { MAX_REGIONS = 100, MAX_TIMES = 1000, MAX_SOLVER_OPTIONS = 32, NAME_SIZE = 128 };

/* A side of the domain: side / 2 is its axis, and side % 2 is 1 at that axis's far end. */
enum { SIDE_LEFT, SIDE_RIGHT, SIDE_FRONT, SIDE_BACK, SIDE_BOTTOM, SIDE_TOP };

/* The points with min <= position < max. The bounds may be infinite. */
typedef struct {
    double min[AXES], max[AXES];
} zone;

typedef struct {
    double permeability;
    double permeability_spread; /* each cell's is multiplied by 10^u, u uniform within +-spread */
    double porosity;
    double capillary_pressure; /* van Genuchten's P_r */
    double n;
    double residual_liquid, residual_gas;
} rock_type;

typedef struct {
    char name[NAME_SIZE];
    zone where;
    rock_type rock; /* NaN: inherited from the case's rock */
} rock_region;

/* Increasing times, each perhaps with a value. */
typedef struct {
    int count;
    double time[MAX_TIMES], value[MAX_TIMES];
} time_list;

typedef struct {
    char name[NAME_SIZE], value[NAME_SIZE];
} solver_option;

typedef struct {
    ncp_int format;
    struct {
        ncp_int cells[AXES];
        double size[AXES];
    } grid;
    struct {
        double step, end;
        bool adaptive;
        double min_step, max_step, target_change;
    } time;
    struct {
        int side;
        zone where;
        double hydrogen_rate, until;
        time_list schedule; /* later rates, each from its time on */
    } inlet;
    struct {
        int side;
        double liquid_pressure; /* at the top of the domain, and hydrostatic below */
    } outlet;
    struct {
        double liquid_pressure; /* likewise */
        zone where;             /* holds the gas and the dissolved hydrogen */
        double gas_saturation, dissolved_hydrogen;
    } initial;
    struct {
        double temperature, liquid_viscosity, gas_viscosity, diffusion, henry;
        double water_density, water_molar_mass, hydrogen_molar_mass, gravity;
    } fluid;
    rock_type rock;
    int region_count;
    rock_region regions[MAX_REGIONS]; /* where they overlap, the last one holds */
    struct {
        time_list times; /* empty: chosen from the end of injection and of the run */
        bool figures, vtk;
    } output;
    struct {
        bool differences; /* in place of the exact Jacobians */
        int option_count;
        solver_option options[MAX_SOLVER_OPTIONS];
    } solver;
} hydrogen_case;

/* Fills in the case of Ben Gharbia and Jaffré's paper. */
void case_set_paper(hydrogen_case *c);

/* Appends a region that covers everything and inherits everything. NULL if there is no room for it. */
rock_region *case_add_region(hydrogen_case *c, const char *name);

/* The rock of a region, with what it inherits; region -1 is the case's own rock. */
rock_type case_rock(const hydrogen_case *c, int region);

/* The region that holds at a point, or -1. */
int case_region_at(const hydrogen_case *c, const double point[AXES]);

bool zone_contains(const zone *z, const double point[AXES]);

/* The hydrogen that enters between two times, in kg per m² of inlet. */
double case_injection(const hydrogen_case *c, double from, double to);

#endif
