/* Why something failed, and how the processes of a run agree on it. */
#ifndef HYDROGEN_FAILURE_H
#define HYDROGEN_FAILURE_H

#include <stdbool.h>

#define PROGRAM_NAME "ncp-hydrogen"
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

enum { EXIT_STEP_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_CANNOT_WRITE = 3, EXIT_INTERRUPTED = 130 };

typedef struct {
    char text[2048];
} message;

typedef message failure;

void message_set(message *to, const char *format, ...) PRINTF_LIKE(2, 3);

/* Both return false, so that a caller can return their result. The second puts words before the text. */
bool fail(failure *why, const char *format, ...) PRINTF_LIKE(2, 3);
bool fail_within(failure *why, const char *format, ...) PRINTF_LIKE(2, 3);

/* The processes that share a run. A serial one is {.size = 1}. */
typedef struct {
    int rank, size;
    void (*reduce)(double *values, int sums, int maxima, void *user); /* as in ncp_distribution */
    void *user;
} process_group;

void group_reduce(const process_group *group, double *values, int sums, int maxima);

/* The label that goes with the largest of the processes' values; on a tie, the lowest. All must call it. */
double group_label_of_largest(const process_group *group, double value, double label);

/* True if every process is `ok`. Otherwise the first that is not prints why. All must call it. */
bool group_agrees(const process_group *group, bool ok, const failure *why);

/* Prints a line on the first process's standard error. */
void group_note(const process_group *group, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
