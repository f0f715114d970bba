#include "model.h"

#include "common.h"

#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <sys/stat.h>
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

static void report_bad_header(void) {
    if (header_being_read)
        fprintf(stderr, "ncp-ampl: %s is cut short, is not an .nl file, or has no variables\n",
                header_being_read);
}

static FILE *read_header(ASL *asl, const char *stub) {
    atexit(report_bad_header);
    header_being_read = stub;
    return_nofile = 1;
    FILE *file = jac0dim(stub, (ftnlen)strlen(stub));
    header_being_read = NULL;
    if (!file)
        fail("cannot open %s: %s", filename, strerror(errno));
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) &&
        (off_t)n_var + n_con + nzc > status.st_size)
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
    const int error = fg_read(file, ASL_return_read_err | ASL_no_linear_cc_rhs_adjust);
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
        *row = (model_row){interval_at(asl, LUrhs, i), cvar ? cvar[i] - 1 : -1, entries, entries};
        if (!((ASL_fg *)asl)->I.con_de_[i].e)
            fail_as_damaged(asl, "a constraint is missing");
        for (cgrad *entry = Cgrad[i]; entry; entry = entry->next) {
            if (entries == nzc || entry->varno < 0 || entry->varno >= n_var)
                fail_as_damaged(asl, "the Jacobian does not match the header");
            model->column[entries] = entry->varno;
            entry->goff = entries++;
        }
        row->end = entries;
    }
    if (entries < nzc)
        fail_as_damaged(asl, "entries of the Jacobian are missing");
}

static nl_model copy_model(ASL *asl) {
    nl_model model = {.variables = n_var,
                      .rows = n_con,
                      .nonzeros = nzc,
                      .integer_variables = nbv + niv + nlvbi + nlvci + nlvoi,
                      .has_objective = n_obj > 0 && nzo > 0,
                      .start = X0,
                      .bounds = M1alloc((size_t)n_var * sizeof(interval)),
                      .row = M1alloc(((size_t)n_con + 1) * sizeof(model_row)),
                      .column = M1alloc(((size_t)nzc + 1) * sizeof(int)),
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
