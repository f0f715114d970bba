#include "input/command.h"

#include "input/check.h"
#include "input/listing.h"
#include "input/notes.h"
#include "input/reader.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define OUTPUT_OPTION "--output"

typedef struct {
    void (*answer)(FILE *file); /* prints what was asked for in place of a run */
    const char *case_path;
    const char **overrides;
    int override_count;
    case_settings settings;
} parsed_line;

static void print_version(FILE *file) {
    (void)fprintf(file, PROGRAM_NAME " %s\n", ncp_version());
}

static bool set_output(hydrogen_command *command, const char *folder, failure *why) {
    if (command->output) {
        return fail(why, OUTPUT_OPTION " is given twice");
    }
    command->output = folder;
    return (folder && *folder && *folder != '-') || fail(why, OUTPUT_OPTION " needs a folder");
}

static bool sort_argument(hydrogen_command *command, parsed_line *line, const char *argument, failure *why) {
    if (strncmp(argument, OUTPUT_OPTION "=", sizeof OUTPUT_OPTION) == 0) {
        return set_output(command, argument + sizeof OUTPUT_OPTION, why);
    }
    if (strcmp(argument, "--quiet") == 0) {
        command->quiet = true;
    } else if (strcmp(argument, "--log") == 0) {
        command->log = true;
    } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
        line->answer = list_help;
    } else if (strcmp(argument, "--reference") == 0) {
        line->answer = list_reference;
    } else if (strcmp(argument, "--version") == 0) {
        line->answer = print_version;
    } else if (argument[0] == '-') {
        return fail(why, "unknown option '%.200s'; --help lists the options", argument);
    } else if (strchr(argument, '=') && access(argument, F_OK) != 0) {
        line->overrides[line->override_count++] = argument;
    } else if (line->case_path) {
        return fail(why, "'%.500s' is neither section.key=value nor the only case file, which is '%.500s'",
                    argument, line->case_path);
    } else {
        line->case_path = argument;
    }
    return true;
}

static bool sort_arguments(hydrogen_command *command, parsed_line *line, int argc, char *const *argv,
                           failure *why) {
    bool ok = true;
    for (int i = 1; ok && i < argc; i++) {
        if (strcmp(argv[i], OUTPUT_OPTION) == 0) {
            i++;
            ok = set_output(command, i < argc ? argv[i] : NULL, why);
        } else {
            ok = sort_argument(command, line, argv[i], why);
        }
    }
    if (!command->output) {
        command->output = DEFAULT_OUTPUT;
    }
    return ok;
}

static bool build_case(hydrogen_case *c, parsed_line *line, int processes, failure *why) {
    case_set_defaults(c);
    line->settings.c = c;
    line->settings.why = why;
    bool ok = !line->case_path || read_case_file(&line->settings, line->case_path);
    for (int i = 0; ok && i < line->override_count; i++) {
        ok = read_argument(&line->settings, line->overrides[i]);
    }
    return ok && check_case(&line->settings, processes);
}

int command_read(hydrogen_command *command, int argc, char *const *argv, const process_group *group) {
    command->output = NULL;
    command->quiet = command->log = false;
    failure why = {"out of memory"};
    parsed_line line = {.overrides = calloc((size_t)argc + 1, sizeof(char *))};
    bool ok = line.overrides && sort_arguments(command, &line, argc, argv, &why) &&
              (line.answer || build_case(&command->c, &line, group->size, &why));
    free(line.overrides);
    if (!group_agrees(group, ok, &why)) {
        return EXIT_BAD_INPUT;
    }
    if (!line.answer) {
        note_idle_settings(&line.settings, group);
        warn_of_one_pressure(&line.settings, &command->warning);
        return COMMAND_RUN;
    }
    if (group->rank == 0) {
        line.answer(stdout);
    }
    return command_flush(EXIT_SUCCESS);
}

int command_flush(int status) {
    if (fflush(stdout) == 0 && !ferror(stdout)) {
        return status;
    }
    perror(PROGRAM_NAME ": cannot write to standard output");
    return status == EXIT_SUCCESS ? EXIT_CANNOT_WRITE : status;
}
