#include "sim/pose/parameters.h"

#include "core/base/angle.h"
#include "core/fleet/response.h"
#include "core/fleet/telemetry.h"

#include <float.h>
#include <string.h>

#define PLANE (1 << POSE_ARDUPLANE)
#define COPTER (1 << POSE_ARDUCOPTER)
#define ROTOR (1 << POSE_PX4_ROTOR)
#define WING (1 << POSE_PX4_WING)
#define ARDUPILOT (PLANE | COPTER)
#define PX4 (ROTOR | WING)

#define LOITER_ROOM 1.5  // turn radii in a loiter's, so that it stays round in a wind
#define LEAST_PITCH 20.0 // degrees that pitch is limited to, either way
#define MOST_BANK 65.0   // degrees, the highest limit that both autopilots take

static const struct {
    int kinds; // a bit for each that has it
    Parameter parameter;
} defaults[] = {
    {ARDUPILOT, {"SYSID_THISMAV", STORAGE_INT16, 1}},
    {ARDUPILOT, {"SYSID_MYGCS", STORAGE_INT16, 255}},
    {ARDUPILOT, {"SYSID_ENFORCE", STORAGE_INT8, 0}},
    {ARDUPILOT, {"BATT_FS_LOW_ACT", STORAGE_INT8, 0}},
    {ARDUPILOT, {"BATT_FS_CRT_ACT", STORAGE_INT8, 0}},
    {ARDUPILOT, {"FENCE_ENABLE", STORAGE_INT8, 0}},
    {ARDUPILOT, {"FENCE_ACTION", STORAGE_INT8, 1}},
    {ARDUPILOT, {"FENCE_ALT_MAX", STORAGE_FLOAT, 100}},

    {PLANE, {"AIRSPEED_MIN", STORAGE_INT16, 9}},
    {PLANE, {"AIRSPEED_CRUISE", STORAGE_FLOAT, 12}},
    {PLANE, {"AIRSPEED_MAX", STORAGE_INT16, 22}},
    {PLANE, {"ROLL_LIMIT_DEG", STORAGE_FLOAT, 45}},
    {PLANE, {"PTCH_LIM_MAX_DEG", STORAGE_FLOAT, 20}},
    {PLANE, {"PTCH_LIM_MIN_DEG", STORAGE_FLOAT, -25}},
    {PLANE, {"THR_MIN", STORAGE_INT8, 0}},
    {PLANE, {"TRIM_THROTTLE", STORAGE_INT8, 45}},
    {PLANE, {"THR_MAX", STORAGE_INT8, 100}},
    {PLANE, {"TECS_SINK_MIN", STORAGE_FLOAT, 2}},
    {PLANE, {"TECS_CLMB_MAX", STORAGE_FLOAT, 5}},
    {PLANE, {"TECS_SINK_MAX", STORAGE_FLOAT, 5}},
    {PLANE, {"TECS_HDEM_TCONST", STORAGE_FLOAT, 3}},
    {PLANE, {"NAVL1_PERIOD", STORAGE_FLOAT, 17}},
    {PLANE, {"GUIDED_P", STORAGE_FLOAT, 5000}},
    {PLANE, {"WP_LOITER_RAD", STORAGE_INT16, 60}},
    {PLANE, {"RTL_ALTITUDE", STORAGE_FLOAT, 100}},
    {PLANE, {"THR_FAILSAFE", STORAGE_INT8, 1}},
    {PLANE, {"FS_GCS_ENABL", STORAGE_INT8, 0}},
    {PLANE, {"FS_SHORT_ACTN", STORAGE_INT8, 0}},
    {PLANE, {"FS_LONG_ACTN", STORAGE_INT8, 0}},
    {PLANE, {"FS_LONG_TIMEOUT", STORAGE_FLOAT, 5}},

    {COPTER, {"WPNAV_SPEED", STORAGE_FLOAT, 1000}},
    {COPTER, {"WPNAV_SPEED_UP", STORAGE_FLOAT, 250}},
    {COPTER, {"WPNAV_SPEED_DN", STORAGE_FLOAT, 150}},
    {COPTER, {"WPNAV_ACCEL", STORAGE_FLOAT, 250}},
    {COPTER, {"ANGLE_MAX", STORAGE_INT16, 3000}},
    {COPTER, {"RTL_ALT", STORAGE_INT32, 1500}},
    {COPTER, {"GUID_OPTIONS", STORAGE_INT32, 0}},
    {COPTER, {"GUID_TIMEOUT", STORAGE_FLOAT, 3}},
    {COPTER, {"FS_THR_ENABLE", STORAGE_INT8, 1}},
    {COPTER, {"FS_EKF_ACTION", STORAGE_INT8, 1}},
    {COPTER, {"FS_GCS_ENABLE", STORAGE_INT8, 0}},
    {COPTER, {"FS_GCS_TIMEOUT", STORAGE_FLOAT, 5}},
    {COPTER, {"FS_OPTIONS", STORAGE_INT32, 16}},

    {PX4, {"MAV_SYS_ID", STORAGE_INT32, 1}},
    {PX4, {"MAV_FWDEXTSP", STORAGE_INT32, 1}},
    {PX4, {"COM_OF_LOSS_T", STORAGE_FLOAT, 1}},
    {PX4, {"COM_OBL_RC_ACT", STORAGE_INT32, 0}},
    {PX4, {"COM_RC_OVERRIDE", STORAGE_INT32, 1}},
    {PX4, {"COM_RCL_EXCEPT", STORAGE_INT32, 0}},
    {PX4, {"COM_LOW_BAT_ACT", STORAGE_INT32, 0}},
    {PX4, {"NAV_RCL_ACT", STORAGE_INT32, 2}},
    {PX4, {"NAV_DLL_ACT", STORAGE_INT32, 0}},
    {PX4, {"GF_ACTION", STORAGE_INT32, 2}},

    {ROTOR, {"MPC_XY_VEL_MAX", STORAGE_FLOAT, 12}},
    {ROTOR, {"MPC_Z_VEL_MAX_UP", STORAGE_FLOAT, 3}},
    {ROTOR, {"MPC_Z_VEL_MAX_DN", STORAGE_FLOAT, 1.5}},
    {ROTOR, {"MPC_TILTMAX_AIR", STORAGE_FLOAT, 45}},
    {ROTOR, {"RTL_RETURN_ALT", STORAGE_FLOAT, 30}},

    {WING, {"FW_AIRSPD_MIN", STORAGE_FLOAT, 10}},
    {WING, {"FW_AIRSPD_TRIM", STORAGE_FLOAT, 15}},
    {WING, {"FW_AIRSPD_MAX", STORAGE_FLOAT, 20}},
    {WING, {"FW_R_LIM", STORAGE_FLOAT, 50}},
    {WING, {"FW_P_LIM_MAX", STORAGE_FLOAT, 30}},
    {WING, {"FW_P_LIM_MIN", STORAGE_FLOAT, -30}},
    {WING, {"FW_THR_MIN", STORAGE_FLOAT, 0}},
    {WING, {"FW_THR_TRIM", STORAGE_FLOAT, 0.6}},
    {WING, {"FW_THR_MAX", STORAGE_FLOAT, 1}},
    {WING, {"FW_T_SINK_MIN", STORAGE_FLOAT, 2}},
    {WING, {"FW_T_CLMB_MAX", STORAGE_FLOAT, 5}},
    {WING, {"FW_T_SINK_MAX", STORAGE_FLOAT, 5}},
    {WING, {"FW_T_CLMB_R_SP", STORAGE_FLOAT, 3}},
    {WING, {"FW_T_SINK_R_SP", STORAGE_FLOAT, 2}},
    {WING, {"NPFG_PERIOD", STORAGE_FLOAT, 10}},
    {WING, {"NAV_LOITER_RAD", STORAGE_FLOAT, 80}},
    {WING, {"RTL_RETURN_ALT", STORAGE_FLOAT, 100}},
};

