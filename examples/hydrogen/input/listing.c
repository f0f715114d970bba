#include "input/listing.h"

#include "input/check.h"
#include "input/value.h"

void list_case(FILE *file, const hydrogen_case *c) {
    (void)fprintf(file, SAVED_CASE_MARK " %s. The next run in this folder replaces this file.\n",
                  ncp_version());
    for (int i = 0; i < case_section_count(c); i++) {
        const case_section section = case_section_at(c, i);
        (void)fprintf(file, "\n[%s]\n", section.name);
        for (const case_key *key = section.keys; key < section.keys + section.count; key++) {
            if (value_is_set(c, key)) {
                (void)fprintf(file, "%s = ", key->name);
                value_write(file, c, key);
                (void)fprintf(file, "%s%s\n", *key->unit ? "  # " : "", key->unit);
            }
        }
    }
}

static void write_default(FILE *file, const hydrogen_case *c, const case_key *key) {
    if (value_is_set(c, key)) {
        value_write(file, c, key);
    } else {
        (void)fputs("unbounded", file);
    }
}

static const char *const region_help[] = {
    [REGION_ROCK] =
        "A region of other rock. It takes the bounds x_min to z_max, at least one of them, and any key\n"
        "of [rock]; the rest is inherited. A cell belongs to the last region that holds its centre.\n",
    [REGION_INITIAL] =
        "A region that starts in another state. It takes the bounds x_min to z_max, at least one of them,\n"
        "and any key of [initial]. It inherits the liquid pressure, and the hydrogen unless it gives\n"
        "that in any of the three ways. A cell belongs to the last region that holds its centre.\n",
    [REGION_SOURCE] =
        "A volume of rock that gives off hydrogen, the same mass on any grid. Sources add up.\n"};

/* The default case, with a source as its only region to show that section's keys. */
static const hydrogen_case *default_case(void) {
    static hydrogen_case defaults;
    case_set_defaults(&defaults);
    case_add_region(&defaults, REGION_SOURCE, "NAME");
    return &defaults;
}

static const char *section_help(const hydrogen_case *defaults, int index) {
    return index == case_section_count(defaults) - 1 ? region_help[REGION_SOURCE] : "";
}

void list_help(FILE *file) {
    const hydrogen_case *defaults = default_case();
    (void)fprintf(
        file,
        "Usage: " PROGRAM_NAME " [CASE.ini] [section.key=value ...] [--output DIR]\n\n"
        "Simulates hydrogen in water-saturated rock, where gas appears and vanishes. Without a case\n"
        "it runs that of Ben Gharbia and Jaffré's paper. Arguments override the file.\n\n"
        "  --output DIR   where the results go (default: " DEFAULT_OUTPUT ")\n"
        "  --quiet        print no progress and no summary, but any warnings\n"
        "  --log          print the solver's iterations on standard error\n"
        "  --reference    print the keys as a Markdown page\n"
        "  --version      print the version\n"
        "  --help         print this text\n\n"
        "Limits: %d cells per process, %d steps, %d regions, %d times in a list.\n"
        "The keys follow, with their defaults.\n",
        MAX_CELLS_PER_PROCESS, MAX_STEPS, MAX_REGIONS, MAX_TIMES);
    for (int i = 0; i < case_section_count(defaults); i++) {
        const case_section section = case_section_at(defaults, i);
        (void)fprintf(file, "\n[%s]\n%s", section.name, section_help(defaults, i));
        for (int k = 0; k < section.count; k++) {
            const case_key *key = &section.keys[k];
            (void)fprintf(file, "  %s = ", key->name);
            write_default(file, defaults, key);
            (void)fputs("  (", file);
            value_describe(file, key);
            (void)fprintf(file, "%s%s)\n      %s\n", *key->unit ? "; " : "", key->unit, key->help);
        }
    }
    for (region_kind kind = REGION_ROCK; kind <= REGION_INITIAL; kind++) {
        (void)fprintf(file, "\n[%sNAME]\n%s", region_prefixes[kind], region_help[kind]);
    }
}

static void write_table(FILE *file, const hydrogen_case *defaults, const case_section *section) {
    (void)fputs("| Key | Default | Unit | Accepts | Meaning |\n|---|---|---|---|---|\n", file);
    for (const case_key *key = section->keys; key < section->keys + section->count; key++) {
        (void)fprintf(file, "| `%s` | ", key->name);
        write_default(file, defaults, key);
        (void)fprintf(file, " | %s | ", key->unit);
        value_describe(file, key);
        (void)fprintf(file, " | %s |\n", key->help);
    }
}

void list_reference(FILE *file) {
    const hydrogen_case *defaults = default_case();
    (void)fprintf(file,
                  "# The keys of " PROGRAM_NAME "\n\n"
                  "`" PROGRAM_NAME
                  " --reference` writes this page. [The manual](hydrogen.md) has the syntax.\n\n"
                  "A case has at most %d cells per process, %d steps, %d regions, and %d times in a list.\n",
                  MAX_CELLS_PER_PROCESS, MAX_STEPS, MAX_REGIONS, MAX_TIMES);
    for (int i = 0; i < case_section_count(defaults); i++) {
        const case_section section = case_section_at(defaults, i);
        const char *help = section_help(defaults, i);
        (void)fprintf(file, "\n## `[%s]`\n\n%s%s", section.name, help, *help ? "\n" : "");
        if (section.keys[0].type == KEY_SOLVER) {
            (void)fputs("Any [option of the library](options.md), with the library's default, except that\n"
                        "`linear_solver` is `umfpack`.\n",
                        file);
        } else {
            write_table(file, defaults, &section);
        }
    }
    for (region_kind kind = REGION_ROCK; kind <= REGION_INITIAL; kind++) {
        (void)fprintf(file, "\n## `[%sNAME]`\n\n%s", region_prefixes[kind], region_help[kind]);
    }
}
