/* Which builds of PETSc fit, and what differs between its releases. rules.mk preprocesses this file, and
 * leaves lib/petsc out with the words of the first #error. */
#ifndef NCP_PETSC_VERSION_H
#define NCP_PETSC_VERSION_H

#include <petscconf.h>
#include <petscversion.h>

#if PETSC_VERSION_LT(3, 18, 0)
#error "it is older than 3.18"
#elif defined(PETSC_USE_COMPLEX)
#error "its scalars are complex"
#elif !defined(PETSC_USE_REAL_DOUBLE)
#error "its scalars are not doubles"
#endif

#include <petscsys.h>

#if PETSC_VERSION_LT(3, 23, 0)
typedef PetscOptionItems *ncp_option_items;
#define NCP_CONTAINER_FREES_POINTER(it) PetscContainerSetUserDestroy(it, PetscContainerUserDestroyDefault)
#else
typedef PetscOptionItems ncp_option_items;
#define NCP_CONTAINER_FREES_POINTER(it) PetscContainerSetCtxDestroy(it, PetscCtxDestroyDefault)
#endif

#if PETSC_VERSION_LT(3, 25, 0)
typedef char *ncp_error_detail;
#define NCP_SNES_DIVERGED_NAN SNES_DIVERGED_FNORM_NAN
#define NCP_SNES_FUNCTION_DOMAIN_ERROR(snes) ((snes)->domainerror)
#else
typedef const char *ncp_error_detail;
#define NCP_SNES_DIVERGED_NAN SNES_DIVERGED_FUNCTION_NANORINF
#define NCP_SNES_FUNCTION_DOMAIN_ERROR(snes) ((snes)->functiondomainerror)
#endif

/* Sets a SNES type's limit on iterations, unless the program has set its own. */
#if PETSC_VERSION_LT(3, 22, 0)
#define NCP_SNES_DEFAULT_ITERATIONS(snes, limit)                                                             \
    ((snes)->max_its = (snes)->tolerancesset ? (snes)->max_its : (limit))
#else
#define NCP_SNES_DEFAULT_ITERATIONS(snes, limit) PetscObjectParameterSetDefault(snes, max_its, limit)
#endif

#endif
