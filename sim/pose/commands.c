#include "sim/pose/commands.h"

#include "core/base/angle.h"
#include "sim/pose/constants.h"
#include "sim/pose/datum.h"
#include "sim/pose/modes.h"
#include "sim/pose/reports.h"

#define AT_ONCE 1000.0     // the rate that ArduPlane takes zero to mean
#define LEAST_TURNING 0.05 // m/s^2 that ArduPlane turns to a heading with, whatever it is told

static int32_t wire_degrees(float value)
{
    return fabsf(value) <= 180 ? (int32_t)(value * DATUM_DEGREE) : INT32_MAX;
}

/// A long command has no frame. ArduPilot takes its altitude as above home, and PX4 as above the
/// sea.
static MavCommandInt from_long(const Poser *poser, const MavCommandLong *command)
{
    bool px4 = aircraft_runs_px4(&poser->aircraft);
    return (MavCommandInt){.param1 = command->param1,
                           .param2 = command->param2,
                           .param3 = command->param3,
                           .param4 = command->param4,
                           .x = wire_degrees(command->param5),
                           .y = wire_degrees(command->param6),
                           .z = command->param7,
                           .command = command->command,
                           .frame = px4 ? MAV_FRAME_GLOBAL : MAV_FRAME_GLOBAL_RELATIVE_ALT};
}

static int set_interval(Poser *poser, const MavCommandInt *command)
{
    bool known = command->param1 >= 0 && command->param1 <= UINT16_MAX &&
                 isfinite(command->param2) &&
                 reports_schedule(poser, (MavId)command->param1, command->param2 / 1e6);
    if (known)
        return MAV_RESULT_ACCEPTED;
    return aircraft_runs_px4(&poser->aircraft) ? MAV_RESULT_FAILED : MAV_RESULT_DENIED;
}

static double rate_or_at_once(float rate)
{
    return fabsf(rate) > 0 ? fabsf(rate) : AT_ONCE;
}

/// ArduPlane fails an airspeed that is out of its range, and does not clamp it.
static int guide_speed(Aircraft *aircraft, const MavCommandInt *command)
{
    if (command->param1 != 0)
        return MAV_RESULT_DENIED;
    if (!(command->param2 >= aircraft_parameter(aircraft, "AIRSPEED_MIN") &&
          command->param2 <= aircraft_parameter(aircraft, "AIRSPEED_MAX")))
        return MAV_RESULT_FAILED;
    aircraft->demands.next_airspeed = command->param2;
    aircraft->demands.airspeed_rate =
        command->command == MAV_CMD_DO_CHANGE_SPEED ? AT_ONCE : rate_or_at_once(command->param3);
    return MAV_RESULT_ACCEPTED;
}

static int guide_altitude(Poser *poser, const MavCommandInt *command)
{
    double height = datum_height(poser, command->frame, command->z);
    if (command->z == 0 || command->z == -1 || isnan(height))
        return MAV_RESULT_DENIED;
    poser->aircraft.demands.height = height;
    poser->aircraft.demands.height_rate = rate_or_at_once(command->param3);
    return MAV_RESULT_ACCEPTED;
}

static int guide_heading(Poser *poser, const MavCommandInt *command)
{
    float type = command->param1;
    if (!(command->param2 >= 0 && command->param2 < 360) ||
        (type != MAV_HEADING_COURSE_OVER_GROUND && type != MAV_HEADING_HEADING &&
         type != MAV_HEADING_DEFAULT))
        return MAV_RESULT_DENIED;
    Demands *demands = &poser->aircraft.demands;
    demands->heading =
        type == MAV_HEADING_DEFAULT ? NAN : datum_bearing(poser, radians(command->param2));
    demands->over_ground = type == MAV_HEADING_COURSE_OVER_GROUND;
    demands->turning = fmax(command->param3, LEAST_TURNING);
    return MAV_RESULT_ACCEPTED;
}

/// The commands that ArduPlane takes only in GUIDED.
static int guide_plane(Poser *poser, const MavCommandInt *command)
{
    if (poser->aircraft.kind != POSE_ARDUPLANE)
        return MAV_RESULT_UNSUPPORTED;
    if (poser->aircraft.mode != FLIGHT_GUIDED)
        return MAV_RESULT_FAILED;
    if (command->command == MAV_CMD_GUIDED_CHANGE_ALTITUDE)
        return guide_altitude(poser, command);
    if (command->command == MAV_CMD_GUIDED_CHANGE_HEADING)
        return guide_heading(poser, command);
    return guide_speed(&poser->aircraft, command);
}

/// A PX4 aeroplane accepts a speed in offboard, and goes on at its trim airspeed.
static int change_speed(Poser *poser, const MavCommandInt *command)
{
    Aircraft *aircraft = &poser->aircraft;
    if (aircraft->kind == POSE_ARDUPLANE)
        return guide_plane(poser, command);
    if (aircraft->kind == POSE_ARDUCOPTER)
        poser->counts.unmodelled++;
    if (aircraft->kind == POSE_PX4_WING && aircraft->mode != FLIGHT_GUIDED && command->param2 > 0)
        aircraft->demands.airspeed = aircraft->demands.next_airspeed = command->param2;
    return MAV_RESULT_ACCEPTED;
}

