#include "coordinator/gateway/gateway.h"

#include "coordinator/gateway/switchboard.h"
#include "core/base/clock.h"

#include <signal.h>
#include <string.h>

#define GLANCE 5     // ms between looks at the board, which has no descriptor to wait on
#define PARTING 0.1  // s for what is queued to leave
#define FAREWELL 3.0 // s at most, for every host to learn that the mission is over

static bool has_permit(const PermitArray *permits, const char *id)
{
    ARRAY_EACH (const Permit, permit, permits)
        if (permit->privilege == PRIVILEGE_VEHICLE && strcmp(permit->name, id) == 0)
            return true;
    return false;
}

static bool check_vehicle(const Vehicle *vehicle, const Venue *venue, const Gate *gate,
                          Error *error)
{
    if (!venue->listen)
        return FAIL(error, "vehicle '%s' is real, so --listen is needed for it to join",
                    vehicle->id);
    if (venue->pace != 0 && venue->pace != 1)
        return FAIL(error, "vehicle '%s' is real, so --pace can only be 1", vehicle->id);
    return !venue->allowed || has_permit(&gate->permits, vehicle->id) ||
           FAIL(error, "%s: expected a line \"KEY vehicle %s\", as that vehicle is real",
                venue->allowed, vehicle->id);
}

bool gateway_check(const Scenario *scenario, const Venue *venue, Error *error)
{
    // The surest check of an endpoint is to listen on it.
    Gate gate = {0};
    bool fit = venue->listen ? gate_open(&gate, venue, NULL, error)
                             : (!venue->key && !venue->allowed) ||
                                   FAIL(error, "--key and --allow are for use with --listen");
    ARRAY_EACH (const Vehicle, vehicle, &scenario->vehicles)
        fit = fit && (!vehicle->real || check_vehicle(vehicle, venue, &gate, error));
    gate_close(&gate);
    return fit;
}

static void announce(Switchboard *switchboard, const char *endpoint)
{
    int real = 0;
    ARRAY_EACH (const Vehicle, vehicle, &switchboard->scenario->vehicles)
        real += vehicle->real;
    crier_say(&switchboard->news, "listening on %s for %d real vehicle%s", endpoint, real,
              real == 1 ? "" : "s");
}

static void work(Switchboard *switchboard)
{
    gate_wait(&switchboard->gate, GLANCE);
    switchboard_step(switchboard, clock_steady());
}

static bool owes_farewell(const Switchboard *switchboard)
{
    for (int vehicle = 0; vehicle < switchboard->scenario->vehicles.count; vehicle++)
        if (switchboard->seats[vehicle].caller.route.size > 0 && !switchboard->seats[vehicle].told)
            return switchboard->board.header->lockstep.over;
    return false;
}

bool gateway_serve(const Scenario *scenario, const Venue *venue, Error *error)
{
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTERM);
    sigprocmask(SIG_BLOCK, &stop, NULL);
    signal(SIGPIPE, SIG_IGN);

    Switchboard switchboard;
    bool opened = switchboard_open(&switchboard, scenario, venue, stderr, error);
    if (opened) {
        announce(&switchboard, venue->listen);
        while (sigtimedwait(&stop, NULL, &(struct timespec){0}) != SIGTERM)
            work(&switchboard);
        double stopped = clock_steady();
        while (clock_steady() - stopped < (owes_farewell(&switchboard) ? FAREWELL : PARTING))
            work(&switchboard);
    }
    switchboard_close(&switchboard);
    return opened;
}
