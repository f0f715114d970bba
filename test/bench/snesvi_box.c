/* PETSc's SNESVI on a workload's box form. The callbacks read and write PETSc's own arrays. With
 * `-mat_type seqbaij`, `seqsbaij` or `seqdense` the Jacobian's values pass through one gather. */
#include "snesvi.h"

#include <petsc/private/petscimpl.h>
#include <stdlib.h>

typedef struct {
    const char *type;
    PetscErrorCode (*get)(Mat matrix, PetscScalar **values);
    PetscErrorCode (*restore)(Mat matrix, PetscScalar **values);
} matrix_format;

static const matrix_format formats[] = {
    {MATSEQAIJ, MatSeqAIJGetArrayWrite, MatSeqAIJRestoreArrayWrite},
    {MATSEQBAIJ, MatSeqBAIJGetArray, MatSeqBAIJRestoreArray},
    {MATSEQSBAIJ, MatSeqSBAIJGetArray, MatSeqSBAIJRestoreArray},
    {MATSEQDENSE, MatDenseGetArray, MatDenseRestoreArray},
};

typedef struct {
    const workload *work;
    measurement *totals;
    SNES snes;
    Vec x;
    Mat jacobian;
    const matrix_format *format;
    /* Unless the format is CSR: stored value k is csr[source[k]], where csr[0] is the zero that pads
     * blocks. */
    PetscInt stored;
    PetscInt *source;
    double *csr;
} bench_run;

static PetscErrorCode call(const bench_run *run, ncp_callback callback, Vec x, double *out, int *status) {
    const PetscScalar *point = NULL;
    PetscCall(VecGetArrayRead(x, &point));
    const double start = wall_seconds();
    *status = callback(point, out, run->work->data);
    run->totals->callback_seconds += wall_seconds() - start;
    return VecRestoreArrayRead(x, &point);
}

static PetscErrorCode evaluate(SNES snes, Vec x, Vec f, void *context) {
    const bench_run *run = context;
    PetscScalar *values = NULL;
    int status = 0;
    PetscCall(VecGetArrayWrite(f, &values));
    PetscCall(call(run, run->work->box.value, x, values, &status));
    PetscCall(VecRestoreArrayWrite(f, &values));
    return status ? SNESSetFunctionDomainError(snes) : 0;
}

static PetscErrorCode differentiate(SNES snes, Vec x, Mat jacobian, Mat same, void *context) {
    const bench_run *run = context;
    PetscScalar *values = NULL;
    int status = 0;
    (void)same;
    PetscCall(run->format->get(jacobian, &values));
    PetscCall(call(run, run->work->box.jacobian, x, run->csr ? run->csr + 1 : values, &status));
    for (PetscInt k = 0; k < run->stored; k++)
        values[k] = run->csr[run->source[k]];
    PetscCall(run->format->restore(jacobian, &values));
    PetscCall(PetscObjectStateIncrease((PetscObject)jacobian));
    return status ? SNESSetJacobianDomainError(snes) : 0;
}

/* A CSR matrix whose entry number k has the value k + 1. */
static Mat numbered_matrix(const workload *work) {
    const PetscInt n = (PetscInt)work->unknowns;
    const PetscInt nonzeros = (PetscInt)work->box.row_start[n];
    PetscInt *row_start = NULL;
    PetscInt *column = NULL;
    PetscScalar *values = NULL;
    must(PetscMalloc3(nonzeros, &values, nonzeros, &column, n + 1, &row_start));
    for (PetscInt i = 0; i <= n; i++)
        row_start[i] = (PetscInt)work->box.row_start[i];
    for (PetscInt k = 0; k < nonzeros; k++) {
        column[k] = (PetscInt)work->box.column[k];
        values[k] = k + 1;
    }
    Mat matrix = NULL;
    PetscContainer arrays = NULL;
    must(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, row_start, column, values, &matrix));
    must(PetscContainerCreate(PETSC_COMM_SELF, &arrays));
    must(PetscContainerSetPointer(arrays, values));
    must(PetscContainerSetUserDestroy(arrays, PetscContainerUserDestroyDefault));
    must(PetscObjectCompose((PetscObject)matrix, "arrays", (PetscObject)arrays));
    must(PetscContainerDestroy(&arrays));
    return matrix;
}

