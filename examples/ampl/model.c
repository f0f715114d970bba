#include "model.h"

#include "common.h"
#include "text.h"

#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <strings.h>
#include <unistd.h>

#include <getstub.h>
#include <nlp.h>

/* ASL takes points that it only reads as pointers to mutable doubles. */
static real *as_point(const double *x) {
    return (union {
               const double *constant;
               real *point;
           }){x}
        .point;
}

static _Noreturn void fail_as_damaged(ASL *asl, const char *cause) {
    fail("%s is cut short or is not an .nl file: %s", filename, cause);
}

/* ASL's reader trusts the file's counts and indices, and can crash on wrong ones. */
static void report_crash(int number) {
    static const char text[] = "ncp-ampl: the .nl file is cut short or damaged: it cannot be read\n";
    (void)number;
    (void)!write(STDERR_FILENO, text, sizeof text - 1);
    _exit(EXIT_BAD_INPUT);
}

/* On a bad header ASL ends the program, with a remark about its own internals. */
static const char *header_being_read;

/* ASL opens a file by its name, so a tidied text goes to a folder of its own until ASL has opened it. */
static char copy_folder[SENTENCE_SIZE], copy_path[sizeof copy_folder + sizeof "/model.nl"];

static void remove_copy(void) {
    if (*copy_path) {
        unlink(copy_path);
        rmdir(copy_folder);
    }
    *copy_path = '\0';
}

static void report_bad_header(void) {
    remove_copy();
    if (header_being_read)
        fprintf(stderr, "ncp-ampl: %s is cut short, is not an .nl file, or has no variables\n",
                header_being_read);
}

static const char *write_copy(nl_text text) {
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    snprintf(copy_folder, sizeof copy_folder, "%s/ncp-ampl-XXXXXX", parent);
    if (mkdtemp(copy_folder))
        snprintf(copy_path, sizeof copy_path, "%s/model.nl", copy_folder);
    FILE *file = *copy_path ? fopen(copy_path, "wb") : NULL;
    if (!file || fwrite(text.bytes, 1, text.length, file) < text.length || fclose(file) != 0)
        fail("cannot write a copy of the model in %s: %s", parent, strerror(errno));
    return copy_path;
}

/* By AMPL's convention "a.nl" means a.nl.nl, where that exists. */
static char *path_of(ASL *asl, const char *stub) {
    const size_t length = strlen(stub);
    char *path = M1alloc(length + sizeof ".row");
    snprintf(path, length + sizeof ".nl", "%s.nl", stub);
    if (length > 3 && strcasecmp(stub + length - 3, ".nl") == 0 && access(path, F_OK) != 0)
        path[length] = '\0';
    return path;
}

static FILE *read_header(ASL *asl, const char *stub) {
    char *path = path_of(asl, stub);
    nl_text text = text_read(path);
    atexit(report_bad_header);
    char *extension = path + strlen(path) - strlen(".nl");
    const bool readable_as_is = !text_tidy(&text, path) && strcmp(extension, ".nl") == 0;
    const char *source = readable_as_is ? path : write_copy(text);
    free(text.bytes);
    header_being_read = path;
    FILE *file = jac0dim(source, (ftnlen)strlen(source));
    header_being_read = NULL;
    remove_copy();
    /* ASL derives the names of the .row and .col files from these two. */
    filename = path;
    stub_end = extension;
    if ((double)n_var + n_con + nzc > (double)text.length)
        fail_as_damaged(asl, "it is too small for the model that its header announces");
    return file;
}

/* Bounds that the file fails to give stay NaN. */
static real *unread_intervals(ASL *asl, int count) {
    real *ends = M1alloc((2 * (size_t)count + 1) * sizeof *ends);
    for (size_t i = 0; i < 2 * (size_t)count; i++)
        ends[i] = NAN;
    return ends;
}