/// Sets those of the parameters that this autopilot has.
static void set_known(Parameters *parameters, const Setting *settings, int count)
{
    for (int i = 0; i < count; i++) {
        Parameter *parameter = parameters_find(parameters, settings[i].name);
        if (parameter)
            parameter->value = settings[i].value;
    }
}

static void fit_airframe(Parameters *parameters, const PosePlan *plan)
{
    Performance limits = response_of(&plan->performance).limits;
    double climb = limits.fastest * sin(limits.climb_angle);
    double tilt = ceil(degrees(atan(limits.acceleration / GRAVITY)));
    double bank = least(ceil(degrees(atan2(square(limits.fastest), GRAVITY * limits.turn_radius))),
                        MOST_BANK);
    double pitch = greatest(ceil(degrees(limits.climb_angle)), LEAST_PITCH);
    double loiter = ceil(LOITER_ROOM * limits.turn_radius);

    // At idle it can dive or brake at its limit. At full power it can climb and speed up at once.
    double surge = limits.fastest * limits.acceleration / GRAVITY;
    const Setting settings[] = {
        {"SYSID_THISMAV", plan->system},
        {"AIRSPEED_MIN", floor(limits.slowest)},
        {"AIRSPEED_CRUISE", limits.cruise},
        {"AIRSPEED_MAX", ceil(limits.fastest)},
        {"ROLL_LIMIT_DEG", bank},
        {"PTCH_LIM_MAX_DEG", pitch},
        {"PTCH_LIM_MIN_DEG", -pitch},
        {"TECS_CLMB_MAX", climb},
        {"TECS_SINK_MAX", climb},
        {"WP_LOITER_RAD", loiter},
        {"WPNAV_SPEED", 100 * limits.fastest},
        {"WPNAV_SPEED_UP", 100 * climb},
        {"WPNAV_SPEED_DN", 100 * climb},
        {"WPNAV_ACCEL", 100 * limits.acceleration},
        {"ANGLE_MAX", 100 * tilt},
        {"MAV_SYS_ID", plan->system},
        {"MPC_XY_VEL_MAX", limits.fastest},
        {"MPC_Z_VEL_MAX_UP", climb},
        {"MPC_Z_VEL_MAX_DN", climb},
        {"FW_AIRSPD_MIN", limits.slowest},
        {"FW_AIRSPD_TRIM", limits.cruise},
        {"FW_AIRSPD_MAX", limits.fastest},
        {"FW_R_LIM", bank},
        {"FW_P_LIM_MAX", pitch},
        {"FW_P_LIM_MIN", -pitch},
        {"FW_T_CLMB_MAX", climb + surge},
        {"FW_T_SINK_MIN", greatest(climb, surge)},
        {"FW_T_SINK_MAX", climb},
        {"FW_T_CLMB_R_SP", climb},
        {"FW_T_SINK_R_SP", climb},
        {"NAV_LOITER_RAD", loiter},
    };
    set_known(parameters, settings, COUNT_OF(settings));
}

