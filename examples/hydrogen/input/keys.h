/* The table of keys, which drives reading, range checks, the saved case, --help and the reference page. */
#ifndef HYDROGEN_KEYS_H
#define HYDROGEN_KEYS_H

#include "physics/case.h"

/* The newest case format. Keys may be added, with a default that leaves older cases' results as they were.
 * A change to what a key or a default means takes a new number, and the older ones must still be read. */
enum { CASE_FORMAT = 1 };

/* What a region's section starts with, such as "rock.", by its kind. */
extern const char *const region_prefixes[REGION_KINDS];

#define SCHEDULE_UNIT "years: "

typedef enum { KEY_REAL, KEY_WHOLE, KEY_SWITCH, KEY_SIDE, KEY_TIMES, KEY_SCHEDULE, KEY_SOLVER } key_type;

typedef struct {
    const char *name;
    key_type type;
    size_t offset;    /* of its field in a hydrogen_case */
    double low, high; /* the range of a number, or of a schedule's rates */
    const char *unit; /* of a schedule, SCHEDULE_UNIT and then that of its rates */
    const char *help;
} case_key;

typedef struct {
    char name[sizeof "initial." + NAME_SIZE];
    int count;
    case_key keys[MAX_SOLVER_OPTIONS + 1];
} case_section;

/* The paper's case, with every option of the library at the program's default. */
void case_set_defaults(hydrogen_case *c);

/* The fixed sections, then one for each region. */
int case_section_count(const hydrogen_case *c);
case_section case_section_at(const hydrogen_case *c, int index);
case_section case_region_section(const hydrogen_case *c, int region);

#endif