static void read_segments(ASL *asl, FILE *file) {
    LUv = unread_intervals(asl, n_var);
    LUrhs = unread_intervals(asl, n_con);
    X0 = M1zapalloc((size_t)n_var * sizeof *X0);
    /* Without the last flag ASL moves the constant of a linear complementarity row into its range. */
    const int error =
        fg_read(file, ASL_return_read_err | ASL_keep_all_suffixes | ASL_no_linear_cc_rhs_adjust);
    if (error == ASL_readerr_CLP)
        fail("%s has logical constraints, which a complementarity solver cannot handle", filename);
    if (error == ASL_readerr_unavail || error == ASL_readerr_argerr)
        fail("%s calls an imported function that cannot be used; AMPLFUNC names their libraries", filename);
    if (error)
        fail_as_damaged(asl, "a segment cannot be read");
}

static interval interval_at(ASL *asl, const real *ends, size_t index) {
    const interval result = {ends[2 * index], ends[2 * index + 1]};
    if (isnan(result.lower) || isnan(result.upper))
        fail_as_damaged(asl, "bounds are missing");
    return result;
}

/* ASL accepts a file that ends between two segments, so count what arrived.
 * Entries are numbered row by row. */
static void copy_rows(ASL *asl, nl_model *model) {
    int entries = 0;
    for (int i = 0; i < n_con; i++) {
        model_row *row = &model->row[i];
        const expr *nonlinear_part = ((ASL_fg *)asl)->I.con_de_[i].e;
        if (!nonlinear_part)
            fail_as_damaged(asl, "a constraint is missing");
        *row = (model_row){.range = interval_at(asl, LUrhs, i),
                           .partner = cvar ? cvar[i] - 1 : -1,
                           .first = entries,
                           .is_linear = nonlinear_part->op == f_OPNUM};
        row->constant = row->is_linear ? ((const expr_n *)nonlinear_part)->v : 0;
        for (cgrad *entry = Cgrad[i]; entry; entry = entry->next) {
            if (entries == nzc || entry->varno < 0 || entry->varno >= n_var)
                fail_as_damaged(asl, "the Jacobian does not match the header");
            model->column[entries] = entry->varno;
            model->coefficient[entries] = entry->coef;
            entry->goff = entries++;
        }
        row->end = entries;
    }
    if (entries < nzc)
        fail_as_damaged(asl, "entries of the Jacobian are missing");
}

/* The format puts the integer variables last among the linear ones, and last in each class of the others:
 * nonlinear in both constraints and objectives, in constraints only, and in objectives only. */
static int find_integer_variable(ASL *asl) {
    const int after = nlvbi ? nlvb : nlvci ? nlvc : nlvoi ? nlvo : nbv + niv ? n_var : 0;
    if (after < 0 || after > n_var)
        fail_as_damaged(asl, "the counts of variables do not agree");
    return after - 1;
}

/* Users number their sets with the suffix sosno, and AMPL those of piecewise-linear terms with sos. */
static int find_sos_variable(ASL *asl) {
    for (const SufDesc *suffix = asl->i.suffixes[ASL_Sufkind_var]; suffix; suffix = suffix->next) {
        const bool numbers_sets =
            strcmp(suffix->sufname, "sosno") == 0 || strcmp(suffix->sufname, "sos") == 0;
        for (int j = 0; numbers_sets && j < n_var; j++)
            if (suffix->u.r ? suffix->u.r[j] != 0 : suffix->u.i[j] != 0)
                return j;
    }
    return -1;
}

static int find_objective(ASL *asl) {
    for (int i = 0; i < n_obj; i++) {
        const expr *nonlinear_part = ((ASL_fg *)asl)->I.obj_de_[i].e;
        if (Ograd[i] || (nonlinear_part && nonlinear_part->op != f_OPNUM && nlvo > 0))
            return i;
    }
    if (nzo > 0)
        fail_as_damaged(asl, "the gradient of the objective is missing");
    return -1;
}