/* Converts the numbered matrix, and reads from the numbers where each entry went. */
static void convert_jacobian(bench_run *run) {
    Mat converted = NULL;
    MatInfo info;
    PetscScalar *values = NULL;
    must(MatSetBlockSize(run->jacobian, run->work->block_size));
    if (strcmp(run->format->type, MATSEQSBAIJ) == 0)
        must(MatSetOption(run->jacobian, MAT_SYMMETRIC, PETSC_TRUE));
    must(MatConvert(run->jacobian, run->format->type, MAT_INITIAL_MATRIX, &converted));
    must(MatDestroy(&run->jacobian));
    run->jacobian = converted;
    must(MatGetInfo(converted, MAT_LOCAL, &info));
    run->stored = (PetscInt)info.nz_used;
    run->source = allocate(run->stored, sizeof *run->source);
    run->csr = allocate(run->work->box.row_start[run->work->unknowns] + 1, sizeof *run->csr);
    must(run->format->get(converted, &values));
    for (PetscInt k = 0; k < run->stored; k++)
        run->source[k] = (PetscInt)values[k];
    must(run->format->restore(converted, &values));
}

static void create_jacobian(bench_run *run) {
    char type[32] = MATSEQAIJ;
    must(PetscOptionsGetString(NULL, NULL, "-mat_type", type, sizeof type, NULL));
    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(formats); k++)
        if (strcmp(type, formats[k].type) == 0)
            run->format = &formats[k];
    if (!run->format) {
        (void)fputs("ncp-bench: -mat_type must be seqaij, seqbaij, seqsbaij or seqdense\n", stderr);
        exit(EXIT_FAILURE);
    }
    run->jacobian = numbered_matrix(run->work);
    if (run->format != &formats[0])
        convert_jacobian(run);
}

/* PETSc's infinity is a finite number. */
static Vec bound_vector(const bench_run *run, const double *bounds) {
    Vec vector = NULL;
    PetscScalar *entries = NULL;
    must(VecDuplicate(run->x, &vector));
    must(VecGetArrayWrite(vector, &entries));
    for (ncp_int i = 0; i < run->work->unknowns; i++)
        entries[i] = PetscClipInterval(bounds[i], PETSC_NINFINITY, PETSC_INFINITY);
    must(VecRestoreArrayWrite(vector, &entries));
    return vector;
}

static void *create(const workload *work, const char *flags, measurement *totals) {
    bench_run *run = allocate(1, sizeof *run);
    *run = (bench_run){.work = work, .totals = totals};
    snesvi_begin(flags, totals);
    create_jacobian(run);
    must(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, (PetscInt)work->unknowns, NULL, &run->x));
    Vec lower = bound_vector(run, work->lower);
    Vec upper = bound_vector(run, work->upper);
    must(SNESCreate(PETSC_COMM_SELF, &run->snes));
    Vec f = NULL;
    must(VecDuplicate(run->x, &f));
    must(SNESSetFunction(run->snes, f, evaluate, run));
    must(VecDestroy(&f));
    must(SNESSetJacobian(run->snes, run->jacobian, run->jacobian, differentiate, run));
    snesvi_configure(run->snes, work);
    must(SNESVISetVariableBounds(run->snes, lower, upper));
    must(VecDestroy(&lower));
    must(VecDestroy(&upper));
    return run;
}

static bool solve(void *state, double *x) {
    const bench_run *run = state;
    must(VecPlaceArray(run->x, x));
    const bool solved = snesvi_solve(run->snes, run->x);
    must(VecResetArray(run->x));
    return solved;
}

static void destroy(void *state) {
    bench_run *run = state;
    must(SNESDestroy(&run->snes));
    must(MatDestroy(&run->jacobian));
    must(VecDestroy(&run->x));
    free(run->source);
    free(run->csr);
    free(run);
}

const contender snesvi_contender = {"PETSc", false, create, solve, destroy};
