#include "sim/pose/reports.h"

#include "core/base/angle.h"
#include "sim/pose/constants.h"
#include "sim/pose/datum.h"
#include "sim/pose/modes.h"

#include <stdio.h>
#include <string.h>

#define HEARTBEAT_INTERVAL 1.0 // s
#define MOST_QUEUED 256        // packets; more are lost, as from a full transmit buffer
#define TEST_RATIO 0.05F       // of an estimator that is well content with its sensors

/// Every bit up to the absolute height is set, the relative position's among them.
#define ESTIMATE_GOOD 0x3f

static MavHeartbeat heartbeat(const Poser *poser)
{
    const Aircraft *aircraft = &poser->aircraft;
    return (MavHeartbeat){
        .custom_mode = modes_number(aircraft->kind, aircraft->mode),
        .type = aircraft_hovers(aircraft) ? MAV_TYPE_QUADROTOR : MAV_TYPE_FIXED_WING,
        .autopilot = aircraft_runs_px4(aircraft) ? MAV_AUTOPILOT_PX4 : MAV_AUTOPILOT_ARDUPILOT,
        .base_mode =
            MAV_MODE_FLAG_CUSTOM_MODE | MAV_MODE_FLAG_ARMED | MAV_MODE_FLAG_STABILIZE_ENABLED,
        .system_status = poser->failsafe ? MAV_STATE_CRITICAL : MAV_STATE_ACTIVE,
        .mavlink_version = 3};
}

static uint64_t boot_microseconds(const Poser *poser)
{
    return (uint64_t)llround(1e6 * (poser->uptime + poser->aircraft.truth.time));
}

/// It wraps round after 49 days.
static uint32_t boot_milliseconds(const Poser *poser)
{
    return (uint32_t)(boot_microseconds(poser) / 1000);
}

static double compass_degrees(const Poser *poser, double yaw)
{
    return degrees(angle_positive(datum_bearing(poser, yaw)));
}

static MavAttitude attitude(const Poser *poser)
{
    const Aircraft *aircraft = &poser->aircraft;
    Attitude now = aircraft->belief.attitude, rate = aircraft->rotation;
    double turning = -rate.yaw; // clockwise
    return (MavAttitude){
        .time_boot_ms = boot_milliseconds(poser),
        .roll = (float)now.roll,
        .pitch = (float)now.pitch,
        .yaw = (float)datum_bearing(poser, now.yaw),
        .rollspeed = (float)(rate.roll - turning * sin(now.pitch)),
        .pitchspeed =
            (float)(rate.pitch * cos(now.roll) + turning * cos(now.pitch) * sin(now.roll)),
        .yawspeed = (float)(turning * cos(now.pitch) * cos(now.roll) - rate.pitch * sin(now.roll))};
}

static MavLocalPositionNed local_position(const Poser *poser)
{
    Vec3 position = datum_to_local(poser, poser->aircraft.belief.position);
    Vec3 velocity = datum_to_ned(poser, poser->aircraft.belief.velocity);
    return (MavLocalPositionNed){boot_milliseconds(poser), (float)position.x, (float)position.y,
                                 (float)position.z,        (float)velocity.x, (float)velocity.y,
                                 (float)velocity.z};
}

static MavGlobalPositionInt global_position(const Poser *poser)
{
    const Telemetry *state = &poser->aircraft.belief;
    Geodetic place = datum_place(poser, state->position);
    Vec3 velocity = datum_to_ned(poser, state->velocity);
    return (MavGlobalPositionInt){
        .time_boot_ms = boot_milliseconds(poser),
        .lat = (int32_t)lround(DATUM_DEGREE * degrees(place.latitude)),
        .lon = (int32_t)lround(DATUM_DEGREE * degrees(angle_signed(place.longitude))),
        .alt = (int32_t)lround(1000 * place.altitude),
        .relative_alt = (int32_t)lround(1000 * (state->position.z - poser->aircraft.home.z)),
        .vx = (int16_t)lround(100 * velocity.x),
        .vy = (int16_t)lround(100 * velocity.y),
        .vz = (int16_t)lround(100 * velocity.z),
        .hdg = (uint16_t)(lround(100 * compass_degrees(poser, state->attitude.yaw)) % 36000)};
}

static MavVfrHud head_up(const Poser *poser)
{
    // With no sensor for it, ArduCopter gives its ground speed as its airspeed, and PX4 gives none.
    const Aircraft *aircraft = &poser->aircraft;
    const Telemetry *state = &aircraft->belief;
    double groundspeed = vec2_length(vec3_xy(state->velocity));
    double airspeed = vec3_length(state->air_velocity);
    if (aircraft_hovers(aircraft))
        airspeed = aircraft_runs_px4(aircraft) ? NAN : groundspeed;
    return (MavVfrHud){.airspeed = (float)airspeed,
                       .groundspeed = (float)groundspeed,
                       .alt = (float)(poser->origin.altitude + state->position.z),
                       .climb = (float)state->velocity.z,
                       .heading = (int16_t)compass_degrees(poser, state->attitude.yaw),
                       .throttle = 50};
}

