/* Builds a case from `section.key = value` settings, and remembers where each came from. */
#ifndef HYDROGEN_SETTINGS_H
#define HYDROGEN_SETTINGS_H

#include "failure.h"
#include "input/keys.h"

typedef struct {
    const char *source; /* a file's path, or an argument */
    int line;           /* 0 for an argument */
} origin;

enum { MAX_SETTINGS = 4096 }; /* enough to set every key of every region twice */

typedef struct {
    hydrogen_case *c;
    failure *why;
    int count;
    struct {
        size_t offset;
        origin from;
    } made[MAX_SETTINGS];
} case_settings;

/* Finds a section by its normalised name. The first mention of a region adds it. */
bool settings_open_section(case_settings *settings, char *name, origin from, case_section *section);

/* Sets a key from normalised text. An argument overrides the file; any other repeat is refused. */
bool settings_set(case_settings *settings, const case_section *section, const char *name, char *value,
                  origin from);

/* Whether the file or an argument set a field of the case. */
bool settings_given(const case_settings *settings, const void *field);

/* Puts before the failure's text the origin of whichever of two fields was set last. Returns false. */
bool settings_blame(const case_settings *settings, const void *field, const void *other_field);

/* Puts an origin before the failure's text. Returns false. */
bool fail_at(failure *why, origin from);

#endif
