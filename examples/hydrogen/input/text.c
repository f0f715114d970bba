#include "input/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FILE_MEGABYTES = 16, /* far beyond any case; stops a wrong file from filling the memory */
    UTF8_GROWTH = 3,         /* the most bytes of UTF-8 that one byte of any encoding becomes */
    COMPARED_LETTERS = 64    /* longer than any key */
};

/* A case starts with an ASCII character or a byte-order mark, so its first bytes show a wide encoding. */
static const char *wide_encoding(const unsigned char *bytes, size_t size) {
    if (size >= 4 && bytes[2] == 0 && bytes[3] == 0) {
        return "UTF-32LE";
    }
    if (size >= 4 && bytes[0] == 0 && bytes[1] == 0) {
        return "UTF-32BE";
    }
    if (size >= 2 && (bytes[1] == 0 || (bytes[0] == 0xFF && bytes[1] == 0xFE))) {
        return "UTF-16LE";
    }
    if (size >= 2 && (bytes[0] == 0 || (bytes[0] == 0xFE && bytes[1] == 0xFF))) {
        return "UTF-16BE";
    }
    return NULL;
}

/* False if the bytes are not in that encoding, or hold a null character. */
static bool convert(const char *encoding, char *bytes, size_t size, char *text) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    char *end = text;
    size_t room = UTF8_GROWTH * size;
    bool whole = iconv(converter, &bytes, &size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *end = '\0';
    return whole && text + strlen(text) == end;
}

/* Only comments and the names of regions go beyond ASCII, so a wrong guess of code page changes no result. */
static char *decode(char *bytes, size_t size, failure *why) {
    char *text = malloc(UTF8_GROWTH * size + 1);
    if (!text) {
        fail(why, "out of memory");
        return NULL;
    }
    const char *wide = wide_encoding((const unsigned char *)bytes, size);
    if (wide ? convert(wide, bytes, size, text)
             : convert("UTF-8", bytes, size, text) || convert("WINDOWS-1252", bytes, size, text) ||
                   convert("ISO-8859-1", bytes, size, text)) {
        return text;
    }
    free(text);
    fail(why, "this is not a text file, or it is damaged; save the case as UTF-8");
    return NULL;
}

char *text_load(const char *path, failure *why) {
    const size_t limit = (size_t)MAX_FILE_MEGABYTES << 20U;
    char *text = NULL;
    char *bytes = malloc(limit + 1);
    FILE *file = bytes ? fopen(path, "rb") : NULL;
    size_t size = file ? fread(bytes, 1, limit + 1, file) : 0;
    if (!file || ferror(file)) {
        fail(why, "cannot read the case: %s", strerror(errno));
    } else if (size > limit) {
        fail(why, "a case file may hold at most %d MB", MAX_FILE_MEGABYTES);
    } else {
        text = decode(bytes, size, why);
    }
    if (file) {
        (void)fclose(file);
    }
    free(bytes);
    return text;
}

/* The plain character for the one at *text, or 0 for none. Moves past it. */
static char next_plain(const char **text) {
    static const struct {
        const char *spelling;
        char plain;
    } marks[] = {{"\r\r\n", '\n'}, {"\r\n", '\n'},  {"\r", '\n'},    {"\t", ' '},     {"\f", ' '},
                 {"\v", ' '},      {"\u00A0", ' '}, {"\u2009", ' '}, {"\u202F", ' '}, {"\u3000", ' '},
                 {"\u2212", '-'},  {"\u2013", '-'}, {"\uFEFF", 0},   {"\u200B", 0},   {"\x1A", 0}};
    for (size_t i = 0; !isprint((unsigned char)**text) && i < sizeof marks / sizeof *marks; i++) {
        size_t length = strlen(marks[i].spelling);
        if (strncmp(*text, marks[i].spelling, length) == 0) {
            *text += length;
            return marks[i].plain;
        }
    }
    return (char)tolower((unsigned char)*(*text)++);
}

void text_normalise(char *text) {
    char *end = text;
    for (const char *next = text; *next;) {
        char plain = next_plain(&next);
        if (plain && !(plain == ' ' && end > text && end[-1] == ' ')) {
            *end++ = plain;
        }
    }
    *end = '\0';
}

char *text_trim(char *text) {
    text += strspn(text, " ");
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--) {
        text[length - 1] = '\0';
    }
    return text;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Levenshtein's distance, one row of the table at a time. */
int text_distance(const char *a, const char *b) {
    int row[COMPARED_LETTERS + 1];
    int width = (int)strnlen(b, COMPARED_LETTERS);
    for (int j = 0; j <= COMPARED_LETTERS; j++) {
        row[j] = j;
    }
    for (int i = 0; i < COMPARED_LETTERS && a[i]; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= width; j++) {
            int replaced = diagonal + (a[i] != b[j - 1]);
            diagonal = row[j];
            row[j] = smaller(replaced, 1 + smaller(row[j], row[j - 1]));
        }
    }
    return row[width];
}
