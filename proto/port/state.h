// What is in a port, for the files that make it up.
#pragma once

#include "proto/link/earshot.h"
#include "proto/link/tether.h"
#include "proto/port.h"

struct Port {
    PortOptions options;
    Board board;
    Desk *desk;
    Berth *berth; // of its vehicle; NULL for the simulator
    Tether tether;
    Earshot earshot;     // for perception
    Bytes letter;        // the message from the coordinator that is being received
    Bytes incoming;      // the record being read from a ring
    Bytes outgoing;      // the record being written to one
    uint64_t bulletins;  // cursor
    uint64_t frames;     // cursor
    uint64_t findings;   // cursor
    double time;         // s, of the present turn
    Telemetry telemetry; // for the present turn
    bool local;          // the message being dispatched is a finding
    bool retired, stopped;
};

/// Whether its program has had the launch.
static inline bool port_is_launched(const Port *port)
{
    return port->tether.channel.maturity == MATURITY_LAUNCHED;
}
