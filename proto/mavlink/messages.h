// The MAVLink messages in use, with the names that MAVLink gives them, and a table of their fields.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum MavId {
    MAV_HEARTBEAT = 0,
    MAV_PARAM_REQUEST_READ = 20,
    MAV_PARAM_VALUE = 22,
    MAV_ATTITUDE = 30,
    MAV_LOCAL_POSITION_NED = 32,
    MAV_GLOBAL_POSITION_INT = 33,
    MAV_VFR_HUD = 74,
    MAV_COMMAND_INT = 75,
    MAV_COMMAND_LONG = 76,
    MAV_COMMAND_ACK = 77,
    MAV_SET_ATTITUDE_TARGET = 82,
    MAV_SET_POSITION_TARGET_LOCAL_NED = 84,
    MAV_SET_POSITION_TARGET_GLOBAL_INT = 86,
    MAV_WIND = 168,
    MAV_EKF_STATUS_REPORT = 193,
    MAV_ESTIMATOR_STATUS = 230,
    MAV_WIND_COV = 231,
    MAV_EXTENDED_SYS_STATE = 245,
    MAV_STATUSTEXT = 253,
} MavId;

typedef struct MavHeartbeat {
    uint32_t custom_mode;    // the autopilot's own number for its mode
    uint8_t type;            // MAV_TYPE_*
    uint8_t autopilot;       // MAV_AUTOPILOT_*
    uint8_t base_mode;       // MAV_MODE_FLAG_* bits
    uint8_t system_status;   // MAV_STATE_*
    uint8_t mavlink_version; // 3
} MavHeartbeat;

typedef struct MavParamRequestRead {
    int16_t param_index;                     // -1 to ask by name
    uint8_t target_system, target_component; // whom it is for
    char param_id[16];                       // not terminated if it is full
} MavParamRequestRead;

typedef struct MavParamValue {
    float param_value;                 // PX4 puts an integer's bytes here, and ArduPilot its value
    uint16_t param_count, param_index; // how many there are, and which this is
    char param_id[16];                 // not terminated if it is full
    uint8_t param_type;                // MAV_PARAM_TYPE_*
} MavParamValue;

typedef struct MavAttitude {
    uint32_t time_boot_ms;                 // ms since the sender started
    float roll, pitch, yaw;                // rad: right wing down, nose up, clockwise from north
    float rollspeed, pitchspeed, yawspeed; // rad/s about the body's axes
} MavAttitude;

typedef struct MavLocalPositionNed {
    uint32_t time_boot_ms; // ms since the sender started
    float x, y, z;         // m north, east and down from the estimator's origin
    float vx, vy, vz;      // m/s
} MavLocalPositionNed;

typedef struct MavGlobalPositionInt {
    uint32_t time_boot_ms; // ms since the sender started
    int32_t lat, lon;      // 1e-7 degrees
    int32_t alt;           // mm above mean sea level
    int32_t relative_alt;  // mm above home
    int16_t vx, vy, vz;    // cm/s north, east and down
    uint16_t hdg;          // centidegrees
} MavGlobalPositionInt;

typedef struct MavVfrHud {
    float airspeed, groundspeed; // m/s
    float alt;                   // m above mean sea level
    float climb;                 // m/s
    int16_t heading;             // degrees
    uint16_t throttle;           // percent
} MavVfrHud;

typedef struct MavCommandInt {
    float param1, param2, param3, param4;    // as the command defines
    int32_t x, y;                            // 1e-7 degrees of latitude and longitude
    float z;                                 // m, in the frame
    uint16_t command;                        // MAV_CMD_*
    uint8_t target_system, target_component; // whom it is for
    uint8_t frame;                           // MAV_FRAME_*
    uint8_t current, autocontinue;           // unused
} MavCommandInt;

typedef struct MavCommandLong {
    float param1, param2, param3, param4, param5, param6, param7; // as the command defines
    uint16_t command;                                             // MAV_CMD_*
    uint8_t target_system, target_component;                      // whom it is for
    uint8_t confirmation;                                         // counts repeats
} MavCommandLong;

typedef struct MavCommandAck {
    uint16_t command;                        // MAV_CMD_*
    uint8_t result;                          // MAV_RESULT_*
    uint8_t progress;                        // percent
    int32_t result_param2;                   // as the command defines
    uint8_t target_system, target_component; // whom it is for
} MavCommandAck;

typedef struct MavSetAttitudeTarget {
    uint32_t time_boot_ms;                                // ms since the sender started
    float q[4];                                           // w, x, y, z
    float body_roll_rate, body_pitch_rate, body_yaw_rate; // rad/s
    float thrust;                                         // from 0 to 1
    uint8_t target_system, target_component;              // whom it is for
    uint8_t type_mask;                                    // bits of what to ignore
} MavSetAttitudeTarget;

