#include "coordinator/process/supervisor.h"

#include "core/base/clock.h"
#include "proto/program.h"

#include <unistd.h>

#define MOST_RELAPSES 5   // unscripted deaths in a row, after which a process is given up
#define RECOVERY 30.0     // s of flight that a process must last for its deaths not to be in a row
#define GATEWAY_GRACE 5.0 // s for the gateway to send what is on its way

typedef enum Office {
    OFFICE_CREW, // an agent or perception
    OFFICE_SIMULATOR,
    OFFICE_COORDINATOR,
    OFFICE_GATEWAY,
} Office;

/// What the supervisor knows of a child.
typedef struct Charge {
    Office office;
    Desk *desk;   // NULL for the gateway
    int relapses; // unscripted deaths in a row
    double died;  // s of flight, the last time
} Charge;

typedef struct Supervisor {
    Board board;
    Children children;
    ARRAY(Charge) charges; // one for each child
    bool finished;         // the coordinator has exited
    int status;            // its exit status
} Supervisor;

/// Writes what the processes must know before they start.
static void lay_out(Board board, const Scenario *scenario, const Venue *venue)
{
    BoardHeader *header = board.header;
    header->supervisor = getpid();
    header->seed = scenario->seed;
    header->pace = venue->pace;
    for (int i = 0; i < scenario->vehicles.count; i++) {
        Berth *berth = &header->berths[i];
        berth->real = scenario->vehicles.items[i].real;
        if (berth->real)
            header->pace = 1;
        ARRAY_EACH (const Outage, outage, &scenario->truth.outages)
            berth->radio |= !berth->real && (outage->vehicle < 0 || outage->vehicle == i);
    }

    if (venue->launched > 0) {
        header->epoch = clock_steady() - (clock_unix() - venue->launched);
        header->resumed = true;
        header->launched = true;
    }
}

static void appoint(Supervisor *supervisor, Office office, Desk *desk)
{
    if (desk)
        desk->presence = PRESENCE_RUNNING;
    ARRAY_PUSH(&supervisor->charges, (Charge){.office = office, .desk = desk});
}

static bool start_program(Supervisor *supervisor, const Scenario *scenario, Address address,
                          Error *error)
{
    const Vehicle *vehicle = &scenario->vehicles.items[address.vehicle];
    PortOptions options = {.address = address,
                           .memory = supervisor->board.descriptor,
                           .id = vehicle->id,
                           .detector = address.role == ROLE_PERCEPTION ? vehicle->detector : NULL};
    appoint(supervisor, address.role == ROLE_SIMULATOR ? OFFICE_SIMULATOR : OFFICE_CREW,
            board_desk(supervisor->board, address));
    return children_listen(&supervisor->children, 0, error) &&
           program_start(&supervisor->children, &options, error);
}

static bool start_all(Supervisor *supervisor, const Scenario *scenario, const Venue *venue,
                      Staff staff, Error *error)
{
    if (!start_program(supervisor, scenario, (Address){ROLE_SIMULATOR, 0}, error))
        return false;
    for (int i = 0; i < scenario->vehicles.count && !supervisor->board.header->resumed; i++) {
        const Vehicle *vehicle = &scenario->vehicles.items[i];
        if (vehicle->real)
            continue;
        if (!start_program(supervisor, scenario, (Address){ROLE_AGENT, i}, error) ||
            (vehicle->cameras.count > 0 &&
             !start_program(supervisor, scenario, (Address){ROLE_PERCEPTION, i}, error)))
            return false;
    }

    // The coordinator is last, so that it finds every desk taken.
    if (venue->listen) {
        appoint(supervisor, OFFICE_GATEWAY, NULL);
        if (!children_fork(&supervisor->children, "the gateway", staff.gateway, error))
            return false;
    }
    appoint(supervisor, OFFICE_COORDINATOR, &supervisor->board.header->coordinator);
    return children_fork(&supervisor->children, "the coordinator", staff.coordinator, error);
}

/// Fails unless a process that has been killed may be started again.
static bool check_curable(const BoardHeader *header, Charge *charge, const Demise *demise,
                          Error *error)
{
    const char *reason = demise->reason.message;
    if (demise->signal == 0 || charge->office == OFFICE_SIMULATOR || header->stopped)
        return FAIL(error, "%s", reason);
    if (!header->launched || (header->resumed && !header->simulator.launched))
        return FAIL(error, "%s before the launch", reason);
    if (charge->desk && charge->desk->presence == PRESENCE_DOOMED)
        return true;

    double now = header->lockstep.time;
    charge->relapses = now - charge->died < RECOVERY ? charge->relapses + 1 : 1;
    charge->died = now;
    return charge->relapses < MOST_RELAPSES ||
           FAIL(error, "%s, and has died %d times in a row", reason, charge->relapses);
}

