// A craft: one simulated vehicle, with its gusts and its navigation, from its start to its exit.
#pragma once

#include "core/fleet/telemetry.h"
#include "core/fleet/truth.h"
#include "core/fleet/vehicle.h"

#include <stdint.h>

typedef struct Craft Craft;

/// Creates a craft at time zero, not yet aloft. `step` is the sampling interval of its flight, from
/// 0.001 to 0.1 s. It keeps no pointer to its arguments.
Craft *craft_create(const Vehicle *vehicle, const Truth *truth, uint64_t seed, int index,
                    double step);

/// Releases a craft, or nothing for NULL.
void craft_destroy(Craft *craft);

/// Moves on by one `TICK` under the latest command and the trajectory that it names, and appends
/// the true samples of that time to `flight`: at the start, at each multiple of the step, and at
/// the exit. Call it on every tick from time zero.
///
/// The craft starts at its vehicle's start time, on the trajectory and trimmed to it, and leaves at
/// the trajectory's exit time. Until it has started, a NULL command or trajectory keeps it waiting;
/// so one that starts at time zero is first aloft after the first call. Once it is aloft, both are
/// required.
void craft_advance(Craft *craft, const Command *command, const Trajectory *trajectory,
                   Flight *flight);

/// Moves a craft that is aloft on by one `TICK` with no command, as an autopilot would: an
/// aeroplane circles and a multirotor stops. From then on it is an airframe, whatever the model.
void craft_idle(Craft *craft, Flight *flight);

/// Takes it out of the airspace where it is, or keeps it from ever starting.
void craft_lose(Craft *craft);

/// What its navigation reports at the present tick. Only the time is set unless it is aloft.
Telemetry craft_telemetry(const Craft *craft);

/// Its true state at the present tick, or at its exit once it has left. It must have started.
Sample craft_sample(const Craft *craft);

/// Whether it has started and not yet left.
bool craft_aloft(const Craft *craft);

/// Whether it has left the airspace, or been lost.
bool craft_exited(const Craft *craft);
