#include "input/value.h"

#include "input/text.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define SIDE_CHOICES "left, right (x), front, back (y), bottom, top (z) or none"

static const char *const side_names[] = {"left", "right", "front", "back", "bottom", "top", "none", NULL};
static const char *const switch_names[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
static const double LATEST_TIME = 1e15;

/* The length of the decimal number at the start of a text, with an exponent in e or in Fortran's d. */
static size_t number_length(const char *text) {
    size_t length = text[0] == '+' || text[0] == '-';
    size_t digits = strspn(text + length, DIGITS);
    length += digits;
    if (text[length] == '.') {
        size_t decimals = strspn(text + length + 1, DIGITS);
        digits += decimals;
        length += 1 + decimals;
    }
    if (text[length] == 'e' || text[length] == 'd') {
        size_t start = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
        size_t exponent = strspn(text + start, DIGITS);
        length = exponent > 0 ? start + exponent : length;
    }
    return digits > 0 ? length : 0;
}

static bool read_number(char *text, double low, double high, const char *unit, double *number, failure *why) {
    size_t length = number_length(text);
    const char *in_unit = *unit ? ", in " : "";
    if (text[length] == ',' && isdigit((unsigned char)text[length + 1])) {
        return fail(why, "'%.80s' has a comma; write a decimal point, and no thousands separator", text);
    }
    if (length == 0) {
        return fail(why, "'%.80s' is not a number", text);
    }
    if (text[length] != '\0') {
        return fail(why, "'%.80s' follows the number; give one number with no unit%s%s",
                    text_trim(text + length), in_unit, unit);
    }
    char *fortran_exponent = strchr(text, 'd');
    if (fortran_exponent) {
        *fortran_exponent = 'e';
    }
    errno = 0;
    *number = strtod(text, NULL);
    if (errno == ERANGE || *number < low || *number > high) {
        return fail(why, "%.80s is out of range: it must be from %g to %g%s%s", text, low, high, in_unit,
                    unit);
    }
    return true;
}

static bool read_whole(char *text, const case_key *key, ncp_int *whole, failure *why) {
    const char *point = strchr(text, '.');
    double number = 0;
    if (point && strlen(point) == strlen(".000") && strspn(point + 1, DIGITS) == strlen("000")) {
        return fail(why, "'%.80s' is ambiguous; write a whole number with no point", text);
    }
    if (!read_number(text, key->low, key->high, key->unit, &number, why)) {
        return false;
    }
    *whole = (ncp_int)number;
    return number == floor(number) || fail(why, "%.80s is not a whole number", text);
}

static int find_word(const char *const *words, const char *text) {
    for (int i = 0; words[i]; i++) {
        if (strcmp(words[i], text) == 0) {
            return i;
        }
    }
    return -1;
}

/* "1,5e4" and "100,500" could be one number or two. "1e4,2e4" and "1, 5e4" cannot, and nobody gives a time
 * of centuries to four decimals, so "500,1000" is two. */
static bool may_be_decimal_comma(const char *item, const char *comma) {
    const char *start = comma;
    while (start > item && isdigit((unsigned char)start[-1])) {
        start--;
    }
    const size_t after = strspn(comma + 1, DIGITS);
    return start < comma && (start == item || strchr(" :", start[-1])) && after > 0 &&
           (comma - start < 3 || after < 4);
}

static bool append_item(time_list *list, const case_key *key, char *item, failure *why) {
    if (list->count == MAX_TIMES) {
        return fail(why, "a list holds at most %d times", MAX_TIMES);
    }
    int i = list->count++;
    if (key->type == KEY_SCHEDULE) {
        char *colon = strchr(item, ':');
        if (!colon) {
            return fail(why, "'%.80s' is not of the form TIME: RATE", text_trim(item));
        }
        *colon = '\0';
        if (!read_number(text_trim(colon + 1), key->low, key->high, key->unit + strlen(SCHEDULE_UNIT),
                         &list->value[i], why)) {
            return false;
        }
    }
    if (!read_number(text_trim(item), 0, LATEST_TIME, "years; commas separate items", &list->time[i], why)) {
        return false;
    }
    return i == 0 || list->time[i] > list->time[i - 1] ||
           fail(why, "times must increase, but %g follows %g", list->time[i], list->time[i - 1]);
}

static const char *empty_list_word(const case_key *key) {
    return key->type == KEY_TIMES ? "auto" : "none";
}

static bool read_list(char *text, const case_key *key, time_list *list, failure *why) {
    list->count = 0;
    if (strcmp(text, empty_list_word(key)) == 0) {
        return true;
    }
    for (char *comma = strchr(text, ','); comma; comma = strchr(text, ',')) {
        if (may_be_decimal_comma(text, comma)) {
            return fail(why, "the comma in '%.40s' is ambiguous; write a decimal point, or a space after it",
                        text);
        }
        *comma = '\0';
        if (!append_item(list, key, text, why)) {
            return false;
        }
        text = comma + 1;
    }
    return append_item(list, key, text, why);
}

/* The library is the judge of its own options. */
static bool read_solver_option(const char *text, const case_key *key, char *value, failure *why) {
    char spelt[NAME_SIZE];
    if (snprintf(spelt, sizeof spelt, "%s", text) >= NAME_SIZE) {
        return fail(why, "the value is longer than %d characters", NAME_SIZE - 1);
    }
    if (spelt[number_length(spelt)] == '\0' && strchr(spelt, 'd')) {
        *strchr(spelt, 'd') = 'e';
    }
    ncp_solver *judge = NULL;
    bool ok = ncp_create(&judge, 1, 1) == NCP_OK && ncp_set_option(judge, key->name, spelt) == NCP_OK;
    if (ok) {
        memcpy(value, spelt, sizeof spelt);
    } else {
        fail(why, "%s", ncp_message(judge));
    }
    ncp_destroy(judge);
    return ok;
}

static char *without_quotes(char *text) {
    const size_t length = strlen(text);
    if (length < 2 || (text[0] != '"' && text[0] != '\'') || text[length - 1] != text[0]) {
        return text;
    }
    text[length - 1] = '\0';
    return text_trim(text + 1);
}

bool value_read(hydrogen_case *c, const case_key *key, char *text, failure *why) {
    void *field = (char *)c + key->offset;
    text = without_quotes(text);
    if (*text == '\0') {
        return fail(why, "the value is missing");
    }
    switch (key->type) {
    case KEY_REAL:
        return read_number(text, key->low, key->high, key->unit, field, why);
    case KEY_WHOLE:
        return read_whole(text, key, field, why);
    case KEY_SWITCH:
        *(bool *)field = find_word(switch_names, text) % 2 == 1;
        return find_word(switch_names, text) >= 0 || fail(why, "'%.80s' is not true or false", text);
    case KEY_SIDE:
        *(int *)field = find_word(side_names, text);
        return *(int *)field >= 0 || fail(why, "'%.80s' is not " SIDE_CHOICES, text);
    case KEY_SOLVER:
        return read_solver_option(text, key, field, why);
    default:
        return read_list(text, key, field, why);
    }
}

bool value_is_set(const hydrogen_case *c, const case_key *key) {
    const void *field = (const char *)c + key->offset;
    return key->type != KEY_REAL || isfinite(*(const double *)field);
}

/* Fifteen digits give back what a person typed; seventeen give back any double. */
static void write_number(FILE *file, double number) {
    char text[32];
    (void)snprintf(text, sizeof text, "%.15g", number);
    (void)fprintf(file, "%.*g", strtod(text, NULL) == number ? 15 : 17, number);
}

static void write_list(FILE *file, const case_key *key, const time_list *list) {
    (void)fputs(list->count == 0 ? empty_list_word(key) : "", file);
    for (int i = 0; i < list->count; i++) {
        (void)fputs(i > 0 ? ", " : "", file);
        write_number(file, list->time[i]);
        if (key->type == KEY_SCHEDULE) {
            (void)fputs(": ", file);
            write_number(file, list->value[i]);
        }
    }
}

void value_write(FILE *file, const hydrogen_case *c, const case_key *key) {
    const void *field = (const char *)c + key->offset;
    switch (key->type) {
    case KEY_REAL:
        write_number(file, *(const double *)field);
        break;
    case KEY_WHOLE:
        write_number(file, (double)*(const ncp_int *)field);
        break;
    case KEY_SWITCH:
        (void)fputs(switch_names[*(const bool *)field], file);
        break;
    case KEY_SIDE:
        (void)fputs(side_names[*(const int *)field], file);
        break;
    case KEY_SOLVER:
        (void)fputs(field, file);
        break;
    default:
        write_list(file, key, field);
    }
}

void value_describe(FILE *file, const case_key *key) {
    static const char *const words[] = {[KEY_SWITCH] = "true or false",
                                        [KEY_SIDE] = SIDE_CHOICES,
                                        [KEY_TIMES] = "auto, or TIME, TIME, ...",
                                        [KEY_SCHEDULE] = "none, or TIME: RATE, TIME: RATE, ..."};
    if (key->type == KEY_SOLVER) {
        const ncp_option_info *info = ncp_describe_option(0);
        for (int i = 1; strcmp(info->name, key->name) != 0; i++) {
            info = ncp_describe_option(i);
        }
        (void)fputs(info->values, file);
    } else if (words[key->type]) {
        (void)fputs(words[key->type], file);
    } else {
        (void)fprintf(file, key->low < key->high ? "%g to %g" : "%g", key->low, key->high);
    }
}
