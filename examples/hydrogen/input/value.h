/* A key's value as text, both ways. The program never leaves the C locale, so numbers read alike
 * everywhere. */
#ifndef HYDROGEN_VALUE_H
#define HYDROGEN_VALUE_H

#include "failure.h"
#include "input/keys.h"

#include <stdio.h>

/* Sets the key's field from trimmed, lower-case text, which it may overwrite. */
bool value_read(hydrogen_case *c, const case_key *key, char *text, failure *why);

/* False for a bound that is absent and for what a region inherits. */
bool value_is_set(const hydrogen_case *c, const case_key *key);

/* Writes text that value_read() turns into exactly the same value. */
void value_write(FILE *file, const hydrogen_case *c, const case_key *key);

/* Writes what the key accepts. */
void value_describe(FILE *file, const case_key *key);

#endif
