#include "agent/autopilot/contact.h"

#include <math.h>
#include <string.h>

#define GREETING 1.0    // s between heartbeats
#define REVIEW 1.0      // s between reviews of the streams
#define SLOW 0.7        // of its rate, below which a stream is asked for again
#define SILENCE 3.0     // s without a stream or an answer that are a fault
#define MOST_REFUSALS 3 // in a row: one may be of a loiter whose centre is just beyond a fence
#define NAMELESS 254    // our system's id until the autopilot's is known; not a ground station's

#define SOUND_ESTIMATE                                                                             \
    (MAV_ESTIMATOR_ATTITUDE | MAV_ESTIMATOR_VELOCITY_HORIZONTAL |                                  \
     MAV_ESTIMATOR_VELOCITY_VERTICAL | MAV_ESTIMATOR_POSITION_HORIZONTAL |                         \
     MAV_ESTIMATOR_POSITION_VERTICAL)
#define DOUBTFUL_ESTIMATE 0x8400 // a GPS glitch in either autopilot, or ArduPilot's uninitialised

static const struct {
    uint16_t number;
    const char *name;
} COMMANDS[CONTACT_COMMANDS] = {{MAV_CMD_DO_REPOSITION, "DO_REPOSITION"},
                                {MAV_CMD_GUIDED_CHANGE_SPEED, "GUIDED_CHANGE_SPEED"},
                                {MAV_CMD_GUIDED_CHANGE_ALTITUDE, "GUIDED_CHANGE_ALTITUDE"}};

Contact contact_make(MavLink *link, int system)
{
    return (Contact){.link = link,
                     .system = (uint8_t)system,
                     .choosing = system == 0,
                     .greeted = -INFINITY,
                     .answered = -INFINITY};
}

/// Whether a packet is from our autopilot. With no id given, that is the first one heard.
static bool is_ours(Contact *contact, const MavPacket *packet)
{
    if (packet->component != MAV_COMPONENT_AUTOPILOT || packet->system == 0)
        return false;
    if (packet->message.id == MAV_HEARTBEAT) {
        if (packet->message.heartbeat.autopilot == MAV_AUTOPILOT_INVALID)
            return false;
        if (contact->system == 0)
            contact->system = packet->system;
        if (contact->choosing && packet->system != contact->system)
            contact->rival = packet->system;
    }
    return packet->system == contact->system;
}

static void hear_answer(Contact *contact, const MavCommandAck *answer, double now)
{
    // A router also shows us the answers to a ground station.
    if (answer->target_component != 0 && answer->target_component != MAV_COMPONENT_ONBOARD_COMPUTER)
        return;
    contact->answered = now;
    bool taken = answer->result == MAV_RESULT_ACCEPTED || answer->result == MAV_RESULT_IN_PROGRESS;
    for (int i = 0; i < CONTACT_COMMANDS; i++)
        if (COMMANDS[i].number == answer->command && contact->refusals[i] < MOST_REFUSALS)
            contact->refusals[i] = taken ? 0 : contact->refusals[i] + 1;
}

static void hear(Contact *contact, const MavMessage *message, double now)
{
    for (Feed *feed = contact->feeds; feed < contact->feeds + CONTACT_STREAMS; feed++) {
        if (feed->rate > 0 && feed->id == message->id) {
            feed->count++;
            feed->heard = now;
        }
    }
    switch (message->id) {
    case MAV_HEARTBEAT:
        contact->found = true;
        contact->heartbeat = message->heartbeat;
        break;
    case MAV_EXTENDED_SYS_STATE:
        contact->landed_state = message->extended_sys_state.landed_state;
        break;
    case MAV_EKF_STATUS_REPORT:
        contact->estimate = message->ekf_status_report.flags;
        break;
    case MAV_ESTIMATOR_STATUS:
        contact->estimate = message->estimator_status.flags;
        break;
    case MAV_COMMAND_ACK:
        hear_answer(contact, &message->command_ack, now);
        break;
    case MAV_PARAM_VALUE:
        contact->answered = now;
        break;
    default:
        break;
    }
}

