#include "proto/mavlink/messages.h"

#define MEMBER(path) (((MavMessage *)NULL)->path)
#define DESCRIBE(message, name, type, extension)                                                   \
    {                                                                                              \
#name, #type, sizeof(type), sizeof MEMBER(message.name),                                   \
            offsetof(MavMessage, message.name), extension                                          \
    }
#define FIELD(message, name, type) DESCRIBE(message, name, type, false)
#define EXTENSION(message, name, type) DESCRIBE(message, name, type, true)
#define LAYOUT(name, crc_extra, fields)                                                            \
    {                                                                                              \
#name, MAV_##name, crc_extra, fields, sizeof fields / sizeof *fields                       \
    }

static const MavField HEARTBEAT[] = {
    FIELD(heartbeat, custom_mode, uint32_t),  FIELD(heartbeat, type, uint8_t),
    FIELD(heartbeat, autopilot, uint8_t),     FIELD(heartbeat, base_mode, uint8_t),
    FIELD(heartbeat, system_status, uint8_t), FIELD(heartbeat, mavlink_version, uint8_t),
};

static const MavField PARAM_REQUEST_READ[] = {
    FIELD(param_request_read, param_index, int16_t),
    FIELD(param_request_read, target_system, uint8_t),
    FIELD(param_request_read, target_component, uint8_t),
    FIELD(param_request_read, param_id, char),
};

static const MavField PARAM_VALUE[] = {
    FIELD(param_value, param_value, float),    FIELD(param_value, param_count, uint16_t),
    FIELD(param_value, param_index, uint16_t), FIELD(param_value, param_id, char),
    FIELD(param_value, param_type, uint8_t),
};

static const MavField ATTITUDE[] = {
    FIELD(attitude, time_boot_ms, uint32_t), FIELD(attitude, roll, float),
    FIELD(attitude, pitch, float),           FIELD(attitude, yaw, float),
    FIELD(attitude, rollspeed, float),       FIELD(attitude, pitchspeed, float),
    FIELD(attitude, yawspeed, float),
};

static const MavField LOCAL_POSITION_NED[] = {
    FIELD(local_position_ned, time_boot_ms, uint32_t),
    FIELD(local_position_ned, x, float),
    FIELD(local_position_ned, y, float),
    FIELD(local_position_ned, z, float),
    FIELD(local_position_ned, vx, float),
    FIELD(local_position_ned, vy, float),
    FIELD(local_position_ned, vz, float),
};

static const MavField GLOBAL_POSITION_INT[] = {
    FIELD(global_position_int, time_boot_ms, uint32_t),
    FIELD(global_position_int, lat, int32_t),
    FIELD(global_position_int, lon, int32_t),
    FIELD(global_position_int, alt, int32_t),
    FIELD(global_position_int, relative_alt, int32_t),
    FIELD(global_position_int, vx, int16_t),
    FIELD(global_position_int, vy, int16_t),
    FIELD(global_position_int, vz, int16_t),
    FIELD(global_position_int, hdg, uint16_t),
};

static const MavField VFR_HUD[] = {
    FIELD(vfr_hud, airspeed, float),  FIELD(vfr_hud, groundspeed, float),
    FIELD(vfr_hud, alt, float),       FIELD(vfr_hud, climb, float),
    FIELD(vfr_hud, heading, int16_t), FIELD(vfr_hud, throttle, uint16_t),
};

static const MavField COMMAND_INT[] = {
    FIELD(command_int, param1, float),
    FIELD(command_int, param2, float),
    FIELD(command_int, param3, float),
    FIELD(command_int, param4, float),
    FIELD(command_int, x, int32_t),
    FIELD(command_int, y, int32_t),
    FIELD(command_int, z, float),
    FIELD(command_int, command, uint16_t),
    FIELD(command_int, target_system, uint8_t),
    FIELD(command_int, target_component, uint8_t),
    FIELD(command_int, frame, uint8_t),
    FIELD(command_int, current, uint8_t),
    FIELD(command_int, autocontinue, uint8_t),
};