/// Fills in the reports that only one family has. Only aeroplanes estimate the wind, without gusts.
static bool compose_own(const Poser *poser, MavMessage *message)
{
    const Aircraft *aircraft = &poser->aircraft;
    Vec3 wind = datum_to_ned(poser, aircraft->wind.mean);
    float sigma = (float)aircraft->navigation.position_sigma;
    switch (message->id) {
    case MAV_WIND:
        message->wind = (MavWind){(float)degrees(atan2(-wind.y, -wind.x)), (float)vec3_length(wind),
                                  (float)wind.z};
        return aircraft->kind == POSE_ARDUPLANE;
    case MAV_WIND_COV:
        message->wind_cov = (MavWindCov){.time_usec = boot_microseconds(poser),
                                         .wind_x = (float)wind.x,
                                         .wind_y = (float)wind.y,
                                         .wind_alt = head_up(poser).alt};
        return aircraft->kind == POSE_PX4_WING;
    case MAV_EKF_STATUS_REPORT:
        message->ekf_status_report =
            (MavEkfStatusReport){TEST_RATIO, TEST_RATIO, TEST_RATIO, TEST_RATIO, 0, ESTIMATE_GOOD};
        return !aircraft_runs_px4(aircraft);
    case MAV_ESTIMATOR_STATUS:
        message->estimator_status = (MavEstimatorStatus){boot_microseconds(poser),
                                                         TEST_RATIO,
                                                         TEST_RATIO,
                                                         TEST_RATIO,
                                                         TEST_RATIO,
                                                         NAN,
                                                         NAN,
                                                         sigma,
                                                         sigma,
                                                         ESTIMATE_GOOD};
        return aircraft_runs_px4(aircraft);
    default:
        return false;
    }
}

/// Fills in the report that a message's id names, if this autopilot has it.
static bool compose(const Poser *poser, MavMessage *message)
{
    switch (message->id) {
    case MAV_HEARTBEAT:
        message->heartbeat = heartbeat(poser);
        return true;
    case MAV_ATTITUDE:
        message->attitude = attitude(poser);
        return true;
    case MAV_LOCAL_POSITION_NED:
        message->local_position_ned = local_position(poser);
        return true;
    case MAV_GLOBAL_POSITION_INT:
        message->global_position_int = global_position(poser);
        return true;
    case MAV_VFR_HUD:
        message->vfr_hud = head_up(poser);
        return true;
    case MAV_EXTENDED_SYS_STATE:
        message->extended_sys_state =
            (MavExtendedSysState){.landed_state = MAV_LANDED_STATE_IN_AIR};
        return true;
    default:
        return compose_own(poser, message);
    }
}

void reports_post(Poser *poser, const MavMessage *message)
{
    MavPacket packet = {(uint8_t)poser->system, MAV_COMPONENT_AUTOPILOT, poser->sequence++,
                        *message};
    if (!poser->mute && poser->outbox.count < MOST_QUEUED)
        ARRAY_PUSH(&poser->outbox, packet);
}

bool reports_send(Poser *poser, MavId id)
{
    MavMessage message = {.id = id};
    if (!compose(poser, &message))
        return false;
    reports_post(poser, &message);
    return true;
}

void reports_warn(Poser *poser, const char *text)
{
    MavMessage message = {MAV_STATUSTEXT, .statustext = {.severity = MAV_SEVERITY_WARNING}};
    snprintf(message.statustext.text, sizeof message.statustext.text, "%s", text);
    reports_post(poser, &message);
}

bool reports_schedule(Poser *poser, MavId id, double interval)
{
    if (!compose(poser, &(MavMessage){.id = id}))
        return false;
    for (int i = poser->streams.count - 1; i >= 0; i--)
        if (poser->streams.items[i].id == id)
            ARRAY_REMOVE(&poser->streams, i);

    if (interval == 0 && id == MAV_HEARTBEAT)
        interval = HEARTBEAT_INTERVAL;
    if (interval > 0)
        ARRAY_PUSH(&poser->streams,
                   (Stream){id, greatest(interval, AIRFRAME_STEP), poser->aircraft.truth.time});
    return true;
}

void reports_stream(Poser *poser)
{
    ARRAY_EACH (Stream, stream, &poser->streams) {
        if (stream->due > poser->aircraft.truth.time - AIRFRAME_STEP / 2)
            continue;
        reports_send(poser, stream->id);
        stream->due += stream->interval;
    }
}

void reports_parameter(Poser *poser, const MavParamRequestRead *request)
{
    const Parameters *parameters = &poser->aircraft.parameters;
    char name[PARAMETER_NAME + 1] = {0};
    memcpy(name, request->param_id, PARAMETER_NAME);
    const Parameter *parameter = NULL;
    if (request->param_index == -1)
        parameter = parameters_find(parameters, name);
    else if (request->param_index >= 0 && request->param_index < parameters->count)
        parameter = &parameters->items[request->param_index];
    if (!parameter)
        return;

    // ArduPilot converts an integer, and repeats the index asked for. PX4 sends an integer's bytes.
    MavParamValue value = {.param_value = (float)parameter->value,
                           .param_count = (uint16_t)parameters->count,
                           .param_index = (uint16_t)request->param_index,
                           .param_type = (uint8_t)parameter->storage};
    memcpy(value.param_id, parameter->name, strlen(parameter->name));
    if (aircraft_runs_px4(&poser->aircraft)) {
        value.param_index = (uint16_t)(parameter - parameters->items);
        if (parameter->storage == STORAGE_INT32)
            memcpy(&value.param_value, &(int32_t){(int32_t)parameter->value}, sizeof(int32_t));
    }
    reports_post(poser, &(MavMessage){MAV_PARAM_VALUE, .param_value = value});
}
