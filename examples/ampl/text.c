#include "text.h"

#include "common.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char UTF8_MARK[] = "\xEF\xBB\xBF";
static const char DOS_END_OF_FILE = '\x1A';

nl_text text_read(const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file)
        fail("cannot open %s: %s", path, strerror(errno));
    nl_text text = {0};
    for (size_t room = BUFSIZ; !text.bytes || !feof(file); room *= 2) {
        char *larger = ALLOCATE(char, room + 1);
        if (text.bytes)
            memcpy(larger, text.bytes, text.length);
        free(text.bytes);
        text.bytes = larger;
        text.length += fread(text.bytes + text.length, 1, room - text.length, file);
        if (ferror(file))
            fail("cannot read %s: %s", path, strerror(errno));
    }
    fclose(file);
    return text;
}

/* The format is ASCII. Other characters occur in comments only, and become question marks. */
static void decode_utf16(nl_text *text) {
    const unsigned char *bytes = (const unsigned char *)text->bytes;
    if (text->length < 2)
        return;
    const bool marked = (bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] == 0xFE && bytes[1] == 0xFF);
    if (!marked && bytes[0] && bytes[1])
        return;
    const size_t low = bytes[0] == 0xFE || bytes[0] == 0; /* where a unit has its low byte */
    size_t length = 0;
    for (size_t unit = marked ? 2 : 0; unit + 1 < text->length; unit += 2)
        text->bytes[length++] = (char)(bytes[unit + 1 - low] ? '?' : bytes[unit + low]);
    text->bytes[text->length = length] = '\0';
}

/* In a line such as "h5:hello", the count says how long the string is, which may hold line breaks. */
static const char *end_of_line(const char *line, const char *end) {
    const char *at = line;
    if (*line == 'h') {
        char *colon = NULL;
        const long count = strtol(line + 1, &colon, 10);
        if (*colon == ':' && count >= 0 && count < end - colon)
            at = colon + 1 + count;
    }
    while (at < end && *at != '\n' && *at != '\r')
        at++;
    return at;
}

/* Nothing in the format shows whether the last number of a file is whole, unless something follows it. */
static void check_unended_line(const char *line, const char *end, const char *path) {
    if (memchr(line, '#', (size_t)(end - line)) || isblank((unsigned char)end[-1]))
        return;
    if (!isdigit((unsigned char)end[-1]))
        fail("%s is cut short or is not an .nl file: it ends within a line", path);
    fprintf(stderr, "ncp-ampl: warning: %s ends without a line break; check that \"%.*s\" is whole\n", path,
            (int)(end - line), line);
}

bool text_tidy(nl_text *text, const char *path) {
    const size_t length_before = text->length;
    decode_utf16(text);
    const char *line = text->bytes;
    const char *end = line + text->length;
    if (strncmp(line, UTF8_MARK, strlen(UTF8_MARK)) == 0)
        line += strlen(UTF8_MARK);
    line += strspn(line, " \t\r\n");
    if (*line != 'g' && *line != '#')
        return text->length != length_before;
    end -= end[-1] == DOS_END_OF_FILE;
    char *kept = text->bytes;
    bool unended = false;
    while (line < end) {
        const char *line_end = end_of_line(line, end);
        const char *next = line_end + strspn(line_end, " \t\r\n");
        if (*line != '#') {
            if ((unended = line_end == end))
                check_unended_line(line, end, path);
            memmove(kept, line, (size_t)(line_end - line));
            kept += line_end - line;
            *kept++ = '\n';
        }
        line = next;
    }
    text->length = (size_t)(kept - text->bytes);
    return unended || text->length != length_before;
}