static const MavField COMMAND_LONG[] = {
    FIELD(command_long, param1, float),          FIELD(command_long, param2, float),
    FIELD(command_long, param3, float),          FIELD(command_long, param4, float),
    FIELD(command_long, param5, float),          FIELD(command_long, param6, float),
    FIELD(command_long, param7, float),          FIELD(command_long, command, uint16_t),
    FIELD(command_long, target_system, uint8_t), FIELD(command_long, target_component, uint8_t),
    FIELD(command_long, confirmation, uint8_t),
};

static const MavField COMMAND_ACK[] = {
    FIELD(command_ack, command, uint16_t),
    FIELD(command_ack, result, uint8_t),
    EXTENSION(command_ack, progress, uint8_t),
    EXTENSION(command_ack, result_param2, int32_t),
    EXTENSION(command_ack, target_system, uint8_t),
    EXTENSION(command_ack, target_component, uint8_t),
};

static const MavField SET_ATTITUDE_TARGET[] = {
    FIELD(set_attitude_target, time_boot_ms, uint32_t),
    FIELD(set_attitude_target, q, float),
    FIELD(set_attitude_target, body_roll_rate, float),
    FIELD(set_attitude_target, body_pitch_rate, float),
    FIELD(set_attitude_target, body_yaw_rate, float),
    FIELD(set_attitude_target, thrust, float),
    FIELD(set_attitude_target, target_system, uint8_t),
    FIELD(set_attitude_target, target_component, uint8_t),
    FIELD(set_attitude_target, type_mask, uint8_t),
};

static const MavField SET_POSITION_TARGET_LOCAL_NED[] = {
    FIELD(set_position_target_local_ned, time_boot_ms, uint32_t),
    FIELD(set_position_target_local_ned, x, float),
    FIELD(set_position_target_local_ned, y, float),
    FIELD(set_position_target_local_ned, z, float),
    FIELD(set_position_target_local_ned, vx, float),
    FIELD(set_position_target_local_ned, vy, float),
    FIELD(set_position_target_local_ned, vz, float),
    FIELD(set_position_target_local_ned, afx, float),
    FIELD(set_position_target_local_ned, afy, float),
    FIELD(set_position_target_local_ned, afz, float),
    FIELD(set_position_target_local_ned, yaw, float),
    FIELD(set_position_target_local_ned, yaw_rate, float),
    FIELD(set_position_target_local_ned, type_mask, uint16_t),
    FIELD(set_position_target_local_ned, target_system, uint8_t),
    FIELD(set_position_target_local_ned, target_component, uint8_t),
    FIELD(set_position_target_local_ned, coordinate_frame, uint8_t),
};

static const MavField SET_POSITION_TARGET_GLOBAL_INT[] = {
    FIELD(set_position_target_global_int, time_boot_ms, uint32_t),
    FIELD(set_position_target_global_int, lat_int, int32_t),
    FIELD(set_position_target_global_int, lon_int, int32_t),
    FIELD(set_position_target_global_int, alt, float),
    FIELD(set_position_target_global_int, vx, float),
    FIELD(set_position_target_global_int, vy, float),
    FIELD(set_position_target_global_int, vz, float),
    FIELD(set_position_target_global_int, afx, float),
    FIELD(set_position_target_global_int, afy, float),
    FIELD(set_position_target_global_int, afz, float),
    FIELD(set_position_target_global_int, yaw, float),
    FIELD(set_position_target_global_int, yaw_rate, float),
    FIELD(set_position_target_global_int, type_mask, uint16_t),
    FIELD(set_position_target_global_int, target_system, uint8_t),
    FIELD(set_position_target_global_int, target_component, uint8_t),
    FIELD(set_position_target_global_int, coordinate_frame, uint8_t),
};

static const MavField WIND[] = {
    FIELD(wind, direction, float),
    FIELD(wind, speed, float),
    FIELD(wind, speed_z, float),
};

