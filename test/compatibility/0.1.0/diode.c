/* A half-wave rectifier: source, resistor, node 0, ideal diode, node 1, load, ground. The unknowns are the
 * two node voltages, and neither is itself a side of the pair:
 *
 *     H = current in - current out = 0,    0 <= F = current  complementary to  G = threshold - voltage >= 0.
 *
 * Shows the general form, dense Jacobians, the derivative checker, and scales for rows in different units. */
#include <math.h>
#include <ncp/ncp.h>
#include <stdio.h>

static const double SOURCE_OHMS = 1e6, LOAD_OHMS = 4e6, THRESHOLD_VOLTS = 0.7, PEAK_VOLTS = 5;

static int current_balance(const double *v, double *h, void *source_volts) {
    h[0] = (*(const double *)source_volts - v[0]) / SOURCE_OHMS - v[1] / LOAD_OHMS;
    return 0;
}

static int current_balance_jacobian(const double *v, double *row, void *user) {
    (void)v, (void)user;
    row[0] = -1 / SOURCE_OHMS;
    row[1] = -1 / LOAD_OHMS;
    return 0;
}

static int diode_current(const double *v, double *f, void *user) {
    (void)user;
    f[0] = v[1] / LOAD_OHMS;
    return 0;
}

static int diode_current_jacobian(const double *v, double *row, void *user) {
    (void)v, (void)user;
    row[0] = 0;
    row[1] = 1 / LOAD_OHMS;
    return 0;
}

static int margin_to_threshold(const double *v, double *g, void *user) {
    (void)user;
    g[0] = THRESHOLD_VOLTS - (v[0] - v[1]);
    return 0;
}

static int margin_to_threshold_jacobian(const double *v, double *row, void *user) {
    (void)v, (void)user;
    row[0] = -1;
    row[1] = 1;
    return 0;
}

int main(void) {
    const double microampere = 1e-6; /* unscaled, the tolerance would be 1% of these currents */
    double source = 0, v[2] = {0, 0}, error = 0;
    ncp_solver *solver;
    int failed = ncp_create(&solver, 2, 1) ||
                 ncp_set_function(solver, NCP_H, current_balance, current_balance_jacobian, &source) ||
                 ncp_set_function(solver, NCP_F, diode_current, diode_current_jacobian, NULL) ||
                 ncp_set_function(solver, NCP_G, margin_to_threshold, margin_to_threshold_jacobian, NULL) ||
                 ncp_set_scales(solver, NULL, &microampere, &microampere, NULL) ||
                 ncp_check_jacobians(solver, v);
    for (int k = 0; k < 12 && !failed; k++) {
        ncp_side side = NCP_AT_LOWER;
        source = PEAK_VOLTS * sin(0.5 * k);
        failed = ncp_solve(solver, v) || ncp_get_active_set(solver, &side);
        printf("source %6.3f V, load %6.3f V, diode %s\n", source, v[1], side == NCP_AT_LOWER ? "off" : "on");
        const double exact = fmax(source - THRESHOLD_VOLTS, 0) * LOAD_OHMS / (SOURCE_OHMS + LOAD_OHMS);
        error = fmax(error, fabs(v[1] - exact));
    }
    if (failed)
        fprintf(stderr, "%s\n", ncp_message(solver));
    ncp_destroy(solver);
    return !failed && error < 1e-6 ? 0 : 1;
}
