// The board: the shared memory of one mission. It is a memfd, so it has no name and goes with the
// last process that holds it. It is sparse: only the pages that are used cost memory.
#pragma once

#include "proto/address.h"
#include "proto/message.h"
#include "proto/shared/bell.h"
#include "proto/shared/ring.h"
#include "proto/shared/slot.h"

/// Keeps what different processes write on different cache lines.
#define CACHE_LINE 64

/// The state of the lockstep. Each bell hands the turn to those who wait on it.
typedef struct Lockstep {
    Bell crew;          // to the agents and perception processes: a tick starts, or the flight ends
    Bell simulator;     // to the simulator: a turn is complete
    Bell coordinator;   // to the coordinator: its turn starts
    _Atomic int active; // processes that take turns and have not retired
    _Atomic int busy;   // those among them that have yet to end this turn
    Word posted;        // control messages sent to the coordinator
    Word collected;     // those that it has dealt with
    _Atomic double time; // s, of the tick
    _Atomic double end;  // s, when the coordinator wants the flight to end; infinite until it says
    _Atomic bool over;   // the flight has ended
} Lockstep;

/// The rings that each vehicle has, besides those of its cameras.
typedef enum Lane {
    LANE_AGENT_UP,      // packets from its agent to the coordinator
    LANE_AGENT_DOWN,    // packets from the coordinator to its agent
    LANE_PERCEPTION_UP, // the same for its perception
    LANE_PERCEPTION_DOWN,
    LANE_COURSE,   // Reserved messages from its agent: what the vehicle is to fly
    LANE_FINDINGS, // messages from its perception to its agent
    LANE_COUNT,
} Lane;

/// What belongs to one vehicle.
typedef struct Berth {
    _Alignas(CACHE_LINE) Slot telemetry; // written by the simulator
    _Alignas(CACHE_LINE) Slot command;   // written by the agent
    _Alignas(CACHE_LINE) RingMarks frames;
    RingMarks sightings;
    RingMarks lanes[LANE_COUNT];
    Slot remark;          // text from a real vehicle: why its agent is not in control
    _Atomic double heard; // s on the steady clock, when the gateway last heard a real vehicle; or 0
    Word sightings_due;   // the position after the sightings of earlier ticks
    Word mail[2];         // control messages sent to its agent, and to its perception
} Berth;

/// The start of the memory. The rings' words follow it.
typedef struct BoardHeader {
    uint64_t size; // bytes, in all
    Census census;
    Lockstep lockstep;
    bool
        aboard; // it is on a real vehicle: the packets go over a network, and no turn is waited for
    _Atomic double
        epoch; // s on the steady clock at mission time zero, if it keeps to the clock; or 0
    RingMarks requests, replies; // between operators and the coordinator
    RingMarks bulletins;
    Berth berths[]; // one for each vehicle
} BoardHeader;

/// One process's mapping. Zeroed, it is closed.
typedef struct Board {
    BoardHeader *header;
    int descriptor;
} Board;

/// Creates the memory, with a descriptor that is closed on exec.
bool board_create(Census census, Board *board, Error *error);

/// Maps the memory behind a descriptor, and takes the descriptor over if that works.
bool board_attach(int descriptor, Board *board, Error *error);

/// Unmaps and closes it.
void board_close(Board *board);

/// The ring from the coordinator to the agents and the simulator.
Ring board_bulletins(Board board);

/// The ring from the simulator to a vehicle's perception.
Ring board_frames(Board board, int vehicle);

/// The ring from a vehicle's perception to the others'.
Ring board_sightings(Board board, int vehicle);

/// The count of control messages sent to an agent or a perception process.
Word *board_mail(Board board, Address address);

/// One of a vehicle's lanes.
Ring board_lane(Board board, Lane lane, int vehicle);

/// The ring from the gateway to the coordinator. Each record is a ticket of 8 bytes, and then an
/// operator's message.
Ring board_requests(Board board);

/// The ring back. Each record is the ticket of a request, and then the answer.
Ring board_replies(Board board);
