// Contact with one autopilot: who it is, its streams, its health, and what it has refused.
#pragma once

#include "proto/mavlink/link.h"

#define CONTACT_STREAMS 6  // that are asked for
#define CONTACT_COMMANDS 3 // whose refusals are counted

typedef struct Feed {
    MavId id;     // of the stream's message
    double rate;  // Hz, as asked for; 0 if it is not wanted
    int count;    // of those that have come since the last review
    double heard; // s, when the last one did
} Feed;

/// Times are on our clock.
typedef struct Contact {
    MavLink *link;                  // not owned
    uint8_t system;                 // the autopilot's id; 0 until one is heard
    bool choosing;                  // no id was given, so there must be only one autopilot
    uint8_t rival;                  // the id of another, if there is
    uint8_t sequence;               // of our next frame
    double greeted, reviewed;       // s, of our last heartbeat and the last review of the feeds
    double answered;                // s, when it last showed that it hears us
    Feed feeds[CONTACT_STREAMS];    // its streams
    bool found;                     // it has sent a heartbeat
    MavHeartbeat heartbeat;         // its latest
    uint8_t landed_state;           // MAV_LANDED_STATE_*
    uint16_t estimate;              // MAV_ESTIMATOR_* bits
    int refusals[CONTACT_COMMANDS]; // in a row, of each command that steers
} Contact;

/// Contact with the autopilot of a system, or with the only one on the link if that is 0.
Contact contact_make(MavLink *link, int system);

/// Takes the next message from the autopilot, and notes what it says of its health.
bool contact_receive(Contact *contact, double now, MavMessage *message);

/// Sends a message as the vehicle's on-board computer.
void contact_send(Contact *contact, MavMessage message);

/// Sends a command to the autopilot. Its altitude is above mean sea level.
void contact_command(Contact *contact, MavCommandInt command);

/// Sends our heartbeat when it is due.
void contact_greet(Contact *contact, double now);

/// Chooses the streams, and starts to ask for them. `estimator` is the message of its status.
void contact_subscribe(Contact *contact, MavId estimator, bool airspeed);

/// Asks again, now and then, for the streams that have been slow.
void contact_review(Contact *contact, double now);

/// Whether all the streams are coming, and the autopilot hears us.
bool contact_alive(const Contact *contact, double now, Error *error);

/// Whether the autopilot trusts its own position and is not in a failsafe.
bool contact_healthy(const Contact *contact, Error *error);

/// Whether it takes our commands. Once it has not, this stays false until `contact_forgive`.
bool contact_obedient(const Contact *contact, Error *error);

/// Forgets the refusals.
void contact_forgive(Contact *contact);
