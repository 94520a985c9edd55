// A port: all that an agent, a perception process or the simulator has of the other processes. It
// hides whether a message travels through shared memory, a simulated radio or a network.
//
// Before the launch a program answers messages as they come. After it, it takes one turn in every
// tick, in which it sees that tick's telemetry and frames and whatever was sent in earlier ticks.
#pragma once

#include "core/fleet/telemetry.h"
#include "proto/address.h"
#include "proto/message.h"
#include "proto/shared/board.h"

typedef struct Port Port;

/// Where the others are. Its parent passes it on the command line.
typedef struct PortOptions {
    Address address;      // of this process
    int memory;           // the descriptor of the shared memory; the port takes it over
    const char *id;       // of the vehicle, for a detector to know it by
    const char *detector; // the endpoint of perception's outside detector, or NULL
} PortOptions;

/// What a program does with its messages and its turns. A failure of either ends the program.
typedef struct Service {
    void *state; // passed to both functions
    /// Handles any message but Stop. It is released afterwards, apart from the parts taken.
    bool (*dispatch)(void *state, Port *port, Message *message, Error *error);
    /// Takes the turn, once every message that is due has been dispatched.
    bool (*step)(void *state, Port *port, Error *error);
    /// Called in flight when this process or the coordinator has restarted, or the link has been
    /// given up and made again: what was on its way here is lost. A restarted process has had its
    /// briefing and the launch again by then. May be NULL.
    bool (*greet)(void *state, Port *port, Error *error);
} Service;

/// Maps the shared memory. Returns NULL on failure.
Port *port_open(const PortOptions *options, Error *error);

/// Releases it, or does nothing for NULL.
void port_close(Port *port);

/// The options that it was opened with. It borrows their text.
const PortOptions *port_options(const Port *port);

/// Runs a program from its briefing until it is told to stop. Control
/// messages and bulletins arrive in the order in which the coordinator sent them. An agent's
/// findings follow; or perception's frames, and then the others' sightings, by vehicle.
bool port_serve(Port *port, const Service *service, Error *error);

/// Sends a message to the coordinator.
bool port_send(Port *port, const Message *message, Error *error);

/// Publishes sightings, which the other perception processes receive in the next tick.
bool port_publish(Port *port, const Message *message, Error *error);

/// Passes a message from perception to its own agent, which gets it in the next tick whatever the
/// radio does.
bool port_pass(Port *port, const Message *message, Error *error);

/// Whether the message being dispatched was passed by the vehicle's own perception.
bool port_is_local(const Port *port);

/// Gives the vehicle a trajectory that the agent's commands may name from now on.
bool port_fly(Port *port, int serial, double margin, const Trajectory *trajectory, Error *error);

/// Replaces the agent's note to itself, which outlasts its process. It is kept whole or not at all.
bool port_remember(Port *port, const Bytes *note, Error *error);

/// Reads the latest note. False if there is none.
bool port_recall(const Port *port, Bytes *note);

/// The seconds that an answer from the coordinator should be allowed, as the link has been lately.
/// It grows while nothing is heard.
double port_round_trip(const Port *port);

/// The time of the present turn in seconds; zero before the launch.
double port_time(const Port *port);

/// The time of the latest tick, in seconds. On board, the ticks go on during a long turn.
double port_clock(const Port *port);

/// The vehicle's telemetry for the present turn.
Telemetry port_telemetry(const Port *port);

/// Sets the agent's command, which stands until the next one.
void port_command(Port *port, const Command *command);

/// Makes this turn the last of an agent or a perception process. Nothing more is dispatched.
void port_retire(Port *port);

/// The shared memory, which the simulator needs in order to conduct the others.
Board port_board(const Port *port);
