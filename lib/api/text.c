#include "api/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char BLANKS[] = " \t\r\n";
static const char DIGITS[] = "0123456789";

static const char *skip_blanks(const char *text) {
    return text + strspn(text, BLANKS);
}

static int lower_case(char letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool ncp_same_word(const char *text, const char *word) {
    for (text = skip_blanks(text); *word && lower_case(*text) == *word; word++)
        text++;
    return !*word && !*skip_blanks(text);
}

/* strtod() wants the locale's decimal point, so it gets the number without one: 1.5e3 as 15e2. */
double ncp_read_number(const char *text) {
    enum { MOST_DIGITS = 400, MOST_EXPONENT_DIGITS = 6 };
    if (ncp_same_word(text, "inf") || ncp_same_word(text, "infinity"))
        return INFINITY;
    text = skip_blanks(text);
    const bool negative = *text == '-';
    const char *whole = text + (*text == '-' || *text == '+');
    const size_t whole_digits = strspn(whole, DIGITS);
    const char *fraction = whole + whole_digits + (whole[whole_digits] == '.');
    const size_t fraction_digits = strspn(fraction, DIGITS);
    const char *rest = fraction + fraction_digits;
    long exponent = 0;
    if (lower_case(*rest) == 'e' || lower_case(*rest) == 'd') {
        const char *digits = rest + 1 + (rest[1] == '-' || rest[1] == '+');
        const size_t count = strspn(digits, DIGITS);
        if (count == 0 || count > MOST_EXPONENT_DIGITS)
            return NAN;
        exponent = strtol(rest + 1, NULL, 10);
        rest = digits + count;
    }
    if (*skip_blanks(rest) || whole_digits + fraction_digits == 0 ||
        whole_digits + fraction_digits > MOST_DIGITS)
        return NAN;
    char plain[2 * MOST_DIGITS];
    (void)snprintf(plain, sizeof plain, "%.*s%.*se%ld", (int)whole_digits, whole, (int)fraction_digits,
                   fraction, exponent - (long)fraction_digits);
    const double size = strtod(plain, NULL);
    return negative ? -size : size;
}
