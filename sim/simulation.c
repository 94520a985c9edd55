#include "sim/simulation.h"

#define SAME_TIME 1e-9 // s, so that rounding does not put an incident off by a tick
#define COMMAND_LIFE (3 * TICKS_PER_SECOND) // ticks for which an autopilot holds a command
#define LAST_WORDS 60.0 // s that a flight may go on with no vehicle, for reports to come in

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
        if (vehicle->real || board.header->resumed)
            craft_lose(simulated.craft);
        for (int camera = 0; camera < vehicle->cameras.count; camera++) {
            ARRAY_PUSH(&simulated.imagers, imager_create(&vehicle->cameras.items[camera], i, camera,
                                                         &own->world, &own->truth, own->seed));
            imager_accompany(ARRAY_LAST(&simulated.imagers), &simulation->aloft);
        }
        ARRAY_PUSH(&simulation->fleet, simulated);
    }
    return true;
}

/// Takes in the courses that a vehicle's agent has given since the last tick.
static bool read_courses(Simulation *simulation, int vehicle, Error *error)
{
    Simulated *simulated = &simulation->fleet.items[vehicle];
    Board board = simulation->conductor.board;
    while (ring_take(board_lane(board, LANE_COURSE, vehicle), &simulated->cursor,
                     &simulation->record)) {
        Message message;
        if (!message_decode(&simulation->record, board.header->census, &message, error))
            return FAIL_WITHIN(error, "the course of '%s'",
                               simulation->setup.vehicles.items[vehicle].id);
        reservations_remove(&simulated->courses, vehicle, message.reserved.reservation.serial);
        ARRAY_PUSH(&simulated->courses, message.reserved.reservation);
    }
    return true;
}

/// The course with a serial, or else the newest; NULL if there is none. Drops those that are older.
static const Reservation *choose_course(ReservationArray *courses, int vehicle, int serial)
{
    if (!reservations_find(courses, vehicle, serial)) {
        serial = 0;
        ARRAY_EACH (const Reservation, course, courses)
            serial = course->serial > serial ? course->serial : serial;
    }
    for (int i = courses->count - 1; i >= 0; i--)
        if (courses->items[i].serial < serial)
            reservations_remove(courses, vehicle, courses->items[i].serial);
    return reservations_find(courses, vehicle, serial);
}

/// Flies a craft from the last tick to this one, under its agent's latest command while that lasts.
static void advance_craft(Simulation *simulation, int vehicle)
{
    Simulated *simulated = &simulation->fleet.items[vehicle];
    uint64_t commands = conductor_command_count(&simulation->conductor, vehicle);
    simulated->unrenewed = commands == simulated->commands ? simulated->unrenewed + 1 : 0;
    simulated->commands = commands;

    Command command;
    bool commanded = conductor_command(&simulation->conductor, vehicle, &command);
    const Reservation *course = choose_course(&simulated->courses, vehicle, command.serial);
    if (craft_aloft(simulated->craft) && simulated->unrenewed >= COMMAND_LIFE)
        craft_idle(simulated->craft, &simulated->unsent);
    else
        craft_advance(simulated->craft, &command, course ? &course->trajectory : NULL,
                      &simulated->unsent);
    for (int camera = 0; commanded && camera < simulated->imagers.count; camera++)
        imager_command(simulated->imagers.items[camera], &command);
}

static bool advance_crafts(Simulation *simulation, Error *error)
{
    for (int i = 0; i < simulation->fleet.count; i++) {
        if (simulation->setup.vehicles.items[i].real)
            continue;
        if (!read_courses(simulation, i, error))
            return false;
        advance_craft(simulation, i);
    }
    return true;
}

/// Takes up a flight that an earlier run launched. Its simulated vehicles went with that run.
static void resume(Simulation *simulation, const Port *port)
{
    conductor_resume(&simulation->conductor);
    for (int i = 0; i < simulation->fleet.count; i++)
        if (!simulation->setup.vehicles.items[i].real)
            ARRAY_PUSH(&simulation->news,
                       (Incident){INCIDENT_LOSE, port_time(port), i, .target = -1});
}

/// Lets the incidents that are due happen, and tells the coordinator.
static bool befall(Simulation *simulation, Port *port, Error *error)
{
    const IncidentArray *incidents = &simulation->setup.truth.incidents;
    bool resumed = simulation->conductor.board.header->resumed;
    while (simulation->befallen < incidents->count &&
           incidents->items[simulation->befallen].time <= port_time(port) + SAME_TIME) {
        Incident incident = incidents->items[simulation->befallen++];
        if (incident.kind == INCIDENT_LOSE)
            craft_lose(simulation->fleet.items[incident.vehicle].craft);
        if (incident.kind == INCIDENT_KILL && !(resumed && incident.time < port_time(port) - TICK))
            conductor_kill(&simulation->conductor, incident);
        if (incident.kind == INCIDENT_ADD_TARGET || (incident.kind == INCIDENT_LOSE && !resumed))
            ARRAY_PUSH(&simulation->news, incident);
    }

    conductor_tend(&simulation->conductor, &simulation->news);
    ARRAY_EACH (const Incident, incident, &simulation->news)
        if (!port_send(port, &(Message){MESSAGE_INCIDENT, .incident = *incident}, error))
            return false;
    simulation->news.count = 0;
    return true;
}

/// Sets each simulated radio for this tick.
static void tune_radios(const Simulation *simulation, double time)
{
    for (int i = 0; i < simulation->fleet.count; i++) {
        Berth *berth = &simulation->conductor.board.header->berths[i];
        if (berth->radio)
            berth->impairment = impairment_at(&simulation->setup.truth.outages, i, time);
    }
}

/// Whether every vehicle has been gone for longer than its last reports can take.
static bool is_deserted(Simulation *simulation, double time)
{
    bool awaited = false;
    for (int i = 0; i < simulation->fleet.count && !awaited; i++)
        awaited = simulation->setup.vehicles.items[i].real ||
                  !craft_exited(simulation->fleet.items[i].craft);
    ARRAY_EACH (const Outage, outage, &simulation->setup.truth.outages)
        awaited |= outage->since <= time && time < outage->until && isfinite(outage->until);
    if (awaited)
        simulation->deserted = time;
    return time > simulation->deserted + LAST_WORDS;
}

/// Whether this tick is the last. Vehicles that hold wait for the incidents that are still to come.
static bool is_over(Simulation *simulation, double time)
{
    if (is_deserted(simulation, time))
        return true;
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
        if (simulation->setup.vehicles.items[i].real)
            continue;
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
    if (conductor->tick == 0 && conductor->board.header->resumed)
        resume(simulation, port);
    if (conductor->tick > 0 && !advance_crafts(simulation, error))
        return false;
    tune_radios(simulation, port_time(port));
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
        reservations_free(&simulated->courses);
        ARRAY_FREE(&simulated->unsent);
    }
    ARRAY_FREE(&simulation->fleet);
    ARRAY_FREE(&simulation->news);
    ARRAY_FREE(&simulation->record);
    ARRAY_FREE(&simulation->aloft);
    ARRAY_FREE(&simulation->frames);
    conductor_free(&simulation->conductor);
    message_free(&(Message){MESSAGE_SETUP, .setup = simulation->setup});
    *simulation = (Simulation){0};
}
