#include "initial.h"

#include "laws.h"

initial_point initial_at(const hydrogen_case *c, const double point[AXES]) {
    const initial_state given = case_initial_at(c, point);
    initial_point state = {.gas_saturation = given.gas_saturation,
                           .liquid_pressure =
                               case_hydrostatic_pressure(c, given.liquid_pressure, point[AXIS_Z]),
                           .dissolved = given.dissolved_hydrogen};
    if (given.gas_pressure > 0) {
        /* The water is in equilibrium with hydrogen at this pressure. Gas exists only above the water's own.
         */
        const rock_type rock = case_rock(c, case_region_at(c, REGION_ROCK, point));
        state.gas_saturation = laws_gas_saturation(&rock, given.gas_pressure - state.liquid_pressure);
        state.dissolved = c->fluid.henry * c->fluid.hydrogen_molar_mass * given.gas_pressure;
    }
    return state;
}
