#include "pairing.h"

#include "common.h"

#include <math.h>
#include <stdlib.h>

static const interval EVERYWHERE = {-INFINITY, INFINITY};
static const interval ZERO = {0, 0};

static bool is_point(interval range) {
    return range.lower == range.upper;
}

static bool is_equation(const model_row *row) {
    return row->partner < 0 && is_point(row->range);
}

census pairing_census(const nl_model *model) {
    census found = {.paired_twice = -1};
    bool *paired = ALLOCATE(bool, model->variables);
    for (int i = 0; i < model->rows; i++) {
        const int partner = model->row[i].partner;
        found.equations += is_equation(&model->row[i]);
        if (partner >= 0 && paired[partner])
            found.paired_twice = partner;
        if (partner >= 0)
            paired[partner] = true;
    }
    for (int j = 0; j < model->variables; j++)
        if (!paired[j])
            ++*(is_point(model->bounds[j]) ? &found.fixed : &found.movable);
    free(paired);
    return found;
}

/* Where a variable occurs. */
typedef struct {
    int rows;
    int equation, entry; /* the last equation that holds it, or -1, and its entry there */
    bool is_auxiliary;
} usage;

typedef struct {
    const nl_model *model;
    posing how;
    usage *usage;
    bool *placed; /* each row that has its pair */
    box_problem box;
} builder;

static usage *find_usage(const nl_model *model) {
    usage *found = ALLOCATE(usage, model->variables);
    for (int j = 0; j < model->variables; j++)
        found[j].equation = -1;
    for (int i = 0; i < model->rows; i++)
        for (int k = model->row[i].first; k < model->row[i].end; k++) {
            usage *of_variable = &found[model->column[k]];
            of_variable->rows++;
            if (is_equation(&model->row[i]))
                *of_variable = (usage){.rows = of_variable->rows, .equation = i, .entry = k};
        }
    return found;
}

static pair new_pair(int variable, interval bounds) {
    return (pair){.variable = variable,
                  .bounds = bounds,
                  .row = -1,
                  .factor = 1,
                  .stands_for = {-1, -1},
                  .auxiliary = -1};
}

static void give_row(builder *build, pair *taker, int i) {
    const model_row *row = &build->model->row[i];
    taker->row = i;
    taker->is_equation = is_equation(row);
    taker->constant = taker->is_equation ? row->range.lower : 0;
    taker->stands_for = (condition){i, row->partner};
    build->placed[i] = true;
}

/* z >= 0 complementary to G >= 0 asks only that G >= 0, where z is an added unknown. */
static void require_range(box_problem *box, condition bounded, interval range) {
    const double ends[] = {range.lower, range.upper};
    const interval signs[] = {{0, INFINITY}, {-INFINITY, 0}};
    for (int end = 0; end < 2; end++) {
        pair added = new_pair(-1, signs[end]);
        added.row = bounded.row;
        added.constant = ends[end];
        added.stands_for = bounded;
        if (isfinite(ends[end]))
            box->pairs[box->count++] = added;
    }
}

/* Pyomo writes "x complements g" as "x complements a" and an equation a = g, for a new free variable a.
 * Putting g back halves the problem and restores its diagonal and symmetry, from which the library chooses
 * methods. */
static void substitute_auxiliary(builder *build, pair *complement) {
    const nl_model *model = build->model;
    const model_row *row = &model->row[complement->row];
    if (!row->is_linear || row->constant != 0 || row->end != row->first + 1 ||
        model->coefficient[row->first] != 1)
        return;
    const int a = model->column[row->first];
    usage *use = &build->usage[a];
    const bool is_free = isinf(model->bounds[a].lower) && isinf(model->bounds[a].upper);
    if (!is_free || build->box.pairs[a].row >= 0 || a < model->first_linear_variable || use->rows != 2 ||
        use->equation < 0 || build->placed[use->equation] || fabs(model->coefficient[use->entry]) != 1)
        return;
    /* c a + rest = b gives a = -(rest - b) / c, and the equation's value at a = 0 is the rest. */
    complement->row = use->equation;
    complement->factor = -1 / model->coefficient[use->entry];
    complement->constant = model->row[use->equation].range.lower;
    complement->auxiliary = a;
    build->placed[use->equation] = use->is_auxiliary = true;
}

