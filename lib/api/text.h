/* Reads words and numbers alike in every locale. Blanks around them and letter case do not count. */
#ifndef NCP_API_TEXT_H
#define NCP_API_TEXT_H

#include <stdbool.h>

/* `word` is in lower case. */
bool ncp_same_word(const char *text, const char *word);

/* A decimal number with an optional exponent after e or d, or "inf"; NaN for anything else. */
double ncp_read_number(const char *text);

#endif
