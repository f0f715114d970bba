/* The caller's patterns, put in order. */
#include "problem/pattern.h"
#include "support/expect.h"
#include "support/random.h"

enum { ROWS = 7, COLUMNS = 9, MOST_ENTRIES = 40 };

typedef struct {
    ncp_int count, row_start[ROWS + 1], row[MOST_ENTRIES], column[MOST_ENTRIES];
    bool present[ROWS][COLUMNS];
    ncp_pattern pattern;
} sample;

/* Random entries, so that some repeat and some rows stay empty. */
static void make_sample(sample *it, bool compressed, int base, random_stream *stream) {
    *it = (sample){.count = random_below(stream, MOST_ENTRIES + 1), .row_start = {base}};
    for (ncp_int k = 0; k < it->count; k++) {
        const ncp_int next = k > 0 ? it->row[k - 1] - base + random_below(stream, 9) / 4 : 0;
        const ncp_int i = compressed ? (next < ROWS ? next : ROWS - 1) : random_below(stream, ROWS);
        const ncp_int j = random_below(stream, COLUMNS);
        it->present[i][j] = true;
        it->row[k] = i + base;
        it->column[k] = j + base;
        it->row_start[i + 1]++;
    }
    for (int i = 0; i < ROWS; i++)
        it->row_start[i + 1] += it->row_start[i];
    ncp_context context = {.settings.index_base = base};
    const ncp_pattern_input input = {NCP_G,     ROWS,    COLUMNS,   compressed ? it->row_start : NULL,
                                     it->count, it->row, it->column};
    ck_assert_int_eq(ncp_pattern_set(&it->pattern, &context, &input), NCP_OK);
}

static bool has_entries_of(const ncp_matrix *matrix, const sample *a, const sample *b) {
    ncp_index k = 0;
    for (int i = 0; i < ROWS; i++) {
        for (int j = 0; j < COLUMNS; j++)
            if ((a->present[i][j] || b->present[i][j]) && matrix->column[k++] != j)
                return false;
        if (matrix->start[i + 1] != k)
            return false;
    }
    return matrix->rows == ROWS && matrix->columns == COLUMNS;
}

START_TEST(each_entry_finds_its_place) {
    const int base = _i / 2;
    random_stream stream = {(uint64_t)_i};
    for (int trial = 0; trial < 100; trial++) {
        sample it;
        make_sample(&it, _i % 2, base, &stream);
        const ncp_pattern *pattern = &it.pattern;
        ck_assert(has_entries_of(&pattern->sorted, &it, &it));
        ck_assert_int_eq(pattern->given, it.count);
        for (ncp_index k = 0; k < it.count; k++)
            ck_assert_int_eq(pattern->place ? pattern->place[k] : k,
                             ncp_matrix_find(&pattern->sorted, (ncp_index)it.row[k] - base,
                                             (ncp_index)it.column[k] - base));
        ncp_arena_release(&it.pattern.arena);
    }
}
END_TEST

START_TEST(a_union_has_the_entries_of_both) {
    random_stream stream = {1};
    for (int trial = 0; trial < 100; trial++) {
        sample a;
        sample b;
        ncp_matrix both;
        make_sample(&a, false, 0, &stream);
        make_sample(&b, false, 0, &stream);
        ck_assert(ncp_pattern_union(&a.pattern.sorted, &b.pattern.sorted, &a.pattern.arena, &both));
        ck_assert(has_entries_of(&both, &a, &b));
        ncp_arena_release(&a.pattern.arena);
        ncp_arena_release(&b.pattern.arena);
    }
}
END_TEST

Suite *test_suite(void) {
    TCase *tests = NULL;
    Suite *suite = suite_with_case("patterns", &tests);
    tcase_add_loop_test(tests, each_entry_finds_its_place, 0, 4);
    tcase_add_test(tests, a_union_has_the_entries_of_both);
    return suite;
}
