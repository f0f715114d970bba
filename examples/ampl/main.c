/* ncp-ampl: libncp as a solver for AMPL, Pyomo and JuMP. */
#include "common.h"
#include "log.h"
#include "refusal.h"
#include "solve.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char USAGE[] =
    "usage: ncp-ampl [-s] MODEL[.nl] [-AMPL] [name=value ...]\n"
    "Solves a square complementarity problem in AMPL's .nl format.\n"
    "  -AMPL  write MODEL.sol and print nothing, as AMPL, Pyomo and JuMP expect\n"
    "  -s     write MODEL.sol as well as the log\n"
    "  -=     list the options; ncp_options and pathampl_options in the environment set them too\n"
    "  -v     print the version\n"
    "  -h     print this text\n";

typedef struct {
    const char *stub;
    bool for_ampl, write_file;
} command;

static bool is_either(const char *word, const char *one, const char *other) {
    return strcmp(word, one) == 0 || strcmp(word, other) == 0;
}

/* These flags end the program. */
static _Noreturn void answer_question(const char *flag) {
    if (is_either(flag, "-v", "--version"))
        printf("ncp-ampl %s\n", ncp_version());
    else if (strcmp(flag, "-=") == 0)
        settings_list();
    else if (is_either(flag, "-h", "--help") || strcmp(flag, "-?") == 0)
        fputs(USAGE, stdout);
    else
        fail("there is no flag %s; options are written name=value, and ncp-ampl -h lists the flags", flag);
    exit(EXIT_DONE);
}

/* Leaves only the options in `arguments`. */
static command take_command(char **arguments) {
    command given = {0};
    char **kept = arguments;
    for (char **word = arguments; *word; word++) {
        const bool is_flag = **word == '-' && !strchr("0123456789.", (*word)[1]);
        if (strcmp(*word, "-AMPL") == 0)
            given.for_ampl = true;
        else if (strcmp(*word, "-s") == 0)
            given.write_file = true;
        else if (is_flag)
            answer_question(*word);
        else if (!given.stub)
            given.stub = *word;
        else
            *kept++ = *word;
    }
    *kept = NULL;
    if (!given.stub)
        fail("no model was named\n%.*s", (int)sizeof USAGE - 2, USAGE);
    return given;
}

/* Pyomo gives its temporary files this ending. */
static bool comes_from_pyomo(const char *stub) {
    static const char ENDING[] = ".pyomo.nl";
    return strlen(stub) >= strlen(ENDING) && strcmp(stub + strlen(stub) - strlen(ENDING), ENDING) == 0;
}

static verdict solve_unless_refused(const nl_model *model, const solve_settings *settings, double *x) {
    char why[SENTENCE_SIZE];
    if (model_is_refused(model, why, sizeof why))
        return verdict_of_refusal(why);
    if (settings->output)
        log_model(model);
    const outcome result = solve(model, settings, x);
    if (settings->output)
        log_point(model, x);
    return verdict_of_solve(model, &result);
}

int main(int argc, char **argv) {
    char **arguments = argv + (argc > 0);
    const command given = take_command(arguments);
    solve_settings settings = settings_read(arguments, given.for_ampl);
    nl_model model = model_read(given.stub);
    double *x = memcpy(ALLOCATE(double, model.variables), model.start, (size_t)model.variables * sizeof *x);
    const verdict found = solve_unless_refused(&model, &settings, x);
    if (found.code == RESULT_REFUSED)
        fprintf(stderr, "%s\n", found.message);
    else if (settings.output || !given.for_ampl)
        puts(found.message);
    const bool write_file = given.write_file || settings.write_file;
    const verdict written = comes_from_pyomo(given.stub) ? verdict_for_pyomo(found) : found;
    if (write_file)
        model_write_solution(&model, written.message, written.code, x);
    free(x);
    model_free(&model);
    settings_free(&settings);
    /* Pyomo takes any other status for a crash, and then does not read the .sol file. */
    if (write_file || found.code < RESULT_FIRST_UNSOLVED)
        return EXIT_DONE;
    return found.code == RESULT_REFUSED ? EXIT_BAD_INPUT : EXIT_UNSOLVED;
}
