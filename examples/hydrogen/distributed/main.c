/* ncp-hydrogen-mpi: ncp-hydrogen across the ranks of mpirun. PETSc's options follow the program's own. */
#include "run/simulation.h"
#include "share.h"

#include <ctype.h>
#include <stdlib.h>

static void reduce(double *values, int sums, int maxima, void *user) {
    (void)user;
    MPI_Allreduce(MPI_IN_PLACE, values, sums, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, values + sums, maxima, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

static int count_own_arguments(int argc, char *const *argv) {
    int count = 1;
    while (count < argc &&
           !(argv[count][0] == '-' && isalpha((unsigned char)argv[count][1]) && argv[count][2])) {
        count++;
    }
    return count;
}

/* PETSc would ignore such a word, or take a case file for the place to write a monitor's output. */
static bool none_is_own(int count, char *const *words, failure *why) {
    for (int i = 0; i < count; i++) {
        const char *extension = strrchr(words[i], '.');
        const bool stray = words[i][0] != '-' && i > 0 && words[i - 1][0] != '-';
        if (stray || strncmp(words[i], "--", 2) == 0 || strchr(words[i], '=') ||
            (extension && strcmp(extension, ".ini") == 0)) {
            return fail(why, "'%.200s' must come before PETSc's options, which start at '%.200s'", words[i],
                        words[0]);
        }
    }
    return true;
}

static int run(const hydrogen_command *command, const process_group *group) {
    rank_share share;
    int status = share_create(&share, &command->c, group);
    if (status == EXIT_SUCCESS) {
        status = KSPSetFromOptions(ncp_petsc_get_ksp(share.solver))
                     ? EXIT_BAD_INPUT
                     : simulation_run(command, share.model, ncp_petsc_get_solver(share.solver), group);
    }
    share_destroy(&share);
    return status;
}

int main(int argc, char **argv) {
    static hydrogen_command command;
    process_group group = {.reduce = reduce};
    failure why;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &group.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &group.size);
    const int own = count_own_arguments(argc, argv);
    int status = group_agrees(&group, none_is_own(argc - own, argv + own, &why), &why)
                     ? command_read(&command, own, argv, &group)
                     : EXIT_BAD_INPUT;
    if (status == COMMAND_RUN) {
        /* PETSc skips the first word, where it expects the program's name. */
        int petsc_count = argc - own + 1;
        char **petsc_words = argv + own - 1;
        petsc_words[0] = argv[0];
        status =
            PetscInitialize(&petsc_count, &petsc_words, NULL, NULL) ? EXIT_BAD_INPUT : run(&command, &group);
        if (status == EXIT_SUCCESS) {
            (void)PetscOptionsLeft(NULL);
        }
        (void)PetscFinalize();
    }
    MPI_Finalize();
    return status;
}
