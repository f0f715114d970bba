#include "problem/pattern.h"

#include "base/numbers.h"

static ncp_status check_row_starts(ncp_context *context, const ncp_pattern_input *input) {
    const char *name = ncp_part_name(input->part);
    if (input->row_start[0] != context->settings.index_base)
        return ncp_fail(context, NCP_BAD_INPUT, "The pattern of %s has a first row_start of %lld, not %d.",
                        name, (long long)input->row_start[0], context->settings.index_base);
    for (ncp_index i = 0; i < input->rows; i++)
        if (input->row_start[i + 1] < input->row_start[i])
            return ncp_fail(context, NCP_BAD_INPUT, "In the pattern of %s, row %lld ends before it starts.",
                            name, ncp_shown(context, i));
    return NCP_OK;
}

static ncp_status check_indices(ncp_context *context, ncp_part part, const char *kind, const ncp_int *index,
                                ncp_int count, ncp_index limit) {
    const int base = context->settings.index_base;
    if (count > 0 && !index)
        return ncp_fail(context, NCP_BAD_INPUT, "The %s array in the pattern of %s is NULL.", kind,
                        ncp_part_name(part));
    for (ncp_int k = 0; k < count; k++)
        if (index[k] < base || index[k] - base >= limit)
            return ncp_fail(
                context, NCP_BAD_INPUT,
                "Entry %lld in the pattern of %s has %s %lld, but there are %d %ss, counted from %d.",
                ncp_shown(context, k), ncp_part_name(part), kind, (long long)index[k], limit, kind, base);
    return NCP_OK;
}

/* The caller's entries row by row, and for triplets the number that each had. */
static bool group_by_row(const ncp_pattern_input *input, ncp_index count, int base, ncp_arena *arena,
                         ncp_matrix *grouped, ncp_index **origin) {
    *grouped = (ncp_matrix){.rows = input->rows, .columns = input->columns};
    if (input->row_start) {
        grouped->start = NCP_TAKE(arena, ncp_index, input->rows + 1);
        grouped->column = NCP_TAKE(arena, ncp_index, count);
        if (arena->failed)
            return false;
        for (ncp_index i = 0; i <= input->rows; i++)
            grouped->start[i] = (ncp_index)(input->row_start[i] - base);
        for (ncp_index k = 0; k < count; k++)
            grouped->column[k] = (ncp_index)(input->column[k] - base);
        return true;
    }
    ncp_index ends[2] = {0, count};
    const ncp_matrix list = {1, input->rows, ends, NCP_TAKE(arena, ncp_index, count), NULL};
    if (arena->failed)
        return false;
    for (ncp_index k = 0; k < count; k++)
        list.column[k] = (ncp_index)(input->row[k] - base);
    if (!ncp_matrix_transpose_pattern(&list, arena, grouped, origin))
        return false;
    grouped->columns = input->columns;
    for (ncp_index k = 0; k < count; k++)
        grouped->column[k] = (ncp_index)(input->column[(*origin)[k]] - base);
    return true;
}

static bool in_order(const ncp_matrix *grouped, const ncp_index *origin) {
    for (ncp_index i = 0; i < grouped->rows; i++)
        for (ncp_index k = grouped->start[i]; k < grouped->start[i + 1]; k++)
            if ((origin && origin[k] != k) ||
                (k > grouped->start[i] && grouped->column[k] <= grouped->column[k - 1]))
                return false;
    return true;
}

/* Transposing twice sorts each row in linear time; duplicates are then neighbours. */
static bool sort_and_merge(ncp_pattern *pattern, const ncp_matrix *grouped, const ncp_index *origin,
                           ncp_arena *scratch) {
    ncp_matrix by_column;
    ncp_matrix by_row;
    ncp_index *from_grouped = NULL;
    ncp_index *from_by_column = NULL;
    ncp_matrix *sorted = &pattern->sorted;
    *sorted =
        (ncp_matrix){grouped->rows, grouped->columns, NCP_TAKE(&pattern->arena, ncp_index, grouped->rows + 1),
                     NCP_TAKE(&pattern->arena, ncp_index, pattern->given), NULL};
    pattern->place = NCP_TAKE(&pattern->arena, ncp_index, pattern->given);
    if (pattern->arena.failed || !ncp_matrix_transpose_pattern(grouped, scratch, &by_column, &from_grouped) ||
        !ncp_matrix_transpose_pattern(&by_column, scratch, &by_row, &from_by_column))
        return false;
    ncp_index entries = 0;
    for (ncp_index i = 0; i < by_row.rows; i++) {
        for (ncp_index k = by_row.start[i]; k < by_row.start[i + 1]; k++) {
            if (k == by_row.start[i] || by_row.column[k] != by_row.column[k - 1])
                sorted->column[entries++] = by_row.column[k];
            const ncp_index source = from_grouped[from_by_column[k]];
            pattern->place[origin ? origin[source] : source] = entries - 1;
        }
        sorted->start[i + 1] = entries;
    }
    return true;
}

