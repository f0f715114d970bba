#include "settings.h"

#include "common.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t\r\n"
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static const ncp_option_info OWN_OPTIONS[] = {
    {"output", "yes, but no with -AMPL", "yes or no", "Print the iteration log."},
    {"wantsol", "0", "0 to 15", "An odd number writes the .sol file even without -AMPL, as -s does."},
};

static const struct {
    const char *path, *ours;
} PATH_NAMES[] = {{"convergence_tolerance", "tolerance"}, {"major_iteration_limit", "max_iterations"}};

static bool concerns_only_programs(const char *name) {
    return strcmp(name, "index_base") == 0 || strcmp(name, "constant_jacobian") == 0;
}

/* The library's options, and then our own. */
static const ncp_option_info *option_at(int index) {
    const ncp_option_info *option = NULL;
    for (int i = 0; (option = ncp_describe_option(i)); i++)
        if (!concerns_only_programs(option->name) && index-- == 0)
            return option;
    return index < COUNT(OWN_OPTIONS) ? &OWN_OPTIONS[index] : NULL;
}

static const ncp_option_info *find_option(const char *name) {
    for (int i = 0; i < COUNT(PATH_NAMES); i++)
        if (strcmp(name, PATH_NAMES[i].path) == 0)
            name = PATH_NAMES[i].ours;
    const ncp_option_info *option = NULL;
    for (int i = 0; (option = option_at(i)); i++)
        if (strcmp(option->name, name) == 0)
            break;
    return option;
}

/* Whether `typed` abbreviates `meant`, or differs by one letter or by the order of two neighbouring ones. */
static bool is_slip(const char *typed, const char *meant) {
    if (strncmp(typed, meant, strlen(typed)) == 0)
        return true;
    for (; *typed && *typed == *meant; typed++)
        meant++;
    size_t left = strlen(typed);
    size_t right = strlen(meant);
    for (; left && right && typed[left - 1] == meant[right - 1]; left--)
        right--;
    const bool swapped = left == 2 && right == 2 && typed[0] == meant[1] && typed[1] == meant[0];
    return swapped || (left <= 1 && right <= 1);
}

