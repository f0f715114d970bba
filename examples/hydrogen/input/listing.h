/* The table of keys written out: as a case file, as help and as the reference page. */
#ifndef HYDROGEN_LISTING_H
#define HYDROGEN_LISTING_H

#include "physics/case.h"

#include <stdio.h>

#define DEFAULT_OUTPUT "hydrogen-output"

/* A saved case starts with these words, which tell it from a file that a person wrote. */
#define SAVED_CASE_MARK "# Saved by ncp-hydrogen"

/* Every key, so that the file gives the same run whatever the defaults are. */
void list_case(FILE *file, const hydrogen_case *c);

void list_help(FILE *file);
void list_reference(FILE *file);

#endif
