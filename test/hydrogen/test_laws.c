#include "physics/laws.h"
#include "support/suite.h"

#include <math.h>

static const rock_type rocks[] = {
    {.capillary_pressure = 2e6, .n = 1.49, .residual_liquid = 0.4},
    {.capillary_pressure = 15e6, .n = 1.54, .residual_liquid = 0.01, .residual_gas = 0.05},
    {.capillary_pressure = 2e3, .n = 4},
    {.capillary_pressure = 1e5, .n = 1.2, .residual_liquid = 0.1}};
enum { ROCKS = sizeof rocks / sizeof *rocks };

static law_values laws_at(const rock_type *rock, double saturation) {
    const rock_laws laws = laws_of_rock(rock, 1);
    law_values values;
    ck_assert(laws_evaluate(&laws, laws_wetness(&laws, saturation), &values));
    ck_assert_double_eq_tol(values.s, saturation, 1e-14);
    return values;
}

static double saturation_at(const rock_type *rock, double effective) {
    return rock->residual_liquid + effective * (1 - rock->residual_liquid - rock->residual_gas);
}

START_TEST(laws_are_van_genuchten_and_mualem) {
    const rock_type *rock = &rocks[_i];
    const double m = 1 - 1 / rock->n;
    for (int percent = 4; percent < 100; percent += 5) {
        const double s = percent / 100.0;
        const law_values values = laws_at(rock, saturation_at(rock, s));
        const double pc = rock->capillary_pressure * pow(pow(s, -1 / m) - 1, 1 / rock->n);
        ck_assert_double_eq_tol(values.pc, pc, 1e-11 * pc);
        ck_assert_double_eq_tol(values.krl, sqrt(s) * pow(1 - pow(1 - pow(s, 1 / m), m), 2), 1e-12);
        ck_assert_double_eq_tol(values.krg, sqrt(1 - s) * pow(1 - pow(s, 1 / m), 2 * m), 1e-12);
    }
}

START_TEST(chords_join_the_laws_and_full_saturation) {
    const rock_type *rock = &rocks[_i];
    const double joints[] = {1 - 1e-5, 1};
    for (int i = 0; i < 2; i++) {
        const law_values below = laws_at(rock, saturation_at(rock, joints[i] - 1e-13));
        const law_values above = laws_at(rock, saturation_at(rock, joints[i] + 1e-13));
        ck_assert_double_eq_tol(below.pc, above.pc, 1e-8 * rock->capillary_pressure);
        ck_assert_double_eq_tol(below.krl, above.krl, 1e-8);
        ck_assert_double_eq_tol(below.krg, above.krg, 1e-8);
    }
}

/* In trapped gas or past full saturation, on the chords, and on the laws proper. */
START_TEST(derivatives_match_differences_on_every_piece) {
    const rock_laws laws = laws_of_rock(&rocks[_i], rocks[_i].capillary_pressure);
    const double effective[] = {1.02, 1 - 5e-6, 0.99, 0.5};
    const double step = 1e-7;
    for (int i = 0; i < 4; i++) {
        const double wetness = laws_wetness(&laws, saturation_at(&rocks[_i], effective[i]));
        law_values at;
        law_values above;
        law_values below;
        ck_assert(laws_evaluate(&laws, wetness, &at) && laws_evaluate(&laws, wetness + step, &above) &&
                  laws_evaluate(&laws, wetness - step, &below));
        ck_assert_double_eq_tol(at.ds, (above.s - below.s) / (2 * step), 1e-6);
        ck_assert_double_eq_tol(at.dpc, (above.pc - below.pc) / (2 * step), 1e-6 * (1 + fabs(at.dpc)));
        ck_assert_double_eq_tol(at.dkrl, (above.krl - below.krl) / (2 * step), 1e-6 * (1 + at.dkrl));
        ck_assert_double_eq_tol(at.dkrg, (above.krg - below.krg) / (2 * step), 1e-6);
    }
}

START_TEST(laws_keep_their_digits_at_both_ends) {
    const rock_type rock = {.capillary_pressure = 1, .n = 2};
    const double drained = 0x1p-16;
    const double wet_pc = sqrt(drained * (2 - drained)) / (1 - drained); /* for n = 2, p_c = √(1 - S²) / S */
    ck_assert_double_eq_tol(laws_at(&rock, 1 - drained).pc / wet_pc, 1, 1e-14);
    const double s = 0x1p-20;
    const double dry_krl =
        sqrt(s) * pow(s * s / (1 + sqrt(1 - s * s)), 2); /* 1 - √(1 - S²), without cancellation */
    ck_assert_double_eq_tol(laws_at(&rock, s).krl / dry_krl, 1, 1e-13);
}

START_TEST(capillary_pressure_goes_on_linearly_past_full_saturation) {
    const law_values inside = laws_at(&rocks[0], 1 - 1e-6);
    const law_values beyond = laws_at(&rocks[0], 1.1);
    ck_assert_double_eq_tol(beyond.pc / inside.pc, -0.1 / 1e-6, 1e-3);
    ck_assert_double_eq(beyond.krl, 1);
    ck_assert_double_eq(beyond.krg, 0);
}

START_TEST(the_domain_ends_at_the_residual_saturation) {
    const rock_laws laws = laws_of_rock(&rocks[_i], 1);
    law_values values;
    ck_assert(!laws_evaluate(&laws, rocks[_i].residual_liquid - 1e-9, &values));
    ck_assert(!laws_evaluate(&laws, NAN, &values));
}

Suite *test_suite(void) {
    Suite *suite = suite_create("hydrogen laws");
    TCase *tests = tcase_create("laws");
    tcase_add_loop_test(tests, laws_are_van_genuchten_and_mualem, 0, ROCKS);
    tcase_add_loop_test(tests, chords_join_the_laws_and_full_saturation, 0, ROCKS);
    tcase_add_loop_test(tests, derivatives_match_differences_on_every_piece, 0, ROCKS);
    tcase_add_test(tests, laws_keep_their_digits_at_both_ends);
    tcase_add_test(tests, capillary_pressure_goes_on_linearly_past_full_saturation);
    tcase_add_loop_test(tests, the_domain_ends_at_the_residual_saturation, 0, ROCKS);
    suite_add_tcase(suite, tests);
    return suite;
}
