"""The declarations of dualdyn.h. `./dev bindings` writes this file from that one."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_void_p,
)
from typing import Any

DUALDYN_OK = 0
DUALDYN_FAULT = 1
DUALDYN_BAD_INPUT = 2
DUALDYN_NUMERICAL_FAILURE = 3
DUALDYN_OUT_OF_RESOURCES = 4
DUALDYN_CALLBACK_FAILED = 5
DUALDYN_U0 = 0
DUALDYN_U1 = 1
DUALDYN_V0 = 2
DUALDYN_V1 = 3
DUALDYN_W0 = 4
DUALDYN_W1 = 5
DUALDYN_X = 1
DUALDYN_Y = 2
DUALDYN_Z = 4
DUALDYN_ALL = 7
DUALDYN_NOTE = 0
DUALDYN_WARNING = 1
DUALDYN_PROGRESS = 2
DUALDYN_INVERSE_GRAM = -2
DUALDYN_INVERSE_GRAM_WITH_END_MASSES = -3


class CError(Structure):
    _fields_ = (
        ("code", c_int),
        ("message", c_char * 1020),
    )


class CBlock(Structure):
    _fields_ = (
        ("patch", c_int),
        ("dimension", c_int),
        ("degrees", c_int * 3),
        ("offset", c_int64),
        ("begin", c_int64 * 3),
        ("end", c_int64 * 3),
        ("owned_begin", c_int64 * 3),
        ("owned_end", c_int64 * 3),
        ("knot_counts", c_int64 * 3),
        ("knots", POINTER(c_double) * 3),
        ("control_points", POINTER(c_double)),
        ("weights", POINTER(c_double)),
        ("reserved", c_int64 * 8),
    )


class CSample(Structure):
    _fields_ = (
        ("step", c_int64),
        ("time", c_double),
        ("probe_count", c_int64),
        ("probes", POINTER(c_double)),
        ("reaction_count", c_int64),
        ("reactions", POINTER(c_double)),
        ("has_energy", c_int),
        ("kinetic", c_double),
        ("strain", c_double),
        ("work", c_double),
        ("dissipated", c_double),
        ("drift", c_double),
        ("plastic_work", c_double),
        ("friction_work", c_double),
        ("contact_energy", c_double),
        ("penetration", c_double),
        ("stresses", POINTER(c_double)),
        ("shell_stresses", POINTER(c_double)),
        ("reserved", c_int64 * 2),
    )


CFunction = CFUNCTYPE(
    c_double,
    POINTER(c_double),
    c_int,
    c_void_p,
)
CHistory = CFUNCTYPE(
    c_double,
    c_double,
    c_void_p,
)
CBulkFunction = CFUNCTYPE(
    c_int,
    c_int64,
    POINTER(c_double),
    c_int,
    POINTER(c_double),
    c_void_p,
)
CListener = CFUNCTYPE(
    c_int,
    c_int,
    c_char_p,
    c_double,
    c_void_p,
)
CObserver = CFUNCTYPE(
    c_int,
    POINTER(CSample),
    c_void_p,
)
CForces = CFUNCTYPE(
    c_int,
    c_double,
    c_int64,
    POINTER(c_double),
    POINTER(c_double),
    POINTER(c_double),
    c_void_p,
)

# For each function, the type of its result and then those of its parameters.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "dualdyn_version": (
        None,
        c_char_p,
        c_int64,
    ),
    "dualdyn_runtime_create": (
        c_int,
        c_int,
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_runtime_destroy": (
        None,
        c_void_p,
    ),
    "dualdyn_model_create": (
        c_int,
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_model_read_case": (
        c_int,
        c_char_p,
        POINTER(c_char_p),
        c_int,
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_model_destroy": (
        None,
        c_void_p,
    ),
    "dualdyn_model_add_box": (
        c_int,
        c_void_p,
        c_int,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_model_add_patch": (
        c_int,
        c_void_p,
        c_int,
        POINTER(c_int),
        POINTER(c_int64),
        POINTER(c_double),
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_model_refine": (
        c_int,
        c_void_p,
        c_int,
        POINTER(c_int),
        POINTER(c_int64),
        POINTER(CError),
    ),
    "dualdyn_model_add_material": (
        c_int,
        c_void_p,
        c_char_p,
        c_double,
        c_double,
        c_double,
        c_int,
        POINTER(c_int),
        POINTER(CError),
    ),
    "dualdyn_model_fix": (
        c_int,
        c_void_p,
        c_int,
        c_int,
        c_int,
        POINTER(CError),
    ),
    "dualdyn_model_absorb": (
        c_int,
        c_void_p,
        c_int,
        c_int,
        POINTER(CError),
    ),
    "dualdyn_model_add_load": (
        c_int,
        c_void_p,
        c_char_p,
        c_int,
        c_int,
        CFunction,
        CHistory,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_model_set_initial": (
        c_int,
        c_void_p,
        CFunction,
        CFunction,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_model_add_probe": (
        c_int,
        c_void_p,
        c_char_p,
        c_int,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_model_get": (
        c_int,
        c_void_p,
        c_char_p,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_model_set_number": (
        c_int,
        c_void_p,
        c_char_p,
        c_double,
        POINTER(CError),
    ),
    "dualdyn_model_set_text": (
        c_int,
        c_void_p,
        c_char_p,
        c_char_p,
        POINTER(CError),
    ),
    "dualdyn_model_set_communicator": (
        c_int,
        c_void_p,
        c_int,
        POINTER(CError),
    ),
    "dualdyn_job_create": (
        c_int,
        c_char_p,
        c_char_p,
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_job_destroy": (
        None,
        c_void_p,
    ),
    "dualdyn_job_override": (
        c_int,
        c_void_p,
        c_char_p,
        POINTER(CError),
    ),
    "dualdyn_job_set_option": (
        c_int,
        c_void_p,
        c_char_p,
        c_char_p,
        POINTER(CError),
    ),
    "dualdyn_job_set_communicator": (
        c_int,
        c_void_p,
        c_int,
        POINTER(CError),
    ),
    "dualdyn_job_set_initial": (
        c_int,
        c_void_p,
        c_char_p,
        CBulkFunction,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_job_set_coefficients": (
        c_int,
        c_void_p,
        c_char_p,
        c_int64,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_model_from_job": (
        c_int,
        c_void_p,
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_job_execute": (
        c_int,
        c_void_p,
        c_char_p,
        CListener,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_job_summary": (
        c_char_p,
        c_void_p,
    ),
    "dualdyn_job_text": (
        c_char_p,
        c_void_p,
    ),
    "dualdyn_job_get": (
        c_int,
        c_void_p,
        c_char_p,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_job_evaluate": (
        c_int,
        c_void_p,
        c_char_p,
        c_int,
        c_int64,
        POINTER(c_double),
        c_int,
        c_int64,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_job_coefficients": (
        c_int,
        c_void_p,
        c_char_p,
        c_int,
        c_int64,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_job_write_frame": (
        c_int,
        c_void_p,
        c_int,
        c_char_p,
        POINTER(CError),
    ),
    "dualdyn_properties_get": (
        c_int,
        c_void_p,
        c_char_p,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_properties_text": (
        c_char_p,
        c_void_p,
        c_char_p,
        c_int,
    ),
    "dualdyn_properties_block": (
        c_int,
        c_void_p,
        c_int,
        POINTER(CBlock),
        POINTER(CError),
    ),
    "dualdyn_solver_create": (
        c_int,
        c_void_p,
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_solver_destroy": (
        None,
        c_void_p,
    ),
    "dualdyn_solver_properties": (
        c_void_p,
        c_void_p,
    ),
    "dualdyn_solver_get": (
        c_int,
        c_void_p,
        c_char_p,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_solver_advance": (
        c_int,
        c_void_p,
        c_int64,
        CObserver,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_solver_advance_to": (
        c_int,
        c_void_p,
        c_double,
        CObserver,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_solver_finish": (
        c_int,
        c_void_p,
        CObserver,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_solver_sample": (
        c_int,
        c_void_p,
        POINTER(CSample),
        POINTER(CError),
    ),
    "dualdyn_solver_get_state": (
        c_int,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_solver_set_state": (
        c_int,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_solver_set_forces": (
        c_int,
        c_void_p,
        CForces,
        c_void_p,
        POINTER(CError),
    ),
    "dualdyn_operators_create": (
        c_int,
        c_void_p,
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_operators_destroy": (
        None,
        c_void_p,
    ),
    "dualdyn_operators_properties": (
        c_void_p,
        c_void_p,
    ),
    "dualdyn_operators_add_internal_force": (
        c_int,
        c_void_p,
        c_double,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_operators_add_loads": (
        c_int,
        c_void_p,
        c_double,
        c_double,
        c_int64,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_operators_apply_inverse_mass": (
        c_int,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_operators_initial_state": (
        c_int,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_operators_probes": (
        c_int,
        c_void_p,
        c_int64,
        POINTER(c_double),
        c_int64,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_dual_mass_create": (
        c_int,
        c_int,
        POINTER(c_int),
        POINTER(c_int64),
        POINTER(c_double),
        c_int,
        POINTER(c_int),
        c_int,
        c_int64,
        POINTER(c_double),
        POINTER(c_void_p),
        POINTER(CError),
    ),
    "dualdyn_dual_mass_destroy": (
        None,
        c_void_p,
    ),
    "dualdyn_dual_mass_apply": (
        c_int,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_dual_mass_diagonal": (
        c_int,
        c_void_p,
        c_int64,
        POINTER(c_double),
        POINTER(CError),
    ),
    "dualdyn_dual_mass_matrix": (
        c_int,
        c_void_p,
        c_int,
        c_int,
        c_int64,
        POINTER(c_double),
        POINTER(CError),
    ),
}