/// ArduPilot repositions in GUIDED, and PX4 in its hold. A flag lets it change to that mode.
static int reposition(Poser *poser, const MavCommandInt *command)
{
    Aircraft *aircraft = &poser->aircraft;
    bool px4 = aircraft_runs_px4(aircraft), may_change = fmodf(command->param2, 2) == 1;
    FlightMode mode = px4 ? FLIGHT_HOLD : FLIGHT_GUIDED;
    poser->counts.trespasses += may_change;

    Vec2 point;
    double height = datum_height(poser, px4 ? MAV_FRAME_GLOBAL : command->frame, command->z);
    if (!datum_locate(poser, command->x, command->y, &point) || isnan(height))
        return MAV_RESULT_DENIED;
    if (aircraft->mode != mode && !may_change)
        return px4 ? MAV_RESULT_UNSUPPORTED : MAV_RESULT_FAILED;
    modes_change(poser, mode);

    // A forced roll and a slewed height both outlast it.
    Demands *demands = &aircraft->demands;
    demands->setpoint = setpoint_at(vec3_at(point, height));
    demands->carried = false;
    demands->expiry = INFINITY;
    demands->heading = NAN;
    double radius =
        command->param3 > 0 ? floor(least(command->param3, UINT16_MAX)) : demands->radius;
    demands->radius = !px4 && fabsf(command->param4) > 0 ? -fabs(radius) : fabs(radius);
    return MAV_RESULT_ACCEPTED;
}

/// The mode that DO_SET_MODE asks for, or FLIGHT_MODES if it is not modelled.
static FlightMode asked_mode(const Aircraft *aircraft, const MavCommandInt *command)
{
    double number = command->param2;
    if (aircraft_runs_px4(aircraft))
        number = 0x1p16 * command->param2 + 0x1p24 * fmax(command->param3, 0);
    FlightMode mode = FLIGHT_HOLD;
    while (mode < FLIGHT_MODES && modes_number(aircraft->kind, mode) != number)
        mode++;
    return mode;
}

/// Counts a command that is the pilot's alone to give, and takes the mode that it leads to, if any.
static int trespass(Poser *poser, FlightMode mode)
{
    poser->counts.trespasses++;
    if (mode == FLIGHT_MODES)
        return MAV_RESULT_FAILED;
    return modes_change(poser, mode) ? MAV_RESULT_ACCEPTED : MAV_RESULT_TEMPORARILY_REJECTED;
}

static int carry_out(Poser *poser, const MavCommandInt *command)
{
    switch (command->command) {
    case MAV_CMD_SET_MESSAGE_INTERVAL:
        return set_interval(poser, command);
    case MAV_CMD_GUIDED_CHANGE_SPEED:
    case MAV_CMD_GUIDED_CHANGE_ALTITUDE:
    case MAV_CMD_GUIDED_CHANGE_HEADING:
        return guide_plane(poser, command);
    case MAV_CMD_DO_CHANGE_SPEED:
        return change_speed(poser, command);
    case MAV_CMD_DO_REPOSITION:
        return reposition(poser, command);
    case MAV_CMD_DO_SET_MODE:
        return trespass(poser, asked_mode(&poser->aircraft, command));
    case MAV_CMD_NAV_LOITER_UNLIM:
        return trespass(poser, FLIGHT_HOLD);
    case MAV_CMD_NAV_RETURN_TO_LAUNCH:
        return trespass(poser, FLIGHT_RETURN);
    case MAV_CMD_NAV_LAND:
        return trespass(poser, FLIGHT_LAND);
    case MAV_CMD_NAV_TAKEOFF:
    case MAV_CMD_NAV_VTOL_TAKEOFF:
    case MAV_CMD_NAV_GUIDED_ENABLE:
    case MAV_CMD_DO_FLIGHTTERMINATION:
    case MAV_CMD_DO_LAND_START:
    case MAV_CMD_MISSION_START:
    case MAV_CMD_COMPONENT_ARM_DISARM:
        return trespass(poser, FLIGHT_MODES);
    default:
        return MAV_RESULT_UNSUPPORTED;
    }
}

void commands_answer(Poser *poser, const MavPacket *packet)
{
    const MavMessage *message = &packet->message;
    MavCommandInt command = message->id == MAV_COMMAND_INT
                                ? message->command_int
                                : from_long(poser, &message->command_long);
    MavCommandAck answer = {.command = command.command,
                            .result = (uint8_t)carry_out(poser, &command),
                            .target_system = packet->system,
                            .target_component = packet->component};
    poser->counts.refused += answer.result != MAV_RESULT_ACCEPTED;
    reports_post(poser, &(MavMessage){MAV_COMMAND_ACK, .command_ack = answer});
}
