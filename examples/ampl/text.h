/* Undoes what editors and file transfers do to a text .nl file, none of which ASL's reader accepts. */
#ifndef AMPL_TEXT_H
#define AMPL_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* `bytes` is for free(), and has room for one more than `length`. */
typedef struct {
    char *bytes;
    size_t length;
} nl_text;

/* Fails if the file cannot be read. */
nl_text text_read(const char *path);

/* Decodes UTF-16, drops a byte-order mark, indentation and lines that are blank or only a comment, and ends
 * the last line. Leaves a binary .nl file alone. Returns whether anything changed. `path` is for messages. */
bool text_tidy(nl_text *text, const char *path);

#endif
