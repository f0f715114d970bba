#include "output/gnuplot.h"

#include "output/signals.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define PNG_ENDING "IEND\xAE\x42\x60\x82"

enum { NOT_FOUND = 127 }; /* the shell's exit status for a missing program */

typedef struct {
    const output_folder *folder;
    const char *const *figures;
    pid_t child;
} drawing;

/* gnuplot does not report a full disk, so each figure's last bytes are checked. Returns one that was removed,
 * or NULL. */
static const char *remove_unfinished(const drawing *job) {
    const char *removed = NULL;
    for (const char *const *figure = job->figures; *figure; figure++) {
        if (!folder_file_holds(job->folder, *figure, -(long)strlen(PNG_ENDING), PNG_ENDING) &&
            unlinkat(job->folder->descriptor, *figure, 0) == 0) {
            removed = *figure;
        }
    }
    return removed;
}

static void abandon(const void *data) {
    const drawing *job = data;
    kill(job->child, SIGKILL);
    waitpid(job->child, NULL, 0);
    remove_unfinished(job);
}

/* Returns false, with errno, if gnuplot could not be started or awaited. */
static bool draw(drawing *job, int *status) {
    const output_folder *folder = job->folder;
    job->child = fork();
    if (job->child == 0) {
        if (fchdir(folder->descriptor) == 0) {
            execlp("gnuplot", "gnuplot", "--default-settings", SCRIPT_FILE, (char *)NULL);
        }
        _exit(NOT_FOUND);
    }
    if (job->child < 0) {
        return false;
    }
    const unfinished_work work = {abandon, job};
    signals_set_unfinished(&work);
    const bool awaited = waitpid(job->child, status, 0) >= 0;
    signals_set_unfinished(NULL);
    return awaited;
}

bool gnuplot_run(const output_folder *folder, const char *const *figures, const process_group *group,
                 failure *why) {
    drawing job = {.folder = folder, .figures = figures};
    int status = 0;
    if (!draw(&job, &status)) {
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
    const char *removed = remove_unfinished(&job);
    if (removed) {
        return fail(why, "gnuplot could not finish %.1000s/%s; the data are complete", folder->path, removed);
    }
    return status == 0 ||
           fail(why, "gnuplot failed on %.1000s/" SCRIPT_FILE "; the data are complete", folder->path);
}
