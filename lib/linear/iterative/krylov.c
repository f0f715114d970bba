#include "linear/iterative/krylov.h"

bool ncp_krylov_allocate(ncp_krylov *krylov, const ncp_level *level, ncp_arena *arena) {
    const size_t stride = (size_t)ncp_level_unknowns(level) + NCP_STAGGER;
    double *room = NCP_RESERVE(arena, double, (3 + NCP_KRYLOV_VECTORS) * stride);
    if (!room)
        return false;
    *krylov = (ncp_krylov){.level = level, .x = room, .r = room + stride, .weight = room + 2 * stride};
    for (size_t k = 0; k < NCP_KRYLOV_VECTORS; k++)
        krylov->work[k] = room + (3 + k) * stride;
    return true;
}

/* x += length z and r -= length product. */
static void advance(ncp_krylov *self, double length, const double *restrict z,
                    const double *restrict product) {
    const ncp_index n = ncp_level_unknowns(self->level);
    double *restrict x = self->x;
    double *restrict r = self->r;
    const double *restrict w = self->weight;
    double sum[NCP_LANES] = {0};
    NCP_IN_LANES(n, x[i] += length * z[i]; r[i] -= length * product[i];
                 sum[lane] += (w[i] * r[i]) * (w[i] * r[i]));
    self->residual = sqrt(ncp_sum_of_lanes(sum));
    self->steps++;
}

/* Convergence often starts slowly, so the first third of the steps is free. From then on the least residual
 * must have fallen at half the rate that is needed. A method that is nearly there when the steps run out gets
 * a third more. */
static bool is_promising(const ncp_krylov *self, double initial, double *least) {
    const double used = self->steps / ncp_max(self->most_steps, 1);
    const double digits_due = used < 1 ? used / 2 : used * 3 / 4; /* as a share of all */
    *least = ncp_min(*least, self->residual);
    return isfinite(self->residual) &&
           (used < 1.0 / 3 || (digits_due < 1 && *least < initial * pow(self->target / initial, digits_due)));
}

ncp_krylov_outcome ncp_conjugate_gradients(ncp_krylov *krylov) {
    const ncp_index n = ncp_level_unknowns(krylov->level);
    double *restrict p = krylov->work[0];
    double *restrict ap = krylov->work[1];
    double *restrict z = krylov->work[2];
    double *restrict az = krylov->work[3];
    const double *r = krylov->r;
    const double initial = krylov->residual;
    double least = initial;
    double curvature = 0;
    while (!(krylov->residual <= krylov->target)) {
        if (!is_promising(krylov, initial, &least))
            return NCP_TOO_SLOW;
        double slope = 0;
        if (curvature == 0) {
            krylov->precondition(krylov->level, r, p, ap);
            curvature = ncp_dot(n, p, ap);
            slope = ncp_dot(n, p, r);
        } else {
            krylov->precondition(krylov->level, r, z, az);
            const double beta = -ncp_dot(n, z, ap) / curvature; /* makes p conjugate to the last one */
            double pap[NCP_LANES] = {0};
            double pr[NCP_LANES] = {0};
            NCP_IN_LANES(n, p[i] = z[i] + beta * p[i]; ap[i] = az[i] + beta * ap[i];
                         pap[lane] += p[i] * ap[i]; pr[lane] += p[i] * r[i]);
            curvature = ncp_sum_of_lanes(pap);
            slope = ncp_sum_of_lanes(pr);
        }
        if (!(curvature > 0))
            return curvature < 0 ? NCP_NEGATIVE_CURVATURE : NCP_TOO_SLOW;
        advance(krylov, slope / curvature, p, ap);
    }
    return NCP_CONVERGED;
}

/* The length that minimises |W (r - length product)|. */
static double best_length(const ncp_krylov *self, const double *restrict product) {
    const double *restrict w = self->weight;
    const double *restrict r = self->r;
    double along[NCP_LANES] = {0};
    double square[NCP_LANES] = {0};
    NCP_IN_LANES(ncp_level_unknowns(self->level), const double weighted = w[i] * w[i] * product[i];
                 along[lane] += weighted * r[i]; square[lane] += weighted * product[i]);
    return ncp_sum_of_lanes(along) / ncp_sum_of_lanes(square);
}

ncp_krylov_outcome ncp_bicgstab(ncp_krylov *krylov) {
    const ncp_index n = ncp_level_unknowns(krylov->level);
    double *restrict p = krylov->work[0];
    double *restrict v = krylov->work[1];
    double *restrict z = krylov->work[2];
    double *restrict t = krylov->work[3];
    double *restrict shadow = krylov->work[4];
    const double *r = krylov->r;
    const double initial = krylov->residual;
    double least = initial;
    for (ncp_index i = 0; i < n; i++) {
        shadow[i] = krylov->weight[i] * krylov->weight[i] * r[i];
        p[i] = r[i];
    }
    double rho = initial * initial;
    while (is_promising(krylov, initial, &least)) {
        krylov->precondition(krylov->level, p, z, v);
        const double alpha = rho / ncp_dot(n, shadow, v);
        advance(krylov, alpha, z, v);
        if (krylov->residual <= krylov->target)
            return NCP_CONVERGED;
        krylov->precondition(krylov->level, r, z, t);
        const double omega = best_length(krylov, t);
        advance(krylov, omega, z, t);
        if (krylov->residual <= krylov->target)
            return NCP_CONVERGED;
        const double previous = rho;
        rho = ncp_dot(n, shadow, r);
        const double beta = (rho / previous) * (alpha / omega);
        for (ncp_index i = 0; i < n; i++)
            p[i] = r[i] + beta * (p[i] - omega * v[i]);
    }
    return NCP_TOO_SLOW;
}
