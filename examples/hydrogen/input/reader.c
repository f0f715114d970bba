/* inih parses the lines that next_line() hands it. Left alone it would cut long headings, and pass over
 * empty sections and text after a heading, so next_line() looks at headings first. */
#include "input/reader.h"

#include "input/text.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_LINE = 64 * MAX_TIMES }; /* holds the longest schedule; comments and padding do not count */

typedef struct {
    case_settings *settings;
    char *rest; /* the lines not yet read, or NULL */
    origin at;
    const char *comment; /* what followed a ';' on this line, or NULL */
    case_section section;
    bool failed;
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

static bool open_heading(file_reader *reader, char *line) {
    char *end = strchr(line, ']');
    if (!end || end[1] != '\0') {
        return fail_here(reader, "a heading is [section], alone on its line");
    }
    *end = '\0';
    reader->failed = !settings_open_section(reader->settings, line + 1, reader->at, &reader->section);
    return !reader->failed;
}

static char *next_line(char *buffer, int size, void *user) {
    file_reader *reader = user;
    if (!reader->rest || reader->failed) {
        return NULL;
    }
    char *line = take_line(reader);
    if (snprintf(buffer, (size_t)size, "%s", line) >= size) {
        fail_here(reader, "the setting is too long");
    } else if (*line == '[') {
        open_heading(reader, line);
    }
    return reader->failed ? NULL : buffer;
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

static bool set_from_line(file_reader *reader, const char *name, const char *value) {
    if (reader->section.count == 0) {
        return fail_here(reader, "a key must follow a heading such as [rock]");
    }
    if (comment_hides_items(reader, name)) {
        return fail_here(reader,
                         "a number follows ';'. Separate items with commas, or start the comment with '#'");
    }
    char *copy = strdup(value);
    if (!copy) {
        return fail_here(reader, "out of memory");
    }
    reader->failed = !settings_set(reader->settings, &reader->section, name, copy, reader->at);
    free(copy);
    return !reader->failed;
}

static int on_setting(void *user, const char *section, const char *name, const char *value) {
    (void)section;
    return set_from_line(user, name, value);
}

bool read_case_file(case_settings *settings, const char *path) {
    char *text = text_load(path, settings->why);
    if (!text) {
        return fail_within(settings->why, "%.1000s: ", path);
    }
    text_normalise(text);
    file_reader reader = {.settings = settings, .rest = text, .at.source = path};
    ini_max_line = MAX_LINE;
    ini_stop_on_first_error = true;
    if (ini_parse_stream(next_line, &reader, on_setting, &reader) != 0 && !reader.failed) {
        fail_here(&reader, "expected 'key = value', '[section]', or a comment after '#' or ';'");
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
