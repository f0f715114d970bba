#include "output/gnuplot.h"

#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PNG_ENDING "IEND\xAE\x42\x60\x82"

enum { NOT_FOUND = 127 }; /* the shell's exit status for a missing program */

/* gnuplot does not report a full disk, so each figure's last bytes are checked. */
static bool remove_unfinished(const output_folder *folder, const char *const *figures, failure *why) {
    bool whole = true;
    for (; *figures; figures++) {
        if (!folder_file_holds(folder, *figures, -(long)strlen(PNG_ENDING), PNG_ENDING) &&
            unlinkat(folder->descriptor, *figures, 0) == 0) {
            whole = fail(why, "gnuplot could not finish %.1000s/%s; the data are complete", folder->path,
                         *figures);
        }
    }
    return whole;
}

bool gnuplot_run(const output_folder *folder, const char *const *figures, const process_group *group,
                 failure *why) {
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        if (fchdir(folder->descriptor) == 0) {
            execlp("gnuplot", "gnuplot", "--default-settings", SCRIPT_FILE, (char *)NULL);
        }
        _exit(NOT_FOUND);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        return fail(why, "cannot run gnuplot: %s; the data are complete", strerror(errno));
    }
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_FOUND) {
        group_note(
            group,
            "gnuplot was not found, so there are no figures. To draw them later, run 'gnuplot " SCRIPT_FILE
            "' in %.1000s",
            folder->path);
        return true;
    }
    return remove_unfinished(folder, figures, why) &&
           (status == 0 ||
            fail(why, "gnuplot failed on %.1000s/" SCRIPT_FILE "; the data are complete", folder->path));
}
