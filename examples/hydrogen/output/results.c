#include "output/results.h"

#include "input/listing.h"
#include "output/figures.h"
#include "output/gnuplot.h"
#include "output/vtk.h"

#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

#define CASE_FILE "case.ini"
#define HISTORY_FILE "history.csv"
#define SERIES_FILE "profiles.pvd"
#define ANY_PROFILE "profile-[0-9][0-9][0-9][0-9]"

result_files results_closed(void) {
    return (result_files){.folder.descriptor = -1, .history = -1};
}

static void write_case(FILE *file, const void *c) {
    list_case(file, c);
}

static void write_history_header(FILE *file, const void *unused) {
    (void)unused;
    (void)fputs(
        "time_years,iterations,residual,inlet_gas_saturation,inlet_liquid_pressure,inlet_gas_pressure,"
        "gas_cells,hydrogen_balance_error,water_balance_error,step_years,rejected_steps,at_roundoff,"
        "max_gas_saturation,max_liquid_pressure,max_gas_pressure,"
        "hydrogen_mass,hydrogen_injected,hydrogen_outflow,min_liquid_pressure,gas_volume\n",
        file);
}

bool results_add_row(result_files *files, const step_record *row, failure *why) {
    char line[512];
    (void)snprintf(line, sizeof line,
                   "%.15g,%" PRId64 ",%.3g,%.10g,%.10g,%.10g,%.0f,%.3g,%.3g,%.10g,%" PRId64
                   ",%d,%.10g,%.10g,%.10g,%.13g,%.13g,%.13g,%.10g,%.10g\n",
                   row->time, row->work.iterations, row->work.residual, row->watched.gas_saturation,
                   row->watched.liquid_pressure, row->watched.gas_pressure, row->gas_cells,
                   row->balance_error[HYDROGEN], row->balance_error[WATER], row->step, row->work.rejected,
                   row->work.at_roundoff, row->peak[PEAK_GAS_SATURATION], row->peak[PEAK_LIQUID_PRESSURE],
                   row->peak[PEAK_GAS_PRESSURE], row->totals.mass[HYDROGEN], row->totals.injected,
                   row->totals.outflow[HYDROGEN], row->least_liquid_pressure, row->gas_volume);
    return files->group->rank > 0 || folder_append(&files->folder, HISTORY_FILE, files->history, line, why);
}

static bool save_case(const result_files *files, failure *why) {
    const output_folder *folder = &files->folder;
    if (faccessat(folder->descriptor, CASE_FILE, F_OK, 0) == 0 &&
        !folder_file_holds(folder, CASE_FILE, 0, SAVED_CASE_MARK)) {
        return fail(
            why, "%.1000s/" CASE_FILE " was not saved by a run, and would be lost; choose another --output",
            folder->path);
    }
    return folder_write(folder, CASE_FILE, write_case, files->c, why);
}

bool results_open(result_files *files, const char *path, const hydrogen_case *c, const process_group *group,
                  failure *why) {
    static const char *const earlier_run[] = {HISTORY_FILE,
                                              SERIES_FILE,
                                              ANY_PROFILE ".csv",
                                              ANY_PROFILE ".vtu",
                                              ANY_PROFILE "-part[0-9]*.csv",
                                              ANY_PROFILE "-part[0-9]*.vtu",
                                              SCRIPT_FILE,
                                              NULL};
    output_folder *folder = &files->folder;
    files->c = c;
    files->group = group;
    files->series.parts = group->size;
    if (!folder_open(folder, path, why)) {
        return false;
    }
    if (group->rank > 0) {
        return true;
    }
    if (!save_case(files, why) || !folder_remove(folder, earlier_run, why) ||
        !folder_remove(folder, figure_files, why) ||
        !folder_write(folder, HISTORY_FILE, write_history_header, NULL, why)) {
        return false;
    }
    files->history = openat(folder->descriptor, HISTORY_FILE, O_WRONLY | O_CLOEXEC);
    return files->history >= 0 || folder_fail(folder, HISTORY_FILE, why);
}

bool results_add_profile(result_files *files, const run_record *record, const double *x, failure *why) {
    const profile state = {.c = files->c, .model = record->model, .x = x, .time = record->latest.time};
    profile_series *series = &files->series;
    char csv[FILE_NAME_SIZE];
    char vtk[FILE_NAME_SIZE];
    profile_name(csv, series, series->count, files->group->rank, "csv");
    profile_name(vtk, series, series->count, files->group->rank, "vtu");
    series->at[series->count].time = state.time;
    series->at[series->count++].has_gas = record->latest.gas_cells > 0;
    return folder_write(&files->folder, csv, write_profile_csv, &state, why) &&
           (!files->c->output.vtk || folder_write(&files->folder, vtk, write_profile_vtk, &state, why));
}

bool results_update_series(result_files *files, failure *why) {
    return files->group->rank > 0 || !files->c->output.vtk ||
           folder_write(&files->folder, SERIES_FILE, write_series_pvd, &files->series, why);
}

bool results_draw(result_files *files, const run_record *record, failure *why) {
    const figure_data data = {.c = files->c, .record = record, .series = &files->series};
    if (files->group->rank > 0 || !files->c->output.figures || record->steps == 0) {
        return true;
    }
    return folder_write(&files->folder, SCRIPT_FILE, write_figure_script, &data, why) &&
           gnuplot_run(&files->folder, figure_files, files->group, why);
}

void results_close(result_files *files) {
    if (files->history >= 0) {
        close(files->history);
    }
    if (files->folder.descriptor >= 0) {
        close(files->folder.descriptor);
    }
}
