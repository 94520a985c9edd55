// What a poser sends: its heartbeat, the streams that it has been asked for, and its parameters.
#pragma once

#include "sim/pose/poser.h"

/// Queues a message, or loses it if the link is down.
void reports_post(Poser *poser, const MavMessage *message);

/// Queues a report of the present state. False if this autopilot has no such report.
bool reports_send(Poser *poser, MavId id);

/// Queues a warning for a person.
void reports_warn(Poser *poser, const char *text);

/// Sets the seconds between reports: negative for none, and zero for the default, which is none but
/// for the heartbeat. False if this autopilot has no such report.
bool reports_schedule(Poser *poser, MavId id, double interval);

/// Queues the reports that are due.
void reports_stream(Poser *poser);

/// Answers a request for a parameter. One that it does not have gets no answer.
void reports_parameter(Poser *poser, const MavParamRequestRead *request);
