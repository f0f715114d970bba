/* Stands between the table of method=auto and the catalogue of methods. The methods that the variable
 * NCP_WITHOUT names, separated by blanks, apply to no problem. A method that calls another still does so. */
#include "method/catalog.h"

#include <stdlib.h>
#include <string.h>

bool switched_method_applies(ncp_run *run, ncp_method method);

static bool has_word(const char *text, const char *word) {
    for (size_t length = 0; *text; text += length + (text[length] == ' ')) {
        length = strcspn(text, " ");
        if (length == strlen(word) && strncmp(text, word, length) == 0)
            return true;
    }
    return false;
}

bool switched_method_applies(ncp_run *run, ncp_method method) {
    const char *names = getenv("NCP_WITHOUT");
    return !(names && has_word(names, ncp_method_choices[method])) && ncp_method_applies(run, method);
}