typedef struct MavSetPositionTargetLocalNed {
    uint32_t time_boot_ms;                   // ms since the sender started
    float x, y, z;                           // m north, east and down from the estimator's origin
    float vx, vy, vz;                        // m/s north, east and down
    float afx, afy, afz;                     // m/s^2 north, east and down
    float yaw;                               // rad, clockwise from north
    float yaw_rate;                          // rad/s
    uint16_t type_mask;                      // MAV_IGNORE_* bits
    uint8_t target_system, target_component; // whom it is for
    uint8_t coordinate_frame;                // MAV_FRAME_*
} MavSetPositionTargetLocalNed;

typedef struct MavSetPositionTargetGlobalInt {
    uint32_t time_boot_ms;                   // ms since the sender started
    int32_t lat_int, lon_int;                // 1e-7 degrees
    float alt;                               // m, in the frame
    float vx, vy, vz;                        // m/s north, east and down
    float afx, afy, afz;                     // m/s^2 north, east and down
    float yaw;                               // rad, clockwise from north
    float yaw_rate;                          // rad/s
    uint16_t type_mask;                      // MAV_IGNORE_* bits
    uint8_t target_system, target_component; // whom it is for
    uint8_t coordinate_frame;                // MAV_FRAME_*
} MavSetPositionTargetGlobalInt;

typedef struct MavWind {
    float direction;      // degrees clockwise from north that it comes from
    float speed, speed_z; // m/s
} MavWind;

typedef struct MavEkfStatusReport {
    float velocity_variance, pos_horiz_variance, pos_vert_variance; // test ratios
    float compass_variance, terrain_alt_variance;                   // test ratios
    uint16_t flags;                                                 // MAV_ESTIMATOR_* bits
} MavEkfStatusReport;

typedef struct MavEstimatorStatus {
    uint64_t time_usec;                               // us since the sender started
    float vel_ratio, pos_horiz_ratio, pos_vert_ratio; // test ratios
    float mag_ratio, hagl_ratio, tas_ratio;           // test ratios
    float pos_horiz_accuracy, pos_vert_accuracy;      // m, one sigma
    uint16_t flags;                                   // MAV_ESTIMATOR_* bits
} MavEstimatorStatus;

typedef struct MavWindCov {
    uint64_t time_usec;                  // us since the sender started
    float wind_x, wind_y, wind_z;        // m/s north, east and down
    float var_horiz, var_vert;           // its variability
    float wind_alt;                      // m above mean sea level
    float horiz_accuracy, vert_accuracy; // m/s
} MavWindCov;

typedef struct MavExtendedSysState {
    uint8_t vtol_state;   // 0 unless it is a VTOL
    uint8_t landed_state; // MAV_LANDED_STATE_*
} MavExtendedSysState;

typedef struct MavStatustext {
    uint8_t severity; // from 0, an emergency, to 7
    char text[50];    // not terminated if it is full
} MavStatustext;

typedef struct MavMessage {
    MavId id; // which member it holds
    union {
        MavHeartbeat heartbeat;
        MavParamRequestRead param_request_read;
        MavParamValue param_value;
        MavAttitude attitude;
        MavLocalPositionNed local_position_ned;
        MavGlobalPositionInt global_position_int;
        MavVfrHud vfr_hud;
        MavCommandInt command_int;
        MavCommandLong command_long;
        MavCommandAck command_ack;
        MavSetAttitudeTarget set_attitude_target;
        MavSetPositionTargetLocalNed set_position_target_local_ned;
        MavSetPositionTargetGlobalInt set_position_target_global_int;
        MavWind wind;
        MavEkfStatusReport ekf_status_report;
        MavEstimatorStatus estimator_status;
        MavWindCov wind_cov;
        MavExtendedSysState extended_sys_state;
        MavStatustext statustext;
    };
} MavMessage;

typedef struct MavField {
    const char *name; // as MAVLink has it
    const char *type; // of an element, as in C: "float", "char", "uint8_t" and so on
    size_t width;     // bytes in an element
    size_t size;      // bytes in the whole field
    size_t offset;    // bytes into a MavMessage
    bool extension;   // it was added later, and plays no part in `crc_extra`
} MavField;

typedef struct MavLayout {
    const char *name;       // as MAVLink has it
    MavId id;               // its number on the wire
    uint8_t crc_extra;      // the digest of its definition that ends a frame's checksum
    const MavField *fields; // in their order on the wire
    int count;              // of fields
} MavLayout;

/// The table's rows in turn, from 0; NULL after the last.
const MavLayout *mav_layout_at(int index);

/// The row of a message, or NULL if it is not in use.
const MavLayout *mav_layout_of(uint32_t id);