static const MavField EKF_STATUS_REPORT[] = {
    FIELD(ekf_status_report, velocity_variance, float),
    FIELD(ekf_status_report, pos_horiz_variance, float),
    FIELD(ekf_status_report, pos_vert_variance, float),
    FIELD(ekf_status_report, compass_variance, float),
    FIELD(ekf_status_report, terrain_alt_variance, float),
    FIELD(ekf_status_report, flags, uint16_t),
};

static const MavField ESTIMATOR_STATUS[] = {
    FIELD(estimator_status, time_usec, uint64_t),
    FIELD(estimator_status, vel_ratio, float),
    FIELD(estimator_status, pos_horiz_ratio, float),
    FIELD(estimator_status, pos_vert_ratio, float),
    FIELD(estimator_status, mag_ratio, float),
    FIELD(estimator_status, hagl_ratio, float),
    FIELD(estimator_status, tas_ratio, float),
    FIELD(estimator_status, pos_horiz_accuracy, float),
    FIELD(estimator_status, pos_vert_accuracy, float),
    FIELD(estimator_status, flags, uint16_t),
};

static const MavField WIND_COV[] = {
    FIELD(wind_cov, time_usec, uint64_t),  FIELD(wind_cov, wind_x, float),
    FIELD(wind_cov, wind_y, float),        FIELD(wind_cov, wind_z, float),
    FIELD(wind_cov, var_horiz, float),     FIELD(wind_cov, var_vert, float),
    FIELD(wind_cov, wind_alt, float),      FIELD(wind_cov, horiz_accuracy, float),
    FIELD(wind_cov, vert_accuracy, float),
};

static const MavField EXTENDED_SYS_STATE[] = {
    FIELD(extended_sys_state, vtol_state, uint8_t),
    FIELD(extended_sys_state, landed_state, uint8_t),
};

static const MavField STATUSTEXT[] = {
    FIELD(statustext, severity, uint8_t),
    FIELD(statustext, text, char),
};

static const MavLayout LAYOUTS[] = {
    LAYOUT(HEARTBEAT, 50, HEARTBEAT),
    LAYOUT(PARAM_REQUEST_READ, 214, PARAM_REQUEST_READ),
    LAYOUT(PARAM_VALUE, 220, PARAM_VALUE),
    LAYOUT(ATTITUDE, 39, ATTITUDE),
    LAYOUT(LOCAL_POSITION_NED, 185, LOCAL_POSITION_NED),
    LAYOUT(GLOBAL_POSITION_INT, 104, GLOBAL_POSITION_INT),
    LAYOUT(VFR_HUD, 20, VFR_HUD),
    LAYOUT(COMMAND_INT, 158, COMMAND_INT),
    LAYOUT(COMMAND_LONG, 152, COMMAND_LONG),
    LAYOUT(COMMAND_ACK, 143, COMMAND_ACK),
    LAYOUT(SET_ATTITUDE_TARGET, 49, SET_ATTITUDE_TARGET),
    LAYOUT(SET_POSITION_TARGET_LOCAL_NED, 143, SET_POSITION_TARGET_LOCAL_NED),
    LAYOUT(SET_POSITION_TARGET_GLOBAL_INT, 5, SET_POSITION_TARGET_GLOBAL_INT),
    LAYOUT(WIND, 1, WIND),
    LAYOUT(EKF_STATUS_REPORT, 71, EKF_STATUS_REPORT),
    LAYOUT(ESTIMATOR_STATUS, 163, ESTIMATOR_STATUS),
    LAYOUT(WIND_COV, 105, WIND_COV),
    LAYOUT(EXTENDED_SYS_STATE, 130, EXTENDED_SYS_STATE),
    LAYOUT(STATUSTEXT, 83, STATUSTEXT),
};

const MavLayout *mav_layout_at(int index)
{
    return (size_t)index < sizeof LAYOUTS / sizeof *LAYOUTS ? &LAYOUTS[index] : NULL;
}

const MavLayout *mav_layout_of(uint32_t id)
{
    for (size_t i = 0; i < sizeof LAYOUTS / sizeof *LAYOUTS; i++)
        if (LAYOUTS[i].id == id)
            return &LAYOUTS[i];
    return NULL;
}
