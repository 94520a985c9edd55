// The muster: which vehicles are to join each tracking task, and when they must set out and leave.
//
// It changes nothing. It is worked out afresh as the mission goes on, and only the calls that are
// due are acted on, so a vehicle keeps to its other work for as long as it can.
#pragma once

#include "coordinator/mission/watch/vigil.h"

/// A vehicle that is to join a task.
typedef struct Call {
    int watch;     // index
    int vehicle;   // index; -1 if a place in the team cannot be filled
    double need;   // s, from when the place is empty
    double time;   // s, when it is to set out
    double arrive; // s, when it should be there
    double leave;  // s, when it must go
} Call;

typedef ARRAY(Call) CallArray;

/// The calls that would keep every team whole, as things stand. The task that starts first has the
/// first choice. The caller releases them.
CallArray muster_calls(const Mission *mission, const VigilArray *vigils);

/// When a vehicle must leave a task: at its end, or in time for the vehicle's own end or endurance.
double muster_leave(const Mission *mission, const Vigil *vigil, int vehicle);

/// When a vehicle that stays to the end of a task should then be at its own end; 0 if it has none.
double muster_homecoming(const Mission *mission, const Vigil *vigil, int vehicle);

/// Where a vehicle's plan has it at a time; its start if it has no plan.
Vec3 muster_position(const Mission *mission, int vehicle, double time);
