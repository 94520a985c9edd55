// Whole agents that fly simulated craft in one process. It stands in for their ports, and for a
// ledger that accepts everything.
#pragma once

#include "agent/dispatch.h"
#include "agent/pilot.h"
#include "sim/craft.h"
#include "tests/support/suite.h"

#define MOST_VEHICLES 2

/// One vehicle: its agent, its craft, what befalls it, and what it has said.
struct Port {
    PortOptions options;
    Pilot pilot;
    Craft *craft;
    Telemetry telemetry;
    Command command;
    Flight flight;        // true, but for the shift
    Vec3 shift;           // m by which it has been shoved
    Authority authority;  // unless it is the agent, the craft flies by `stick`
    Command stick;        // the pilot's command
    double clock_error;   // s
    double delay;         // s that the link adds to a round trip
    double lateness;      // s by which the clock has moved on when a plan has been made
    int proposed;         // the serial of a proposal that awaits its verdict, or 0
    Reservation reserved; // its latest proposal
    int course;           // the serial of the latest trajectory that the vehicle was given
    int emergencies;      // proposed so far
    int refusals;         // of offers
    int reports[REPORT_CONTROL + 1]; // by kind
};

typedef struct Sky {
    Port ports[MOST_VEHICLES];
    int count;      // of vehicles
    int tick;       // the next
    double closest; // m between two vehicles so far
} Sky;

bool port_send(Port *port, const Message *message, Error *error)
{
    (void)error;
    const Proposal *proposal = &message->proposal;
    if (message->kind == MESSAGE_REPORT)
        port->reports[message->report.kind]++;
    port->refusals += message->kind == MESSAGE_REFUSAL;
    if (message->kind != MESSAGE_PROPOSAL)
        return true;
    port->emergencies += proposal->emergency;
    port->proposed = proposal->serial;
    trajectory_free(&port->reserved.trajectory);
    port->reserved = reservation_make(port->options.address.vehicle, proposal->serial,
                                      proposal->margin, &proposal->plan.trajectory);
    return true;
}

bool port_fly(Port *port, int serial, double margin, const Trajectory *trajectory, Error *error)
{
    (void)margin, (void)trajectory, (void)error;
    port->course = serial;
    return true;
}

bool port_remember(Port *port, const Bytes *note, Error *error)
{
    (void)port, (void)note, (void)error;
    return true;
}

bool port_recall(const Port *port, Bytes *note)
{
    (void)port, (void)note;
    return false;
}

bool port_is_local(const Port *port)
{
    (void)port;
    return false;
}

double port_round_trip(const Port *port)
{
    return 2 * TICK + port->delay;
}

const PortOptions *port_options(const Port *port)
{
    return &port->options;
}

double port_time(const Port *port)
{
    return port->telemetry.time;
}

double port_clock(const Port *port)
{
    return port->telemetry.time + port->lateness;
}

Telemetry port_telemetry(const Port *port)
{
    return port->telemetry;
}

void port_command(Port *port, const Command *command)
{
    port->command = *command;
}

void port_retire(Port *port)
{
    (void)port;
}

/// Gives an agent a message, and releases it.
static void tell(Port *port, Message message)
{
    Error error;
    ck_assert_msg(pilot_dispatch(&port->pilot, port, &message, &error), "%s", error.message);
    message_free(&message);
}

/// Accepts every proposal, and tells the others.
static void sky_post(Sky *sky)
{
    for (Port *port = sky->ports; port < sky->ports + sky->count; port++) {
        const Reservation *own = &port->reserved;
        if (port->proposed == 0)
            continue;
        port->proposed = 0;
        for (Port *other = sky->ports; other < sky->ports + sky->count; other++) {
            if (other == port)
                continue;
            reservations_free(&other->pilot.picture.reservations);
            Reservation copy =
                reservation_make(own->vehicle, own->serial, own->margin, &own->trajectory);
            tell(other,
                 (Message){MESSAGE_RESERVED, .reserved = {other->pilot.picture.version + 1, copy}});
        }
        tell(port, (Message){MESSAGE_VERDICT, .verdict = {own->serial, true, -1}});
    }
}

/// Adds a vehicle, which takes over the briefing and plans to visit all its targets.
static Port *sky_add(Sky *sky, Briefing briefing, const Truth *truth)
{
    Port *port = &sky->ports[sky->count];
    briefing.index = port->options.address.vehicle = sky->count++;
    port->craft = craft_create(&briefing.vehicle, truth, briefing.seed, briefing.index, TICK);
    Assignment assignment = {.task.arrive_at = NAN};
    for (int target = 0; target < briefing.targets.count; target++)
        ARRAY_PUSH(&assignment.task.errands, errand_for(&briefing.targets, target));
    world_index(&briefing.world);
    tell(port, (Message){MESSAGE_BRIEFING, .briefing = briefing});
    for (const Port *other = sky->ports; other < port; other++)
        ARRAY_PUSH(&port->pilot.picture.reservations,
                   reservation_make(other->reserved.vehicle, 1, other->reserved.margin,
                                    &other->reserved.trajectory));
    tell(port, (Message){MESSAGE_ASSIGNMENT, .assignment = assignment});
    sky_post(sky);
    ck_assert_int_eq(port->pilot.claim.serial, 1);
    tell(port, (Message){.kind = MESSAGE_LAUNCH});
    sky->closest = INFINITY;
    return port;
}

/// Where a vehicle truly is.
static Vec3 whereabouts(const Port *port)
{
    return vec3_add(craft_sample(port->craft).position, port->shift);
}

static void fly_tick(Port *port)
{
    bool stale = port->authority == AUTHORITY_STALE;
    craft_advance(port->craft,
                  port->authority == AUTHORITY_AGENT || stale ? &port->command : &port->stick,
                  &port->reserved.trajectory, &port->flight);
    Telemetry fresh = craft_telemetry(port->craft);
    fresh.position = vec3_add(fresh.position, port->shift);
    port->telemetry = stale ? port->telemetry : fresh;
    port->telemetry.time = fresh.time;
    port->telemetry.authority = port->authority;
    port->telemetry.clock_error = port->clock_error;
    Error error;
    ck_assert_msg(pilot_step(&port->pilot, port, &error), "%s", error.message);
}

/// Flies until a time.
static void sky_fly(Sky *sky, double until)
{
    for (; sky->tick < lround(until / TICK); sky->tick++) {
        for (int i = 0; i < sky->count; i++)
            fly_tick(&sky->ports[i]);
        sky_post(sky);
        if (sky->count > 1)
            sky->closest = least(sky->closest, vec3_distance(whereabouts(&sky->ports[0]),
                                                             whereabouts(&sky->ports[1])));
    }
}

static void sky_free(Sky *sky)
{
    for (Port *port = sky->ports; port < sky->ports + sky->count; port++) {
        pilot_free(&port->pilot);
        craft_destroy(port->craft);
        trajectory_free(&port->reserved.trajectory);
        ARRAY_FREE(&port->flight);
    }
}
