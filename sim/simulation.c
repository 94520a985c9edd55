#include "sim/simulation.h"

#define SAME_TIME 1e-9 // s, so that rounding does not put an incident off by a tick

bool simulation_set_up(Simulation *simulation, Port *port, Setup *setup, Error *error)
{
    Board board = port_board(port);
    if (simulation->fleet.count > 0 || setup->vehicles.count != board.header->census.vehicles)
        return FAIL(error, "expected one setup, with every vehicle of the mission");
    simulation->conductor.board = board;
    simulation->setup = *setup;
    *setup = (Setup){0};

    const Setup *own = &simulation->setup;
    for (int i = 0; i < own->vehicles.count; i++) {
        const Vehicle *vehicle = &own->vehicles.items[i];
        Simulated simulated = {.craft =
                                   craft_create(vehicle, &own->truth, own->seed, i, own->interval),
                               .position = {NAN, NAN, NAN}};
        for (int camera = 0; camera < vehicle->cameras.count; camera++) {
            ARRAY_PUSH(&simulated.imagers, imager_create(&vehicle->cameras.items[camera], i, camera,
                                                         &own->world, &own->truth, own->seed));
            imager_accompany(ARRAY_LAST(&simulated.imagers), &simulation->aloft);
        }
        ARRAY_PUSH(&simulation->fleet, simulated);
    }
    return true;
}

/// The reservation that a vehicle flies until its first command: the oldest that it holds, or NULL.
static const Reservation *oldest_reservation(const ReservationArray *reservations)
{
    const Reservation *oldest = NULL;
    ARRAY_EACH (const Reservation, reservation, reservations)
        if (!oldest || reservation->serial < oldest->serial)
            oldest = reservation;
    return oldest;
}

/// Flies each craft from the last tick to this one, by the reservation that its command names.
static bool advance_crafts(Simulation *simulation, Error *error)
{
    for (int i = 0; i < simulation->fleet.count; i++) {
        Simulated *simulated = &simulation->fleet.items[i];
        Command command;
        bool commanded = conductor_command(&simulation->conductor, i, &command);
        const Reservation *flown =
            commanded ? reservations_find(&simulated->reservations, i, command.serial)
                      : oldest_reservation(&simulated->reservations);
        if (!flown && (commanded || craft_aloft(simulated->craft)) &&
            !craft_exited(simulated->craft))
            return FAIL(error, "vehicle '%s' flies reservation %d, which is not in the ledger",
                        simulation->setup.vehicles.items[i].id, command.serial);
        craft_advance(simulated->craft, &command, flown ? &flown->trajectory : NULL,
                      &simulated->unsent);
        for (int camera = 0; commanded && camera < simulated->imagers.count; camera++)
            imager_command(simulated->imagers.items[camera], &command);
    }
    return true;
}

/// Lets the incidents that are due happen, and tells the coordinator.
static bool befall(Simulation *simulation, Port *port, Error *error)
{
    const IncidentArray *incidents = &simulation->setup.truth.incidents;
    while (simulation->befallen < incidents->count &&
           incidents->items[simulation->befallen].time <= port_time(port) + SAME_TIME) {
        Incident incident = incidents->items[simulation->befallen++];
        if (incident.kind == INCIDENT_LOSE)
            craft_lose(simulation->fleet.items[incident.vehicle].craft);
        if (!port_send(port, &(Message){MESSAGE_INCIDENT, .incident = incident}, error))
            return false;
    }
    return true;
}

/// Whether this tick is the last. Vehicles that hold wait for the incidents that are still to come.
static bool is_over(const Simulation *simulation, double time)
{
    const Truth *truth = &simulation->setup.truth;
    bool awaited = simulation->befallen < truth->incidents.count &&
                   truth->incidents.items[simulation->befallen].time <= truth->duration &&
                   time < truth->duration;
    for (int i = 0; i < simulation->fleet.count && awaited; i++)
        if (!craft_exited(simulation->fleet.items[i].craft))
            return false;
    return conductor_at_end(&simulation->conductor, truth->duration);
}