bool contact_receive(Contact *contact, double now, MavMessage *message)
{
    for (MavPacket packet; mav_link_receive(contact->link, &packet);) {
        if (is_ours(contact, &packet)) {
            *message = packet.message;
            hear(contact, message, now);
            return true;
        }
    }
    return false;
}

void contact_send(Contact *contact, MavMessage message)
{
    MavPacket packet = {contact->system ? contact->system : NAMELESS,
                        MAV_COMPONENT_ONBOARD_COMPUTER, contact->sequence++, message};
    mav_link_send(contact->link, &packet);
}

void contact_command(Contact *contact, MavCommandInt command)
{
    command.target_system = contact->system;
    command.target_component = MAV_COMPONENT_AUTOPILOT;
    command.frame = MAV_FRAME_GLOBAL;
    contact_send(contact, (MavMessage){MAV_COMMAND_INT, .command_int = command});
}

void contact_greet(Contact *contact, double now)
{
    if (now < contact->greeted + GREETING)
        return;
    contact->greeted = now;
    MavHeartbeat heartbeat = {.type = MAV_TYPE_ONBOARD_CONTROLLER,
                              .autopilot = MAV_AUTOPILOT_INVALID,
                              .system_status = MAV_STATE_ACTIVE,
                              .mavlink_version = 3};
    contact_send(contact, (MavMessage){MAV_HEARTBEAT, .heartbeat = heartbeat});
}

void contact_subscribe(Contact *contact, MavId estimator, bool airspeed)
{
    // The heartbeat is quick because it tells that the pilot has taken over.
    const Feed feeds[CONTACT_STREAMS] = {
        {MAV_HEARTBEAT, 5, 0, -INFINITY},          {MAV_GLOBAL_POSITION_INT, 20, 0, -INFINITY},
        {MAV_ATTITUDE, 20, 0, -INFINITY},          {MAV_VFR_HUD, airspeed ? 10 : 0, 0, -INFINITY},
        {MAV_EXTENDED_SYS_STATE, 2, 0, -INFINITY}, {estimator, 2, 0, -INFINITY}};
    memcpy(contact->feeds, feeds, sizeof feeds);
    contact->reviewed = -INFINITY;
}

void contact_review(Contact *contact, double now)
{
    if (now < contact->reviewed + REVIEW)
        return;
    contact->reviewed = now;
    for (Feed *feed = contact->feeds; feed < contact->feeds + CONTACT_STREAMS; feed++) {
        if (feed->count < floor(SLOW * feed->rate * REVIEW)) {
            MavCommandLong request = {.command = MAV_CMD_SET_MESSAGE_INTERVAL,
                                      .param1 = (float)feed->id,
                                      .param2 = (float)(1e6 / feed->rate),
                                      .target_system = contact->system,
                                      .target_component = MAV_COMPONENT_AUTOPILOT};
            contact_send(contact, (MavMessage){MAV_COMMAND_LONG, .command_long = request});
        }
        feed->count = 0;
    }
}

bool contact_alive(const Contact *contact, double now, Error *error)
{
    for (const Feed *feed = contact->feeds; feed < contact->feeds + CONTACT_STREAMS; feed++)
        if (feed->rate > 0 && now > feed->heard + SILENCE)
            return FAIL(error, "the autopilot is not sending %s", mav_layout_of(feed->id)->name);
    return now <= contact->answered + SILENCE || FAIL(error, "the autopilot does not answer");
}

bool contact_healthy(const Contact *contact, Error *error)
{
    if (contact->heartbeat.system_status >= MAV_STATE_CRITICAL)
        return FAIL(error, "the autopilot is in a failsafe");
    return (contact->estimate & (SOUND_ESTIMATE | DOUBTFUL_ESTIMATE)) == SOUND_ESTIMATE ||
           FAIL(error, "the autopilot does not trust its estimate of position");
}

bool contact_obedient(const Contact *contact, Error *error)
{
    for (int i = 0; i < CONTACT_COMMANDS; i++)
        if (contact->refusals[i] == MOST_REFUSALS)
            return FAIL(error, "the autopilot refuses %s; change mode and back to try again",
                        COMMANDS[i].name);
    return true;
}

void contact_forgive(Contact *contact)
{
    memset(contact->refusals, 0, sizeof contact->refusals);
}
