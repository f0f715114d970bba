/* Hands the model to libncp. */
#include "model.h"

ncp_status model_attach(hydrogen_model *model, ncp_solver *solver, bool differences) {
    static const struct {
        ncp_callback value, jacobian;
    } parts[] = {[NCP_H] = {model_h, model_h_jacobian},
                 [NCP_F] = {model_f, model_f_jacobian},
                 [NCP_G] = {model_g, model_g_jacobian}};
    ncp_status status = NCP_OK;
    for (ncp_part part = NCP_H; status == NCP_OK && part <= NCP_G; part++) {
        const csr_pattern *pattern = model_pattern(model, part);
        ncp_callback jacobian = differences ? NULL : parts[part].jacobian;
        status = ncp_set_function(solver, part, parts[part].value, jacobian, model);
        if (status == NCP_OK) {
            status = ncp_set_pattern_csr(solver, part, pattern->row_start, pattern->column);
        }
    }
    return status;
}