static bool build(ncp_pattern *pattern, const ncp_pattern_input *input, int base) {
    ncp_arena scratch = {0};
    ncp_matrix grouped;
    ncp_index *origin = NULL;
    bool built = group_by_row(input, pattern->given, base, &scratch, &grouped, &origin);
    if (built && in_order(&grouped, origin)) {
        pattern->sorted = grouped;
        pattern->arena = scratch;
        return true;
    }
    built = built && sort_and_merge(pattern, &grouped, origin, &scratch);
    ncp_arena_release(&scratch);
    return built;
}

ncp_status ncp_pattern_set(ncp_pattern *pattern, ncp_context *context, const ncp_pattern_input *input) {
    const int base = context->settings.index_base;
    const char *name = ncp_part_name(input->part);
    if (input->row_start)
        NCP_TRY(check_row_starts(context, input));
    const ncp_int count = input->row_start ? input->row_start[input->rows] - base : input->count;
    if (count < 0 || count > NCP_INDEX_MAX)
        return ncp_fail(context, NCP_BAD_INPUT, "The pattern of %s has %lld entries; it may have 0 to %d.",
                        name, (long long)count, NCP_INDEX_MAX);
    if (!input->row_start)
        NCP_TRY(check_indices(context, input->part, "row", input->row, count, input->rows));
    NCP_TRY(check_indices(context, input->part, "column", input->column, count, input->columns));

    ncp_pattern fresh = {.given = (ncp_index)count};
    if (!build(&fresh, input, base)) {
        ncp_arena_release(&fresh.arena);
        return ncp_fail(context, NCP_NO_MEMORY, "There is no memory for the pattern of %s.", name);
    }
    ncp_arena_release(&pattern->arena);
    *pattern = fresh;
    return NCP_OK;
}

void ncp_pattern_place(const ncp_pattern *pattern, const double *given, ncp_index count, double *sorted) {
    if (!pattern->place) {
        ncp_copy(sorted, given, sorted == given ? 0 : count);
        return;
    }
    ncp_fill(sorted, ncp_matrix_entries(&pattern->sorted), 0);
    for (ncp_index k = 0; k < count; k++)
        sorted[pattern->place[k]] += given[k];
}

/* Merges row i of both into `merged`, unless that is NULL, and returns its length. */
static ncp_index merge_row(const ncp_matrix *a, const ncp_matrix *b, ncp_index i, ncp_index *merged) {
    ncp_index count = 0;
    for (ncp_index p = a->start[i], q = b->start[i]; p < a->start[i + 1] || q < b->start[i + 1]; count++) {
        const ncp_index in_a = p < a->start[i + 1] ? a->column[p] : INT32_MAX;
        const ncp_index in_b = q < b->start[i + 1] ? b->column[q] : INT32_MAX;
        if (merged)
            merged[count] = in_a < in_b ? in_a : in_b;
        p += in_a <= in_b;
        q += in_b <= in_a;
    }
    return count;
}

bool ncp_pattern_union(const ncp_matrix *a, const ncp_matrix *b, ncp_arena *arena, ncp_matrix *both) {
    ncp_index entries = 0;
    for (ncp_index i = 0; i < a->rows; i++)
        entries += merge_row(a, b, i, NULL);
    *both = (ncp_matrix){a->rows, a->columns, a->start, a->column, NULL};
    if (entries == ncp_matrix_entries(a))
        return !arena->failed;
    both->start = NCP_TAKE(arena, ncp_index, a->rows + 1);
    both->column = NCP_TAKE(arena, ncp_index, entries);
    if (arena->failed)
        return false;
    for (ncp_index i = 0; i < a->rows; i++)
        both->start[i + 1] = both->start[i] + merge_row(a, b, i, both->column + both->start[i]);
    return true;
}
