#include "support/units.h"

#include <math.h>

static problem_units units;

static double disguised(const test_problem *it, ncp_part part, ncp_int i, const double *x, double *gradient) {
    double plain[MOST_UNKNOWNS];
    for (ncp_int j = 0; j < it->unknowns; j++)
        plain[j] = x[j] / units.unit[j];
    const double value = units.plain(it, part, i, plain, gradient);
    for (ncp_int j = 0; j < it->unknowns; j++)
        gradient[j] *= units.row_scale[part][i] / units.unit[j];
    return units.row_scale[part][i] * (value + units.offset);
}

problem_units *problem_disguise(test_problem *it, double row_decades, double least_decade, double most_decade,
                                random_stream *stream) {
    units.plain = it->formula;
    units.offset = 0;
    it->formula = disguised;
    for (ncp_int j = 0; j < it->unknowns; j++) {
        for (ncp_part part = NCP_H; part <= NCP_G; part++)
            units.row_scale[part][j] = pow(10, random_uniform(stream, -row_decades, row_decades));
        units.unit[j] = pow(10, random_uniform(stream, least_decade, most_decade));
        it->x[j] *= units.unit[j];
    }
    for (ncp_int i = 0; i < it->pairs; i++) {
        const double scale =
            it->part[NCP_F].rows > 0 ? units.row_scale[NCP_F][i] : units.unit[it->unknowns - it->pairs + i];
        it->lower[i] *= scale;
        it->upper[i] *= scale;
    }
    return &units;
}
