#include "runtime/task.h"

const struct ts_kind_info ts_kinds[TS_KINDS] = {
    [TS_KIND_PLAN] = {"plan", "0.45 0.45 0.45", TS_PHASE_FACTOR},
    [TS_KIND_LEAF] = {"leaf", "0.55 0.34 0.29", TS_PHASE_FACTOR},
    [TS_KIND_DEFLATE] = {"deflate", "0.84 0.15 0.16", TS_PHASE_FACTOR},
    [TS_KIND_MULTIPOLE] = {"multipole", "1.00 0.60 0.59", TS_PHASE_FACTOR},
    [TS_KIND_SECULAR] = {"secular", "1.00 0.50 0.05", TS_PHASE_FACTOR},
    [TS_KIND_LOWNER] = {"lowner", "1.00 0.85 0.20", TS_PHASE_FACTOR},
    [TS_KIND_NORM] = {"norm", "0.74 0.74 0.13", TS_PHASE_FACTOR},
    [TS_KIND_SORT] = {"sort", "0.50 0.00 0.15", TS_PHASE_FACTOR},
    [TS_KIND_SAMPLE] = {"sample", "0.89 0.47 0.76", TS_PHASE_CONSTRUCT},
    [TS_KIND_HSS_NODE] = {"hss_node", "0.58 0.40 0.74", TS_PHASE_CONSTRUCT},
    [TS_KIND_GATHER] = {"gather", "0.60 0.87 0.54", TS_PHASE_EXPAND},
    [TS_KIND_DENSE] = {"dense", "0.17 0.63 0.17", TS_PHASE_EXPAND},
    [TS_KIND_UPSWEEP] = {"upsweep", "0.09 0.75 0.81", TS_PHASE_EXPAND},
    [TS_KIND_DOWNSWEEP] = {"downsweep", "0.12 0.47 0.71", TS_PHASE_EXPAND},
    [TS_KIND_STORE] = {"store", "0.05 0.15 0.40", TS_PHASE_EXPAND},
    [TS_KIND_APPLY] = {"apply", "0.68 0.78 0.91", TS_PHASE_EXPAND},
    [TS_KIND_BISECT] = {"bisect", "0.90 0.35 0.20", TS_PHASE_FACTOR},
    [TS_KIND_ITERATE] = {"iterate", "0.00 0.55 0.45", TS_PHASE_EXPAND},
    [TS_KIND_ORTHOGONALISE] = {"orthogonalise", "0.35 0.35 0.85", TS_PHASE_EXPAND},
    [TS_KIND_VERIFY] = {"verify", "0.70 0.70 0.55", TS_PHASE_EXPAND},
    [TS_KIND_REFINE] = {"refine", "0.45 0.75 0.70", TS_PHASE_EXPAND},
    [TS_KIND_CARRY] = {"carry", "0.80 0.60 0.25", TS_PHASE_FACTOR},
    [TS_KIND_FLATTEN] = {"flatten", "0.77 0.69 0.84", TS_PHASE_CONSTRUCT},
    [TS_KIND_DELIVER] = {"deliver", "0.10 0.10 0.10",
                         TS_PHASE_CONSTRUCT}, /* workspaces wait for it */
};
