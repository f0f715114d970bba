#include "failure.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A precision such as %.80s counts bytes, so it can cut a UTF-8 character in two. */
static void drop_cut_characters(char *text) {
    char *end = text;
    while (*text) {
        const unsigned char lead = (unsigned char)*text;
        const size_t expected = 1U + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
        size_t length = 1;
        while (length < expected && ((unsigned char)text[length] & 0xC0U) == 0x80) {
            length++;
        }
        if (length == expected) {
            memmove(end, text, length);
            end += length;
        }
        text += length;
    }
    *end = '\0';
}

void message_set(message *to, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(to->text, sizeof to->text, format, arguments);
    va_end(arguments);
}

bool fail(failure *why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why->text, sizeof why->text, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_within(failure *why, const char *format, ...) {
    const failure cause = *why;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why->text, sizeof why->text, format, arguments);
    va_end(arguments);
    const size_t used = strlen(why->text);
    (void)snprintf(why->text + used, sizeof why->text - used, "%s", cause.text);
    return false;
}

void group_reduce(const process_group *group, double *values, int sums, int maxima) {
    if (group->size > 1) {
        group->reduce(values, sums, maxima, group->user);
    }
}

double group_label_of_largest(const process_group *group, double value, double label) {
    double largest = value;
    group_reduce(group, &largest, 0, 1);
    double negated = value == largest ? -label : -INFINITY;
    group_reduce(group, &negated, 0, 1);
    return -negated;
}

bool group_agrees(const process_group *group, bool ok, const failure *why) {
    const double own_claim = group->size - group->rank;
    double best_claim = ok ? 0 : own_claim;
    group_reduce(group, &best_claim, 0, 1);
    if (best_claim == own_claim) {
        failure shown = *why;
        drop_cut_characters(shown.text);
        (void)fprintf(stderr, PROGRAM_NAME ": %s\n", shown.text);
    }
    return ok && best_claim == 0;
}

void group_note(const process_group *group, const char *format, ...) {
    message note;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(note.text, sizeof note.text, format, arguments);
    va_end(arguments);
    if (group->rank == 0) {
        (void)fprintf(stderr, PROGRAM_NAME ": note: %s\n", note.text);
    }
}
