#include "sim/pose/poser.h"

#include "sim/pose/commands.h"
#include "sim/pose/modes.h"
#include "sim/pose/reports.h"
#include "sim/pose/targets.h"

#include <string.h>

#define NEVER (-INFINITY)
#define ROUNDING 1e-9 // s

bool poser_make(Poser *poser, const PosePlan *plan, Error *error)
{
    *poser = (Poser){.system = plan->system,
                     .origin = plan->origin,
                     .uptime = plan->uptime,
                     .station = NAN,
                     .streamed = NEVER};
    ARRAY_PUSH(&poser->cues, (Cue){plan->handover, CUE_GIVE});
    ARRAY_EACH (const Cue, cue, &plan->cues)
        ARRAY_PUSH(&poser->cues, *cue);
    if (!aircraft_make(&poser->aircraft, plan, error))
        return false;
    return reports_schedule(poser, MAV_HEARTBEAT, 0);
}

void poser_free(Poser *poser)
{
    aircraft_free(&poser->aircraft);
    ARRAY_FREE(&poser->cues);
    ARRAY_FREE(&poser->streams);
    ARRAY_FREE(&poser->outbox);
}

/// The pilot pushes the stick forward.
static void fly_straight(Aircraft *aircraft)
{
    Vec3 nose = vec3_from_angles(aircraft->belief.attitude.yaw, 0);
    if (!aircraft_hovers(aircraft))
        return;
    aircraft->demands.setpoint.position.x = aircraft->demands.setpoint.position.y = NAN;
    aircraft->demands.setpoint.velocity = vec3_scale(nose, aircraft->response.limits.cruise);
}

void poser_cue(Poser *poser, CueKind cue)
{
    if (cue == CUE_MUTE || cue == CUE_CUT || cue == CUE_RESTORE) {
        poser->mute = cue != CUE_RESTORE;
        poser->deaf = cue == CUE_CUT;
        return;
    }

    poser->giving = cue == CUE_GIVE;
    if (cue == CUE_TAKE)
        modes_change(poser, FLIGHT_HOLD);
    if (cue == CUE_RETURN)
        modes_change(poser, FLIGHT_RETURN);
    if (cue == CUE_FLY && modes_change(poser, FLIGHT_STICKS))
        fly_straight(&poser->aircraft);
}

/// Plays the cues whose time has come, in the order given.
static void play_cues(Poser *poser)
{
    int kept = 0;
    ARRAY_EACH (const Cue, cue, &poser->cues) {
        if (cue->time <= poser->aircraft.truth.time + ROUNDING)
            poser_cue(poser, cue->kind);
        else
            poser->cues.items[kept++] = *cue;
    }
    poser->cues.count = kept;
    if (poser->giving && modes_change(poser, FLIGHT_GUIDED))
        poser->giving = false;
}

void poser_advance(Poser *poser, double time)
{
    while (poser->aircraft.truth.time + AIRFRAME_STEP <= time + ROUNDING) {
        play_cues(poser);
        modes_watch(poser);
        aircraft_step(&poser->aircraft);
        reports_stream(poser);
    }
}

/// Whether a message is for this autopilot. Zero means everyone.
static bool addressed(const Poser *poser, int system, int component)
{
    return (system == 0 || system == poser->system) &&
           (component == 0 || component == MAV_COMPONENT_AUTOPILOT);
}

#define FOR_US(poser, body) addressed(poser, (body).target_system, (body).target_component)

void poser_receive(Poser *poser, const MavPacket *packet)
{
    const Aircraft *aircraft = &poser->aircraft;
    bool from_station = packet->system == aircraft_parameter(aircraft, "SYSID_MYGCS");
    if (poser->deaf || (aircraft_parameter(aircraft, "SYSID_ENFORCE") != 0 && !from_station))
        return;

    const MavMessage *message = &packet->message;
    MavId id = message->id;
    if (id == MAV_HEARTBEAT && from_station)
        poser->station = aircraft->truth.time;
    else if (id == MAV_PARAM_REQUEST_READ && FOR_US(poser, message->param_request_read))
        reports_parameter(poser, &message->param_request_read);
    else if ((id == MAV_COMMAND_INT && FOR_US(poser, message->command_int)) ||
             (id == MAV_COMMAND_LONG && FOR_US(poser, message->command_long)))
        commands_answer(poser, packet);
    else if (id == MAV_SET_ATTITUDE_TARGET && FOR_US(poser, message->set_attitude_target))
        targets_attitude(poser, &message->set_attitude_target);
    else if (id == MAV_SET_POSITION_TARGET_LOCAL_NED &&
             FOR_US(poser, message->set_position_target_local_ned))
        targets_local(poser, &message->set_position_target_local_ned);
    else if (id == MAV_SET_POSITION_TARGET_GLOBAL_INT &&
             FOR_US(poser, message->set_position_target_global_int))
        targets_global(poser, &message->set_position_target_global_int);
}

bool poser_send(Poser *poser, MavPacket *packet)
{
    if (poser->outbox.count == 0)
        return false;
    *packet = poser->outbox.items[0];
    memmove(poser->outbox.items, poser->outbox.items + 1,
            (size_t)--poser->outbox.count * sizeof *packet);
    return true;
}

void poser_hear(Poser *poser, const uint8_t *bytes, size_t size, MavSigner *signer)
{
    MavFrame frame;
    MavPacket packet;
    while (mav_parse(&poser->parser, &bytes, &size, &frame))
        if (mav_decode(&frame, signer, &packet))
            poser_receive(poser, &packet);
}

bool poser_speak(Poser *poser, MavSigner *signer, MavFrame *frame)
{
    MavPacket packet;
    if (!poser_send(poser, &packet))
        return false;
    *frame = mav_encode(&packet, signer);
    return true;
}
