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

static const char regions_help[] =
    "A region of other rock. It takes the bounds x_min to z_max, at least one of them, and any key\n"
    "of [rock]; the rest is inherited. A cell belongs to the last region that holds its centre.\n";

void list_help(FILE *file) {
    hydrogen_case defaults;
    case_set_defaults(&defaults);
    (void)fprintf(
        file,
        "Usage: " PROGRAM_NAME " [CASE.ini] [section.key=value ...] [--output DIR]\n\n"
        "Simulates hydrogen in water-saturated rock, where gas appears and vanishes. Without a case\n"
        "it runs that of Ben Gharbia and Jaffré's paper. Arguments override the file.\n\n"
        "  --output DIR   where the results go (default: " DEFAULT_OUTPUT ")\n"
        "  --quiet        print no progress and no summary\n"
        "  --log          print the solver's iterations on standard error\n"
        "  --reference    print the keys as a Markdown page\n"
        "  --version      print the version\n"
        "  --help         print this text\n\n"
        "Limits: %d cells per process, %d steps, %d regions, %d times in a list.\n"
        "The keys follow, with their defaults.\n",
        MAX_CELLS_PER_PROCESS, MAX_STEPS, MAX_REGIONS, MAX_TIMES);
    for (int i = 0; i < case_section_count(&defaults); i++) {
        const case_section section = case_section_at(&defaults, i);
        (void)fprintf(file, "\n[%s]\n", section.name);
        for (int k = 0; k < section.count; k++) {
            const case_key *key = &section.keys[k];
            (void)fprintf(file, "  %s = ", key->name);
            write_default(file, &defaults, key);
            (void)fputs("  (", file);
            value_describe(file, key);
            (void)fprintf(file, "%s%s)\n      %s\n", *key->unit ? "; " : "", key->unit, key->help);
        }
    }
    (void)fprintf(file, "\n[" REGION_PREFIX "NAME]\n%s", regions_help);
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
    hydrogen_case defaults;
    case_set_defaults(&defaults);
    (void)fprintf(file,
                  "# The keys of " PROGRAM_NAME "\n\n"
                  "`" PROGRAM_NAME
                  " --reference` writes this page. [The manual](hydrogen.md) has the syntax.\n\n"
                  "A case has at most %d cells per process, %d steps, %d regions, and %d times in a list.\n",
                  MAX_CELLS_PER_PROCESS, MAX_STEPS, MAX_REGIONS, MAX_TIMES);
    for (int i = 0; i < case_section_count(&defaults); i++) {
        const case_section section = case_section_at(&defaults, i);
        (void)fprintf(file, "\n## `[%s]`\n\n", section.name);
        if (section.keys[0].type == KEY_SOLVER) {
            (void)fputs("Any [option of the library](options.md), with the library's default, except that\n"
                        "`linear_solver` is `umfpack`.\n",
                        file);
        } else {
            write_table(file, &defaults, &section);
        }
    }
    (void)fprintf(file, "\n## `[" REGION_PREFIX "NAME]`\n\n%s", regions_help);
}
