// A desk: how one process of a mission stands, as the process, the simulator and the supervisor
// tell each other. It outlasts the process.
#pragma once

#include "proto/shared/bell.h"
#include "proto/shared/word.h"

/// Each says who sets it.
typedef enum Presence {
    PRESENCE_NONE,    // there is no such process here, or it has exited for good
    PRESENCE_RUNNING, // the supervisor, as it starts the process
    PRESENCE_RETIRED, // the process: it takes no more turns
    PRESENCE_DOOMED,  // the simulator: the supervisor is to kill it
    PRESENCE_DEAD,    // the supervisor, once it has reaped it
    PRESENCE_RESTING, // the simulator, which has set the time of the restart
    PRESENCE_WANTED,  // the simulator: the supervisor is to start it again
} Presence;

typedef struct Desk {
    _Atomic Presence presence;
    Bell bell;             // wakes it when it is not one of the crew in flight
    Word done;             // the latest turn that it has ended
    _Atomic bool briefed;  // its briefing is kept on the board
    _Atomic bool launched; // it has had the launch, in this life or an earlier one
    Word landed; // once the flight is over, one more than the length of its stream by radio; or 0
} Desk;
