// The board: the shared memory of one mission. It is a memfd, so it has no name and goes with the
// last process that holds it. It is sparse: only the pages that are used cost memory.
#pragma once

#include "proto/address.h"
#include "proto/link/radio.h"
#include "proto/message.h"
#include "proto/shared/bell.h"
#include "proto/shared/desk.h"
#include "proto/shared/ring.h"
#include "proto/shared/slot.h"

#include <sys/types.h>

/// Keeps what different processes write on different cache lines.
#define CACHE_LINE 64

/// The state of the lockstep. A bell only wakes: who is due, and who is done, is in the counts of
/// turns, so a process may die at any point.
typedef struct Lockstep {
    Bell crew;              // to the agents and perception: a tick starts, or the flight ends
    Bell simulator;         // to the simulator: a turn may be complete
    Word turn;              // how many turns the crew has been given
    Word audience;          // how many the coordinator has
    _Atomic int busy;       // about how many of the crew have yet to end this turn
    _Atomic bool posted;    // a packet waits that the coordinator should be woken for
    _Atomic bool congested; // a control message has yet to leave, so later bulletins must be kept
    _Atomic double time;    // s, of the tick
    _Atomic double end; // s, when the coordinator wants the flight to end; infinite until it says
    _Atomic bool over;  // the flight has ended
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
    Word findings_due;    // the same for LANE_FINDINGS
    Word frames_past;     // the position after the frames of earlier ticks
    bool real;            // its processes are on another computer
    bool radio;           // its packets go by the simulated radio
    Impairment impairment;              // of that radio, in this tick
    _Alignas(CACHE_LINE) Desk desks[2]; // of its agent and its perception
    RingMarks briefings[2];             // likewise
    RingMarks notes;
    Word note; // one more than the position of the agent's latest note, or 0
} Berth;

/// The start of the memory. The rings' words follow it.
typedef struct BoardHeader {
    uint64_t size; // bytes, in all
    Census census;
    Lockstep lockstep;
    Desk coordinator, simulator;
    bool aboard;  // it is on a real vehicle: packets go over a network, and no turn is waited for
    bool resumed; // an earlier `skein run` launched the mission
    pid_t supervisor;      // SIGCHLD makes it look at the desks; 0 if there is none
    uint64_t seed;         // of the simulated radio
    double pace;           // simulated seconds to one of the clock; 0 for as fast as it goes
    _Atomic double epoch;  // s on the steady clock at mission time zero, if it has a pace; or 0
    _Atomic bool launched; // the turns have begun
    _Atomic bool stopped;  // the processes are to exit
    Word lives;            // the number for the next end of a channel
    RingMarks simulator_lanes[2]; // down and up
    RingMarks requests, replies;  // between operators and the coordinator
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

/// The ring from the coordinator to the processes whose link cannot fail.
Ring board_bulletins(Board board);

/// The ring from the simulator to a vehicle's perception.
Ring board_frames(Board board, int vehicle);

/// The ring from a vehicle's perception to the others'.
Ring board_sightings(Board board, int vehicle);

/// The desk of a process.
Desk *board_desk(Board board, Address address);

/// The ring whose only record is the briefing of an agent or a perception process.
Ring board_briefing(Board board, Address address);

/// The ring of an agent's notes to itself.
Ring board_notes(Board board, int vehicle);

/// The simulator's lane to the coordinator if `up`, and otherwise the one back.
Ring board_simulator_lane(Board board, bool up);

/// One of a vehicle's lanes.
Ring board_lane(Board board, Lane lane, int vehicle);

/// The ring from the gateway to the coordinator. Each record is a ticket of 8 bytes, and then an
/// operator's message.
Ring board_requests(Board board);

/// The ring back. Each record is the ticket of a request, and then the answer.
Ring board_replies(Board board);