/* PATH has dozens of options that mean nothing here, and none of them is a slip away from one of ours. */
static void report_unknown(const char *name) {
    if (!*name || name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-")])
        fail("\"%s\" is not the name of an option; name one model, and write options as name=value", name);
    for (int i = 0; option_at(i); i++)
        if (is_slip(name, option_at(i)->name))
            fail("there is no option %s; did you mean %s?", name, option_at(i)->name);
    for (int i = 0; i < COUNT(PATH_NAMES); i++)
        if (is_slip(name, PATH_NAMES[i].path))
            fail("there is no option %s; did you mean %s?", name, PATH_NAMES[i].path);
    fprintf(stderr, "ncp-ampl: warning: ignoring the option %s; ncp-ampl -= lists those it has\n", name);
}

static bool read_switch(assignment given) {
    static const char *const WORDS[] = {"no", "yes", "0", "1", "false", "true", "off", "on"};
    for (int i = 0; i < COUNT(WORDS); i++)
        if (strcasecmp(given.value, WORDS[i]) == 0)
            return i % 2;
    fail("%s must be yes or no (1 or 0), not \"%s\"", given.name, given.value);
}

/* By AMPL's convention the other bits ask for printed values, which the log has. */
static bool read_wantsol(const char *value) {
    char *end = NULL;
    const long bits = strtol(value, &end, 10);
    if (end == value || *end || bits < 0 || bits > 15)
        fail("wantsol must be a whole number from 0 to 15, not \"%s\"", value);
    return bits % 2;
}

/* Copies the next word, or what stands between quotes. */
static char *take_word(const char **text, const char *ends) {
    const char quote[] = {**text, '\0'};
    const bool quoted = *quote == '"' || *quote == '\'';
    const char *begin = *text + quoted;
    const size_t length = strcspn(begin, quoted ? quote : ends);
    *text = begin + length + (quoted && begin[length]);
    *text += strspn(*text, BLANKS);
    return memcpy(ALLOCATE(char, length + 1), begin, length);
}

static bool starts_assignment(const char *text) {
    return text[strcspn(text, BLANKS "=")] == '=';
}

static char *take_name(const char **text) {
    char *name = take_word(text, BLANKS "=");
    for (char *letter = name; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return name;
}

/* AMPL's syntax: `name=value` or `name value`, between blanks. Names are not case-sensitive. */
static void split(solve_settings *settings, const char *text) {
    for (text += strspn(text, BLANKS); *text;) {
        assignment *given = &settings->assignments[settings->count++];
        given->name = take_name(&text);
        const bool value_adjoins = *text == '=' && !isspace((unsigned char)text[1]);
        if (*text == '=')
            text += 1 + strspn(text + 1, BLANKS);
        /* A name that lacks a value must not swallow the assignment after it. */
        const char *nothing = "";
        const bool has_value = value_adjoins || *text == '"' || !starts_assignment(text);
        given->value = take_word(has_value ? &text : &nothing, BLANKS);
    }
}

/* Pyomo and JuMP pass `logfile=my run.txt` as one argument, without quotes. Only the options of other
 * solvers take such values. An argument with a second sign holds a second option, unless it repeats one that
 * the environment gave in quotes. */
static bool has_blank_in_value(const solve_settings *settings, const char *argument) {
    if (!starts_assignment(argument) || !strpbrk(argument, BLANKS))
        return false;
    char *name = take_name(&argument);
    const char *value = argument + 1;
    bool whole = !find_option(name) && !strchr(value, '=');
    for (int i = 0; i < settings->count; i++)
        whole |= strcmp(settings->assignments[i].name, name) == 0 &&
                 strcmp(settings->assignments[i].value, value) == 0;
    free(name);
    return whole;
}

/* The arguments as one text for split(), with quotes around the values that hold blanks. */
static char *joined(const solve_settings *settings, char *const *arguments, size_t size) {
    char *text = ALLOCATE(char, size);
    char *end = text;
    for (char *const *argument = arguments; *argument; argument++) {
        const int name_length = (int)strcspn(*argument, "=");
        const char *value = *argument + name_length + ((*argument)[name_length] == '=');
        const char quote = strchr(value, '"') ? '\'' : '"';
        const size_t room = size - (size_t)(end - text);
        if (has_blank_in_value(settings, *argument))
            end += snprintf(end, room, "%.*s=%c%s%c ", name_length, *argument, quote, value, quote);
        else
            end += snprintf(end, room, "%s ", *argument);
    }
    return text;
}

static const char *environment(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

/* Pyomo gives each option twice, in pathampl_options and as an argument. */
static bool comes_again(const solve_settings *settings, int index) {
    for (int i = index + 1; i < settings->count; i++)
        if (strcmp(settings->assignments[i].name, settings->assignments[index].name) == 0)
            return true;
    return false;
}

/* As the library reads it, which takes Fortran's 1d-8 too. */
static double read_number(const char *text) {
    char *end = NULL;
    const double number = strtod(text, &end);
    return *end == 'd' || *end == 'D' ? number * pow(10, strtod(end + 1, NULL)) : number;
}

static void take_effect(solve_settings *settings, int index) {
    const assignment given = settings->assignments[index];
    const ncp_option_info *option = find_option(given.name);
    if (!option)
        report_unknown(given.name);
    else if (strcmp(option->name, "output") == 0)
        settings->output = read_switch(given);
    else if (strcmp(option->name, "wantsol") == 0)
        settings->write_file |= read_wantsol(given.value);
    else if (strcmp(option->name, "tolerance") == 0)
        settings->tolerance = read_number(given.value);
}

solve_settings settings_read(char *const *arguments, bool for_ampl) {
    const char *const variables[] = {environment("pathampl_options"), environment("ncp_options")};
    size_t typed_size = 1;
    for (int i = 0; arguments[i]; i++)
        typed_size += strlen(arguments[i]) + strlen("'' ");
    solve_settings settings = {
        .output = !for_ampl,
        .write_file = for_ampl,
        .tolerance = read_number(find_option("tolerance")->default_value),
        .assignments = ALLOCATE(assignment, strlen(variables[0]) + strlen(variables[1]) + typed_size)};
    for (int i = 0; i < COUNT(variables); i++)
        split(&settings, variables[i]);
    char *typed = joined(&settings, arguments, typed_size);
    split(&settings, typed);
    free(typed);
    for (int i = 0; i < settings.count; i++)
        if (!comes_again(&settings, i))
            take_effect(&settings, i);
    return settings;
}

void settings_apply(const solve_settings *settings, ncp_solver *solver) {
    for (int i = 0; i < settings->count; i++) {
        const assignment given = settings->assignments[i];
        const ncp_option_info *option = find_option(given.name);
        const bool for_library = option && option != &OWN_OPTIONS[0] && option != &OWN_OPTIONS[1];
        if (for_library && ncp_set_option(solver, option->name, given.value) != NCP_OK)
            fail("%s=%s: %s", given.name, given.value, ncp_message(solver));
    }
}

void settings_free(solve_settings *settings) {
    for (int i = 0; i < settings->count; i++) {
        free(settings->assignments[i].name);
        free(settings->assignments[i].value);
    }
    free(settings->assignments);
}

void settings_list(void) {
    const ncp_option_info *option = NULL;
    for (int i = 0; (option = option_at(i)); i++)
        printf("%s\n    %s\n    Values: %s. Default: %s.\n", option->name, option->help, option->values,
               option->default_value);
    for (int i = 0; i < COUNT(PATH_NAMES); i++)
        printf("%s\n    PATH's name for %s.\n", PATH_NAMES[i].path, PATH_NAMES[i].ours);
}