/// It returns when its ground station is lost or its battery is low, and holds when offboard is.
static void set_failsafes(Parameters *parameters, PoseKind kind)
{
    const Setting settings[] = {
        {"FS_GCS_ENABL", 1},   {"FS_LONG_ACTN", 1},
        {"FS_GCS_ENABLE", 1},  {"BATT_FS_LOW_ACT", kind == POSE_ARDUPLANE ? 1 : 2},
        {"COM_OBL_RC_ACT", 5}, {"COM_LOW_BAT_ACT", 3},
    };
    set_known(parameters, settings, COUNT_OF(settings));
}

static bool fits(Storage storage, double value)
{
    if (storage == STORAGE_FLOAT)
        return fabs(value) <= FLT_MAX;
    double most = storage == STORAGE_INT8    ? INT8_MAX
                  : storage == STORAGE_INT16 ? INT16_MAX
                                             : INT32_MAX;
    return value == floor(value) && value >= -most - 1 && value <= most;
}

bool parameters_make(Parameters *parameters, const PosePlan *plan, Error *error)
{
    for (int i = 0; i < COUNT_OF(defaults); i++)
        if (defaults[i].kinds & (1 << plan->kind))
            ARRAY_PUSH(parameters, defaults[i].parameter);
    fit_airframe(parameters, plan);
    if (!plan->factory)
        set_failsafes(parameters, plan->kind);

    ARRAY_EACH (const Setting, setting, &plan->settings) {
        Parameter *parameter = parameters_find(parameters, setting->name);
        if (!parameter)
            return FAIL(error, "this autopilot has no parameter '%s'", setting->name);
        if (!fits(parameter->storage, setting->value))
            return FAIL(error, "%s cannot hold %g", setting->name, setting->value);
        parameter->value = setting->value;
    }
    return true;
}

Parameter *parameters_find(const Parameters *parameters, const char *name)
{
    ARRAY_EACH (Parameter, parameter, parameters)
        if (strcmp(parameter->name, name) == 0)
            return parameter;
    return NULL;
}

double parameters_get(const Parameters *parameters, const char *name)
{
    const Parameter *parameter = parameters_find(parameters, name);
    return parameter ? parameter->value : 0;
}