/// Passes on the frames that a vehicle's cameras have taken since the last tick.
static bool take_frames(Simulation *simulation, int vehicle, const Telemetry *telemetry,
                        Error *error)
{
    const Simulated *simulated = &simulation->fleet.items[vehicle];
    Sample actual = craft_sample(simulated->craft);
    simulation->frames.count = 0;
    for (int camera = 0; camera < simulated->imagers.count; camera++)
        imager_advance(simulated->imagers.items[camera], &actual, telemetry, &simulation->frames);
    ARRAY_EACH (const Frame, frame, &simulation->frames)
        if (!conductor_frame(&simulation->conductor, vehicle, frame, error))
            return false;
    return true;
}

/// Lists the vehicles that are aloft, for each other's cameras.
static void muster(Simulation *simulation)
{
    simulation->aloft.count = 0;
    for (int i = 0; i < simulation->fleet.count; i++) {
        Simulated *simulated = &simulation->fleet.items[i];
        if (!craft_aloft(simulated->craft))
            continue;
        Vec3 before = simulated->position, position = craft_sample(simulated->craft).position;
        ARRAY_PUSH(&simulation->aloft,
                   (Companion){i, position, isnan(before.x) ? position : before});
        simulated->position = position;
    }
}

/// Gives each vehicle what its navigation and its cameras have.
static bool sense(Simulation *simulation, Error *error)
{
    muster(simulation);
    for (int i = 0; i < simulation->fleet.count; i++) {
        Telemetry telemetry = craft_telemetry(simulation->fleet.items[i].craft);
        conductor_telemetry(&simulation->conductor, i, &telemetry);
        if (telemetry.aloft && !take_frames(simulation, i, &telemetry, error))
            return false;
    }
    return true;
}

static bool send_samples(Simulation *simulation, Port *port, Error *error)
{
    for (int i = 0; i < simulation->fleet.count; i++) {
        Flight *unsent = &simulation->fleet.items[i].unsent;
        if (unsent->count > 0 &&
            !port_send(port, &(Message){MESSAGE_SAMPLES, .samples = {i, *unsent}}, error))
            return false;
        unsent->count = 0;
    }
    return true;
}

bool simulation_step(void *state, Port *port, Error *error)
{
    Simulation *simulation = state;
    Conductor *conductor = &simulation->conductor;

    // Bring the world up to this tick, and sense it.
    if (conductor->tick > 0 && !advance_crafts(simulation, error))
        return false;
    if (!befall(simulation, port, error) || !sense(simulation, error))
        return false;

    // The crew takes its turn, and then the coordinator.
    conductor_call_crew(conductor);
    if (conductor_batch_due(conductor) && !send_samples(simulation, port, error))
        return false;
    conductor_call_coordinator(conductor);

    // Go on, or hand over what remains.
    if (!is_over(simulation, port_time(port))) {
        conductor_next_tick(conductor);
        return true;
    }
    if (!send_samples(simulation, port, error))
        return false;
    conductor_finish(conductor);
    return true;
}

void simulation_free(Simulation *simulation)
{
    ARRAY_EACH (Simulated, simulated, &simulation->fleet) {
        craft_destroy(simulated->craft);
        for (int camera = 0; camera < simulated->imagers.count; camera++)
            imager_destroy(simulated->imagers.items[camera]);
        ARRAY_FREE(&simulated->imagers);
        reservations_free(&simulated->reservations);
        ARRAY_FREE(&simulated->unsent);
    }
    ARRAY_FREE(&simulation->fleet);
    ARRAY_FREE(&simulation->aloft);
    ARRAY_FREE(&simulation->frames);
    conductor_free(&simulation->conductor);
    message_free(&(Message){MESSAGE_SETUP, .setup = simulation->setup});
    *simulation = (Simulation){0};
}
