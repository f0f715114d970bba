/* The output folder, in which a file is either whole or absent. Its path enters no file and no script. */
#ifndef HYDROGEN_FOLDER_H
#define HYDROGEN_FOLDER_H

#include "failure.h"

#include <stdio.h>

enum { FILE_NAME_SIZE = 64 };

typedef struct {
    const char *path;
    int descriptor;
} output_folder;

/* Makes the folder and its parents as needed. */
bool folder_open(output_folder *folder, const char *path, failure *why);

/* Reports errno for a file. Returns false. */
bool folder_fail(const output_folder *folder, const char *name, failure *why);

/* Has `write` fill a temporary file, which takes the name only once it is complete. */
bool folder_write(const output_folder *folder, const char *name,
                  void (*write)(FILE *file, const void *content), const void *content, failure *why);

/* Adds a whole line to an open file of the folder, or nothing. */
bool folder_append(const output_folder *folder, const char *name, int file, const char *line, failure *why);

/* Whether a file holds these bytes at `offset`, which counts from its end if it is negative. */
bool folder_file_holds(const output_folder *folder, const char *name, long offset, const char *bytes);

/* Removes the files that match any of the shell patterns in a list that ends with NULL. */
bool folder_remove(const output_folder *folder, const char *const *patterns, failure *why);

#endif
