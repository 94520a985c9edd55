// A chronometer: the mission's clock as a vehicle has it, with a bound on its error.
//
// The gateway reads its clock at some moment between a ping and its pong. Each pair therefore
// confines the offset between the two clocks to an interval, however the delay is shared between
// the two directions. The chronometer keeps what all those intervals have in common, widened for
// drift. Its mission time is slewed towards the middle, so it never steps or goes back.
#pragma once

#include "proto/network/telegram.h"

#define CHRONOMETER_DRIFT 5e-4 // s a second: NTP's fastest slew, and ten times a poor crystal's
#define CHRONOMETER_SLEW 0.02  // s a second by which mission time is corrected

/// Zeroed, it has heard nothing. Times are on this computer's steady clock, unless noted.
typedef struct Chronometer {
    bool sampled;    // it has an offset
    bool launched;   // it has an epoch
    Interval offset; // s, of the gateway's clock from this one
    double theirs;   // s on the gateway's clock at mission time zero
    double epoch;    // s at mission time zero, as it is being used
    double time;     // s, when all this was so
} Chronometer;

/// Takes a pong that arrived at `now`.
void chronometer_sample(Chronometer *chronometer, const Pong *pong, double now);

/// Lets time pass.
void chronometer_advance(Chronometer *chronometer, double now);

/// A bound, in seconds, on how far its mission time is from the coordinator's.
double chronometer_error(const Chronometer *chronometer);
