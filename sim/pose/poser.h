// A poser: a simulated aircraft that answers MAVLink as ArduPlane, ArduCopter or PX4 does, and its
// pilot. Packets and time go in and packets come out; it has no socket and reads no clock.
#pragma once

#include "proto/mavlink/frame.h"
#include "sim/pose/aircraft.h"

/// What it has been sent that a test may want to rule out.
typedef struct PoseCounts {
    int trespasses; // commands to arm, disarm, take off, land, change mode or end the flight
    int refused;    // commands that were not accepted, and setpoints that were malformed
    int ignored;    // setpoints that came in another mode than the one that takes them
    int obeyed;     // setpoints that were taken up
    int unmodelled; // messages that the real autopilot would act on, and this one cannot
} PoseCounts;

/// A message that is sent regularly.
typedef struct Stream {
    MavId id;
    double interval; // s
    double due;      // s
} Stream;

typedef struct Poser {
    Aircraft aircraft;
    PoseCounts counts;
    int system;      // its MAVLink id
    Geodetic origin; // of the aircraft's frame
    double uptime;   // s on its boot clock at time zero

    ARRAY(Cue) cues;  // still to come
    bool giving;      // the pilot is trying to hand over
    bool mute, deaf;  // its link
    bool failsafe;    // its ground station has been lost, and is not back
    double station;   // s, when its ground station's heartbeat last came; NAN if it never has
    double streaming; // s, since when offboard setpoints have come often enough
    double streamed;  // s, when the last of them came

    ARRAY(Stream) streams;
    ARRAY(MavPacket) outbox; // the oldest first
    uint8_t sequence;        // of its next packet
    MavParser parser;        // for `poser_hear`
} Poser;

/// Puts an aircraft in the air at time zero, holding. Release it even if this fails.
bool poser_make(Poser *poser, const PosePlan *plan, Error *error);

/// Releases what a poser owns.
void poser_free(Poser *poser);

/// Flies on by whole steps, up to `time` seconds from the start. The true state is then
/// `aircraft.truth`.
void poser_advance(Poser *poser, double time);

/// Makes something happen now.
void poser_cue(Poser *poser, CueKind cue);

/// Acts on a packet, unless it is for another.
void poser_receive(Poser *poser, const MavPacket *packet);

/// Takes the oldest packet that it has to send. Call it until it is false.
bool poser_send(Poser *poser, MavPacket *packet);

/// `poser_receive` for bytes off the wire. With a `signer`, only what is rightly signed is heard.
void poser_hear(Poser *poser, const uint8_t *bytes, size_t size, MavSigner *signer);

/// `poser_send` for the wire, signed unless `signer` is NULL.
bool poser_speak(Poser *poser, MavSigner *signer, MavFrame *frame);
