/* Profiles for ParaView. The writers suit folder_write(). */
#ifndef HYDROGEN_VTK_H
#define HYDROGEN_VTK_H

#include <stdio.h>

void write_profile_vtk(FILE *file, const void *a_profile);
void write_series_pvd(FILE *file, const void *a_series);

#endif
