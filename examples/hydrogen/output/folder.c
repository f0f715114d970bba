#include "output/folder.h"

#include "output/signals.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns 0, or the first reason why a folder could not be made. */
static int make_folders(const char *path) {
    int error = 0;
    for (size_t length = 1; error == 0 && length <= strlen(path); length++) {
        if (path[length] == '/' || path[length] == '\0') {
            char *part = strndup(path, length);
            error = part && (mkdir(part, 0777) == 0 || errno == EEXIST) ? 0 : errno;
            free(part);
        }
    }
    return error;
}

bool folder_open(output_folder *folder, const char *path, failure *why) {
    int error = make_folders(path);
    *folder = (output_folder){.path = path, .descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
    return folder->descriptor >= 0 ||
           fail(why, "cannot use the folder %.1000s: %s", path, strerror(error != 0 ? error : errno));
}

bool folder_fail(const output_folder *folder, const char *name, failure *why) {
    return fail(why, "cannot write %.1000s/%s: %s", folder->path, name, strerror(errno));
}

/* Closes the descriptor. On failure errno says why. */
static bool fill(int descriptor, void (*write)(FILE *file, const void *content), const void *content) {
    FILE *file = fdopen(descriptor, "w");
    if (!file) {
        close(descriptor);
        return false;
    }
    write(file, content);
    bool whole = !ferror(file);
    return fclose(file) == 0 && whole;
}

typedef struct {
    int folder;
    char name[FILE_NAME_SIZE + sizeof "..unfinished"];
} temporary_file;

static void remove_temporary(const void *data) {
    const temporary_file *temporary = data;
    unlinkat(temporary->folder, temporary->name, 0);
}

bool folder_write(const output_folder *folder, const char *name,
                  void (*write)(FILE *file, const void *content), const void *content, failure *why) {
    temporary_file temporary = {.folder = folder->descriptor};
    const unfinished_work work = {remove_temporary, &temporary};
    (void)snprintf(temporary.name, sizeof temporary.name, ".%s.unfinished", name);
    signals_set_unfinished(&work);
    const int descriptor =
        openat(folder->descriptor, temporary.name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    const bool whole = descriptor >= 0 && fill(descriptor, write, content) &&
                       renameat(folder->descriptor, temporary.name, folder->descriptor, name) == 0;
    if (!whole) {
        folder_fail(folder, name, why);
        remove_temporary(&temporary);
    }
    signals_set_unfinished(NULL);
    return whole;
}

bool folder_append(const output_folder *folder, const char *name, int file, const char *line, failure *why) {
    const off_t start = lseek(file, 0, SEEK_END);
    while (*line) {
        ssize_t written = write(file, line, strlen(line));
        if (written < 0) {
            folder_fail(folder, name, why);
            return ftruncate(file, start) != 0 && fail_within(why, "the last row may be incomplete: ");
        }
        line += written;
    }
    return true;
}

bool folder_file_holds(const output_folder *folder, const char *name, long offset, const char *bytes) {
    char found[FILE_NAME_SIZE] = "";
    int file = openat(folder->descriptor, name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) {
        return false;
    }
    bool holds = lseek(file, offset, offset < 0 ? SEEK_END : SEEK_SET) >= 0 &&
                 read(file, found, sizeof found - 1) > 0 && strncmp(found, bytes, strlen(bytes)) == 0;
    close(file);
    return holds;
}

bool folder_remove(const output_folder *folder, const char *const *patterns, failure *why) {
    DIR *listing = opendir(folder->path);
    if (!listing) {
        return folder_fail(folder, "", why);
    }
    bool ok = true;
    for (const struct dirent *entry = readdir(listing); ok && entry; entry = readdir(listing)) {
        for (const char *const *pattern = patterns; ok && *pattern; pattern++) {
            if (fnmatch(*pattern, entry->d_name, 0) == 0 &&
                unlinkat(folder->descriptor, entry->d_name, 0) != 0) {
                ok = folder_fail(folder, entry->d_name, why);
            }
        }
    }
    closedir(listing);
    return ok;
}