static nl_model copy_model(ASL *asl) {
    nl_model model = {.variables = n_var,
                      .rows = n_con,
                      .nonzeros = nzc,
                      .first_linear_variable = nlvc,
                      .integer_variable = find_integer_variable(asl),
                      .sos_variable = find_sos_variable(asl),
                      .objective = find_objective(asl),
                      .start = X0,
                      .bounds = M1alloc((size_t)n_var * sizeof(interval)),
                      .row = M1alloc(((size_t)n_con + 1) * sizeof(model_row)),
                      .column = M1alloc(((size_t)nzc + 1) * sizeof(int)),
                      .coefficient = M1alloc(((size_t)nzc + 1) * sizeof(double)),
                      .asl = asl};
    for (int j = 0; j < n_var; j++)
        model.bounds[j] = interval_at(asl, LUv, j);
    copy_rows(asl, &model);
    return model;
}

nl_model model_read(const char *stub) {
    ASL *asl = ASL_alloc(ASL_read_fg);
    void (*const previous)(int) = signal(SIGSEGV, report_crash);
    read_segments(asl, read_header(asl, stub));
    const nl_model model = copy_model(asl);
    signal(SIGSEGV, previous);
    return model;
}

void model_free(nl_model *model) {
    ASL_free(&model->asl);
}

static int undefined_row(ASL *asl, fint error) {
    if (!error)
        return -1;
    /* Otherwise a second call at this x would take the half-computed defined variables for finished. */
    x0kind = ASL_first_x;
    return co_index >= 0 && co_index < n_con ? co_index : 0;
}

int model_values(const nl_model *model, const double *x, double *values) {
    ASL *asl = model->asl;
    fint error = 0;
    conval(as_point(x), values, &error);
    return undefined_row(asl, error);
}

int model_jacobian(const nl_model *model, const double *x, double *entries) {
    ASL *asl = model->asl;
    fint error = 0;
    jacval(as_point(x), entries, &error);
    return undefined_row(asl, error);
}

/* Editors add a byte-order mark, blanks and carriage returns. */
static const char *trimmed(char *name) {
    static const char MARK[] = "\xEF\xBB\xBF";
    for (size_t length = strlen(name); length > 0 && strchr(" \t\r", name[length - 1]); length--)
        name[length - 1] = '\0';
    return strncmp(name, MARK, strlen(MARK)) == 0 ? name + strlen(MARK) : name;
}

const char *model_row_name(const nl_model *model, int row) {
    return trimmed(con_name_ASL(model->asl, row));
}

const char *model_variable_name(const nl_model *model, int variable) {
    return trimmed(var_name_ASL(model->asl, variable));
}

const char *model_objective_name(const nl_model *model, int objective) {
    return trimmed(obj_name_ASL(model->asl, objective));
}

/* ASL does not report a failed write, so look for the file's last line. */
static bool ends_with_result(const char *path, int result_code) {
    char expected[32];
    char found[sizeof expected] = "";
    const int length = snprintf(expected, sizeof expected, " %d\n", result_code);
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    const bool whole = fseek(file, -length, SEEK_END) == 0 && fgets(found, sizeof found, file) &&
                       strcmp(found, expected) == 0;
    fclose(file);
    return whole;
}

void model_write_solution(const nl_model *model, const char *message, int result_code, const double *x) {
    enum { WRITE_FILE = 1, PRINT_NOTHING = 8 };
    ASL *asl = model->asl;
    Option_Info how = {.wantsol = WRITE_FILE | PRINT_NOTHING};
    const int stub_length = (int)(stub_end - filename);
    const size_t size = stub_length + sizeof ".sol";
    char *path = M1alloc(size);
    snprintf(path, size, "%.*s.sol", stub_length, filename);
    binary_nl = 0; /* every client reads the text form */
    solve_result_num = result_code;
    if (write_solf_ASL(asl, message, as_point(x), NULL, &how, path) == 0 &&
        ends_with_result(path, result_code))
        return;
    const int cause = errno;
    unlink(path);
    fail("cannot write %s: %s", path, strerror(cause));
}