static void place_leftover(builder *build, int i) {
    pair *added = &build->box.pairs[build->box.count++];
    *added = new_pair(-1, build->how == POSE_EXACT ? EVERYWHERE : ZERO);
    give_row(build, added, i);
    if (build->box.leftover_row < 0)
        build->box.leftover_row = i;
}

static bool has_constant_g(const nl_model *model, const pair *complement) {
    const model_row *row = &model->row[complement->row];
    return row->end - row->first == (complement->auxiliary >= 0);
}

/* When a price is fixed as the numeraire, Pyomo leaves its market in the model, as "v complements a constant"
 * and an equation v = excess supply. By Walras's law that equation follows from the others, so it is the
 * first choice to leave over. Without that sign, the last equations are. */
static void place_leftovers(builder *build, int count) {
    const nl_model *model = build->model;
    for (int j = 0; j < model->variables && count > 0; j++) {
        const int i = build->usage[j].equation;
        const pair *own = &build->box.pairs[j];
        if (own->row >= 0 && has_constant_g(model, own) && i >= 0 && !build->placed[i]) {
            place_leftover(build, i);
            count--;
        }
    }
    for (int i = model->rows - 1; count > 0; i--)
        if (is_equation(&model->row[i]) && !build->placed[i]) {
            place_leftover(build, i);
            count--;
        }
}

/* Equations go to the unpaired variables in their order, and `for_fixed` of them to fixed variables. */
static void place_equations(builder *build, int for_fixed) {
    const nl_model *model = build->model;
    int i = 0;
    for (int j = 0; j < model->variables; j++) {
        pair *own = &build->box.pairs[j];
        if (own->row >= 0 || build->usage[j].is_auxiliary || (is_point(own->bounds) && for_fixed-- <= 0))
            continue;
        while (!is_equation(&model->row[i]) || build->placed[i])
            i++;
        give_row(build, own, i);
    }
}

static void set_bounds_apart(box_problem *box, pair *own) {
    require_range(box, (condition){-1, own->variable}, own->bounds);
    own->bounds = EVERYWHERE;
}

static void drop_auxiliaries(builder *build) {
    box_problem *box = &build->box;
    int kept = 0;
    for (int j = 0; j < box->count; j++) {
        const bool is_variable = j < build->model->variables;
        const bool dropped = is_variable && build->usage[j].is_auxiliary;
        if (is_variable)
            box->unknown_of[j] = dropped ? -1 : kept;
        if (!dropped)
            box->pairs[kept++] = box->pairs[j];
    }
    box->count = kept;
}

/* Until the last step, pair j is that of variable j, and the added unknowns follow. */
box_problem pairing_create(const nl_model *model, posing how) {
    const size_t most = 3 * (size_t)model->variables + 2 * (size_t)model->rows;
    builder build = {
        model, how, find_usage(model), ALLOCATE(bool, model->rows),
        (box_problem){model->variables, ALLOCATE(pair, most), ALLOCATE(int, model->variables), -1}};
    pair *pairs = build.box.pairs;
    for (int j = 0; j < model->variables; j++)
        pairs[j] = new_pair(j, model->bounds[j]);
    for (int i = 0; i < model->rows; i++) {
        const model_row *row = &model->row[i];
        if (row->partner >= 0)
            give_row(&build, &pairs[row->partner], i);
        else if (!is_equation(row))
            require_range(&build.box, (condition){i, -1}, row->range);
    }
    for (int j = 0; j < model->variables; j++)
        if (pairs[j].row >= 0)
            substitute_auxiliary(&build, &pairs[j]);
    const census found = pairing_census(model);
    place_leftovers(&build, found.equations - found.movable - found.fixed);
    place_equations(&build, found.equations - found.movable);
    for (int j = 0; j < model->variables && how == POSE_EXACT; j++)
        if (pairs[j].is_equation)
            set_bounds_apart(&build.box, &pairs[j]);
    drop_auxiliaries(&build);
    free(build.usage);
    free(build.placed);
    return build.box;
}

void pairing_free(box_problem *box) {
    free(box->pairs);
    free(box->unknown_of);
}
