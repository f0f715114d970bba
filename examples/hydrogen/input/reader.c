/* Reads a case line by line. inih splits each setting into key and value, but sees neither headings nor the
 * ends of long lines: it would cut both to a length that is fixed when it is built, and would pass over empty
 * sections and text after a heading. */
#include "input/reader.h"

#include "input/text.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { PARSED_LENGTH = 128 }; /* more than any key, and less than the 200 bytes of inih's default buffer */

typedef struct {
    case_settings *settings;
    char *rest; /* the lines not yet read, or NULL */
    origin at;
    char *line;
    const char *comment; /* what followed a ';' on this line, or NULL */
    case_section section;
    bool line_has_key, failed;
} file_reader;

static bool fail_here(file_reader *reader, const char *cause) {
    reader->failed = true;
    return fail(reader->settings->why, "%s", cause) || fail_at(reader->settings->why, reader->at);
}

/* Takes the next line off the text, without its comment and padding. */
static char *take_line(file_reader *reader) {
    char *line = reader->rest + strspn(reader->rest, " ");
    reader->at.line++;
    reader->rest = strchr(line, '\n');
    if (reader->rest) {
        *reader->rest++ = '\0';
    }
    char *after_name = *line == '[' ? line + strcspn(line, "]") : line;
    char *comment = after_name + strcspn(after_name, "#;");
    reader->comment = *comment == ';' ? text_trim(comment + 1) : NULL;
    *comment = '\0';
    return text_trim(line);
}

static bool open_heading(file_reader *reader) {
    char *line = reader->line;
    char *end = strchr(line, ']');
    if (!end || end[1] != '\0') {
        return fail_here(reader, "a heading is [section], alone on its line");
    }
    *end = '\0';
    reader->failed = !settings_open_section(reader->settings, line + 1, reader->at, &reader->section);
    return !reader->failed;
}

/* In "times = 1e4; 2e4" the second time would be lost as a comment. */
static bool comment_hides_items(const file_reader *reader, const char *name) {
    for (int k = 0; reader->comment && k < reader->section.count; k++) {
        const case_key *key = &reader->section.keys[k];
        if (strcmp(key->name, name) == 0 && (key->type == KEY_TIMES || key->type == KEY_SCHEDULE)) {
            return isdigit((unsigned char)reader->comment[reader->comment[0] == '.']);
        }
    }
    return false;
}

static bool set_from_line(file_reader *reader, const char *name) {
    if (reader->section.count == 0) {
        return fail_here(reader, "a key must follow a heading such as [rock]");
    }
    if (comment_hides_items(reader, name)) {
        return fail_here(reader,
                         "a number follows ';'. Separate items with commas, or start the comment with '#'");
    }
    char *value = text_trim(reader->line + strcspn(reader->line, "=:") + 1);
    reader->failed = !settings_set(reader->settings, &reader->section, name, value, reader->at);
    return !reader->failed;
}

static int on_setting(void *user, const char *section, const char *name, const char *value_start) {
    file_reader *reader = user;
    (void)section;
    reader->line_has_key = value_start != NULL;
    return reader->line_has_key && set_from_line(reader, name);
}

static void read_line(file_reader *reader) {
    reader->line = take_line(reader);
    if (*reader->line == '[') {
        open_heading(reader);
    } else if (*reader->line) {
        char start[PARSED_LENGTH];
        (void)snprintf(start, sizeof start, "%s", reader->line);
        reader->line_has_key = false;
        (void)ini_parse_string(start, on_setting, reader);
        if (!reader->line_has_key) {
            fail_here(reader, "expected 'key = value', '[section]', or a comment after '#' or ';'");
        }
    }
}

bool read_case_file(case_settings *settings, const char *path) {
    char *text = text_load(path, settings->why);
    if (!text) {
        return fail_within(settings->why, "%.1000s: ", path);
    }
    text_normalise(text);
    file_reader reader = {.settings = settings, .rest = text, .at.source = path};
    while (reader.rest && !reader.failed) {
        read_line(&reader);
    }
    free(text);
    return !reader.failed &&
           (settings->count > 0 || fail(settings->why, "%.1000s: the file sets no key", path));
}

static bool set_from_argument(case_settings *settings, char *text, origin from) {
    char *equals = strrchr(text, '=');
    if (equals) {
        *equals = '\0';
    }
    char *dot = strrchr(text, '.');
    if (!equals || !dot) {
        return fail(settings->why, "expected section.key=value") || fail_at(settings->why, from);
    }
    *dot = '\0';
    case_section section;
    return settings_open_section(settings, text, from, &section) &&
           settings_set(settings, &section, text_trim(dot + 1), text_trim(equals + 1), from);
}

bool read_argument(case_settings *settings, const char *argument) {
    char *text = strdup(argument);
    if (!text) {
        return fail(settings->why, "out of memory");
    }
    text_normalise(text);
    bool ok = set_from_argument(settings, text, (origin){.source = argument});
    free(text);
    return ok;
}
