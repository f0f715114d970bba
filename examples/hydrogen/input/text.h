/* Text as people save it. */
#ifndef HYDROGEN_TEXT_H
#define HYDROGEN_TEXT_H

#include "failure.h"

/* A file in UTF-8, UTF-16, UTF-32 or Windows-1252, as UTF-8 that the caller frees. NULL on failure. */
char *text_load(const char *path, failure *why);

/* In place: ASCII letters become lower case, line ends \n, any run of blanks one space, a typographic minus
 * a hyphen, and marks of no width nothing. */
void text_normalise(char *text);

/* Cuts the spaces off both ends. */
char *text_trim(char *text);

/* The insertions, deletions and replacements that turn one word into the other. */
int text_distance(const char *a, const char *b);

#endif
