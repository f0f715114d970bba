/* The state of every own cell at one time. */
#ifndef HYDROGEN_PROFILE_H
#define HYDROGEN_PROFILE_H

#include "output/folder.h"
#include "physics/model.h"

enum { MAX_PROFILES = MAX_TIMES + 2 }; /* with the start and the end */

typedef struct {
    const hydrogen_case *c;
    const hydrogen_model *model;
    const double *x;
    double time;
} profile;

enum { PROFILE_FIELDS = 6 };
extern const char *const profile_fields[PROFILE_FIELDS];

typedef struct {
    double centre[AXES], field[PROFILE_FIELDS];
} profile_cell;

profile_cell profile_cell_at(const profile *p, ncp_int cell);

/* The profiles written so far, each in one part per process. */
typedef struct {
    int count, parts;
    struct {
        double time;
        bool has_gas;
    } at[MAX_PROFILES];
} profile_series;

/* As "profile-0007.csv", or with several parts "profile-0007-part2.csv". */
void profile_name(char name[FILE_NAME_SIZE], const profile_series *series, int index, int part,
                  const char *extension);

/* Suits folder_write(). */
void write_profile_csv(FILE *file, const void *a_profile);

#endif
