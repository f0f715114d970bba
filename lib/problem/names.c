#include "problem/names.h"

#include <stdio.h>

static ncp_label make_label(const ncp_problem *problem, ncp_namer namer, ncp_index index, ncp_index number) {
    char name[NCP_NAME_SIZE] = "";
    if (namer)
        namer(index, name, sizeof name, problem->names.user);
    name[sizeof name - 1] = '\0';
    /* A message is one line. */
    for (char *letter = name; *letter; letter++)
        if ((unsigned char)*letter < ' ')
            *letter = ' ';
    ncp_label label;
    (void)snprintf(label.text, sizeof label.text, "%lld%s%s%s", ncp_shown(problem->context, number),
                   *name ? " (" : "", name, *name ? ")" : "");
    return label;
}

ncp_label ncp_unknown_label(const ncp_problem *problem, ncp_index j) {
    const bool is_ghost = j >= problem->size;
    return make_label(problem, is_ghost ? NULL : problem->names.unknown, j, j);
}

ncp_label ncp_row_label(const ncp_problem *problem, ncp_index i) {
    return make_label(problem, problem->names.row, i, i < problem->equations ? i : i - problem->equations);
}
