/* The values of the option `method`, by number and by name. */
#ifndef NCP_METHOD_NAMES_H
#define NCP_METHOD_NAMES_H

typedef enum {
    NCP_METHOD_AUTO,
    NCP_METHOD_NEWTON,
    NCP_METHOD_PRINCIPAL_PIVOTING,
    NCP_METHOD_ENERGY_DESCENT,
    NCP_METHOD_PROJECTED_NEWTON,
    NCP_METHOD_ACTIVE_SET,
    NCP_METHOD_INTERIOR_POINT,
    NCP_METHOD_LEMKE,
    NCP_METHOD_PROXIMAL_NEWTON,
    NCP_METHOD_LIMITED_NEWTON,
    NCP_METHOD_LINE_SEARCH,
    NCP_METHOD_COLD_INTERIOR_POINT,
    NCP_METHOD_PROXIMAL_POINT,
    NCP_METHOD_LOCAL_LEMKE,
    NCP_METHOD_RESTARTS,
    NCP_METHOD_COUNT
} ncp_method;

/* It ends in NULL. */
extern const char *const ncp_method_choices[NCP_METHOD_COUNT + 1];

#define NCP_METHOD_CHOICES_IN_WORDS                                                                          \
    "auto, newton, principal-pivoting, energy-descent, projected-newton, active-set, interior-point, "       \
    "lemke, proximal-newton, limited-newton, line-search, cold-interior-point, proximal-point, "             \
    "local-lemke or restarts"

#endif