static bool on_demise(Supervisor *supervisor, const Demise *demise, Error *error)
{
    BoardHeader *header = supervisor->board.header;
    Charge *charge = &supervisor->charges.items[demise->child];
    if (charge->office == OFFICE_COORDINATOR && demise->signal == 0) {
        supervisor->finished = true;
        supervisor->status = demise->status;
        return true;
    }

    // A process that has done its work may exit, or be killed.
    bool clean = header->stopped && demise->signal == 0 && demise->status == 0;
    bool spent = charge->office == OFFICE_CREW && demise->signal == SIGKILL &&
                 (header->lockstep.over || charge->desk->presence == PRESENCE_RETIRED);
    if (!clean && !spent && !check_curable(header, charge, demise, error))
        return false;
    if (!charge->desk)
        return clean || children_restart(&supervisor->children, demise->child, error);

    // The dead process's turn is not coming, so those who are still at theirs must each ring.
    charge->desk->presence = clean || spent ? PRESENCE_NONE : PRESENCE_DEAD;
    header->lockstep.busy = 0;
    bell_ring(&header->lockstep.simulator);
    bell_ring(&header->simulator.bell);
    bell_ring(&header->coordinator.bell);
    return true;
}

/// Does what the simulator has asked for. Once the flight is over, it asks for nothing more.
static bool serve_desks(Supervisor *supervisor, Error *error)
{
    BoardHeader *header = supervisor->board.header;
    for (int child = 0; child < supervisor->charges.count; child++) {
        const Charge *charge = &supervisor->charges.items[child];
        bool over = header->lockstep.over;
        Presence presence = charge->desk ? charge->desk->presence : PRESENCE_NONE;
        bool stranded = over && (presence == PRESENCE_DEAD || presence == PRESENCE_RESTING);
        if (presence == PRESENCE_DOOMED) {
            children_signal(&supervisor->children, child, SIGKILL);
        } else if (stranded && charge->office == OFFICE_CREW) {
            charge->desk->presence = PRESENCE_NONE;
            bell_ring(&header->coordinator.bell);
        } else if (stranded || presence == PRESENCE_WANTED) {
            charge->desk->presence = PRESENCE_RUNNING;
            if (!children_restart(&supervisor->children, child, error))
                return false;
        }
    }
    return true;
}

static bool watch(Supervisor *supervisor, Error *error)
{
    for (int patience = 0; !supervisor->finished; patience = -1) {
        if (!children_listen(&supervisor->children, patience, error))
            return false;
        for (Demise demise; children_reap(&supervisor->children, &demise);)
            if (!on_demise(supervisor, &demise, error))
                return false;
        if (!supervisor->finished && !serve_desks(supervisor, error))
            return false;
    }
    return true;
}

/// Asks the gateway to finish, and gives it a while.
static void dismiss_gateway(Supervisor *supervisor)
{
    Children *children = &supervisor->children;
    double deadline = clock_steady() + GATEWAY_GRACE;
    for (int child = 0; child < children->all.count; child++) {
        if (supervisor->charges.items[child].office != OFFICE_GATEWAY)
            continue;
        children_signal(children, child, SIGTERM);
        while (children->all.items[child].id != 0 && clock_steady() < deadline &&
               children_listen(children, (int)(TICK * 1000), NULL))
            for (Demise demise; children_reap(children, &demise);)
                continue;
    }
}

bool supervisor_run(const Scenario *scenario, Venue *venue, Staff staff, Closure *closure,
                    Error *error)
{
    // The coordinator counts the targets, once it has cut the searches into strips.
    *closure = (Closure){0};
    if (!board_create((Census){scenario->vehicles.count, -1}, &venue->board, error))
        return false;
    lay_out(venue->board, scenario, venue);

    Supervisor supervisor = {.board = venue->board};
    children_open(&supervisor.children);
    bool finished =
        start_all(&supervisor, scenario, venue, staff, error) && watch(&supervisor, error);
    if (finished)
        dismiss_gateway(&supervisor);

    // A signal that comes once the results are written has nothing left to stop.
    int interruption = children_close(&supervisor.children);
    *closure = (Closure){supervisor.status, finished ? 0 : interruption};
    ARRAY_FREE(&supervisor.charges);
    board_close(&venue->board);
    return finished;
}
