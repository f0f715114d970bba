/* A case: all that defines a run, as a plain value too large for the stack. SI units, with time in years. */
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
enum { SIDE_LEFT, SIDE_RIGHT, SIDE_FRONT, SIDE_BACK, SIDE_BOTTOM, SIDE_TOP, SIDES, SIDE_NONE = SIDES };

/* The points with min <= position < max. The bounds may be infinite. */
typedef struct {
    double min[AXES], max[AXES];
} zone;

/* The part of one side of the domain that lies within a zone. */
typedef struct {
    int side;
    zone where;
} boundary_patch;

/* Increasing times, each perhaps with a value. */
typedef struct {
    int count;
    double time[MAX_TIMES], value[MAX_TIMES];
} time_list;

typedef struct {
    double permeability;        /* along x and y */
    double vertical_ratio;      /* that along z, over it */
    double permeability_spread; /* each cell's is multiplied by 10^u, u uniform within +-spread */
    double porosity;
    double capillary_pressure; /* van Genuchten's P_r */
    double n;
    double residual_liquid, residual_gas;
} rock_type;

typedef struct {
    double liquid_pressure; /* at the top of the domain, and hydrostatic below */
    /* Three ways to give the hydrogen, of which at most one is positive. */
    double gas_saturation, gas_pressure, dissolved_hydrogen;
} initial_state;

/* Rates of hydrogen, in kg per year and per m² of the inlet or m³ of a source. */
typedef struct {
    double hydrogen_rate, until;
    time_list schedule; /* later rates, each from its time on */
} injection;

typedef enum { REGION_ROCK, REGION_INITIAL, REGION_SOURCE, REGION_KINDS } region_kind;

/* A named box of the domain. A value that is NaN is inherited from the case's own rock or initial state. */
typedef struct {
    region_kind kind;
    char name[NAME_SIZE];
    zone where;
    union {
        rock_type rock;
        initial_state initial;
        injection source;
    };
} case_region;

typedef struct {
    char name[NAME_SIZE], value[NAME_SIZE];
} solver_option;

typedef struct {
    ncp_int format;
    struct {
        ncp_int cells[AXES];
        double size[AXES];
        double growth[AXES]; /* a cell's width over that of the one before it */
        double inner_radius; /* if positive, x is the radius around the z axis, and starts here */
    } grid;
    struct {
        double step, end;
        bool adaptive;
        double min_step, max_step, target_change;
    } time;
    struct {
        boundary_patch patch;
        injection rates;
    } inlet;
    struct {
        boundary_patch patch;
        double liquid_pressure; /* at the top of the domain, and hydrostatic below */
    } outlet;
    struct {
        zone where; /* bounds the hydrogen, but not the liquid's pressure */
        initial_state state;
    } initial;
    struct {
        double temperature, liquid_viscosity, gas_viscosity, diffusion, henry;
        double water_density, water_molar_mass, hydrogen_molar_mass, gravity;
    } fluid;
    rock_type rock;
    struct {
        time_list times; /* empty: chosen from the end of injection and of the run */
        bool figures, vtk;
    } output;
    struct {
        bool differences; /* in place of the exact Jacobians */
        int option_count;
        solver_option options[MAX_SOLVER_OPTIONS];
    } solver;
    int region_count;
    case_region regions[MAX_REGIONS]; /* where they overlap, sources add up, and otherwise the last holds */
} hydrogen_case;

/* Fills in the case of Ben Gharbia and Jaffré's paper. */
void case_set_paper(hydrogen_case *c);

/* Appends a region that covers everything, and inherits everything or injects nothing. NULL if there is no
 * room for it. */
case_region *case_add_region(hydrogen_case *c, region_kind kind, const char *name);

/* The last region of a kind that holds a point, or -1. */
int case_region_at(const hydrogen_case *c, region_kind kind, const double point[AXES]);

/* The rock of a region, with what it inherits; region -1 is the case's own rock. */
rock_type case_rock(const hydrogen_case *c, int region);

/* The initial state that the case gives for a point, with what is inherited. */
initial_state case_initial_at(const hydrogen_case *c, const double point[AXES]);

/* The pressure of water at rest at height z, from that at the top of the domain. */
double case_hydrostatic_pressure(const hydrogen_case *c, double pressure_at_top, double z);

bool zone_contains(const zone *z, const double point[AXES]);

#endif
