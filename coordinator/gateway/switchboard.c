#include "coordinator/gateway/switchboard.h"

#include "coordinator/gateway/reception.h"
#include "proto/network/ferry.h"

#include <string.h>

#define BATCH 256 // messages taken in a step, so that a flood does not stop what goes out

static Ring down_lane(const Switchboard *switchboard, int vehicle, bool perception)
{
    return board_lane(switchboard->board, perception ? LANE_PERCEPTION_DOWN : LANE_AGENT_DOWN,
                      vehicle);
}

bool switchboard_open(Switchboard *switchboard, const Scenario *scenario, const Venue *venue,
                      FILE *log, Error *error)
{
    *switchboard = (Switchboard){
        .scenario = scenario, .board = venue->board, .news = {.file = log, .name = "skein"}};
    if (!gate_open(&switchboard->gate, venue, log, error))
        return false;
    switchboard->charter = charter_open(venue);
    switchboard->usages =
        memory_allocate((size_t)switchboard->gate.permits.count + 1, sizeof(Usage));
    switchboard->seats = memory_allocate((size_t)scenario->vehicles.count, sizeof(Seat));

    // What an earlier gateway left is stale, and its tickets must not be given out again.
    switchboard->replies = ring_head(board_replies(venue->board));
    switchboard->tickets = ring_head(board_requests(venue->board));
    for (int vehicle = 0; vehicle < scenario->vehicles.count; vehicle++) {
        Seat *seat = &switchboard->seats[vehicle];
        seat->sightings = ring_head(board_sightings(venue->board, vehicle));
        for (int perception = 0; perception < 2; perception++)
            seat->down[perception] = ring_head(down_lane(switchboard, vehicle, perception));
    }
    return true;
}

void switchboard_close(Switchboard *switchboard)
{
    gate_close(&switchboard->gate);
    charter_close(&switchboard->charter, switchboard->board.header->lockstep.over);
    free(switchboard->seats);
    free(switchboard->usages);
    ARRAY_FREE(&switchboard->record);
}

bool switchboard_is_live(const Switchboard *switchboard, int vehicle)
{
    const Seat *seat = &switchboard->seats[vehicle];
    return seat->caller.route.size > 0 && switchboard->now - seat->heard < SEAT_TENURE;
}

/// Nothing is queued for a silent host: the channel sends again what is still wanted.
static void send_to_host(Switchboard *switchboard, int vehicle, const Telegram *telegram)
{
    if (switchboard_is_live(switchboard, vehicle))
        gate_send(&switchboard->gate, &switchboard->seats[vehicle].caller.route, telegram);
}

static void carry_packets(Switchboard *switchboard, int vehicle)
{
    for (int perception = 0; perception < 2; perception++)
        while (ring_take(down_lane(switchboard, vehicle, perception),
                         &switchboard->seats[vehicle].down[perception], &switchboard->record))
            send_to_host(switchboard, vehicle,
                         &(Telegram){TELEGRAM_PACKET, .perception = perception,
                                     .payload = switchboard->record});
}

/// Passes a vehicle's sightings to every other real one that has a perception.
static void carry_sightings(Switchboard *switchboard, int vehicle)
{
    const VehicleArray *vehicles = &switchboard->scenario->vehicles;
    while (ferry_next(board_sightings(switchboard->board, vehicle),
                      &switchboard->seats[vehicle].sightings, &switchboard->record))
        for (int other = 0; other < vehicles->count; other++)
            if (other != vehicle && vehicles->items[other].cameras.count > 0)
                send_to_host(switchboard, other,
                             &(Telegram){TELEGRAM_SIGHTINGS, .vehicle = vehicle,
                                         .payload = switchboard->record});
}

static void carry_answers(Switchboard *switchboard)
{
    const Bytes *record = &switchboard->record;
    while (
        ring_take(board_replies(switchboard->board), &switchboard->replies, &switchboard->record)) {
        uint64_t ticket;
        if (record->count < (int)sizeof ticket)
            continue;
        memcpy(&ticket, record->items, sizeof ticket);
        Docket *docket = &switchboard->dockets[ticket % OPEN_REQUESTS];
        Bytes answer = {record->items + sizeof ticket, record->count - (int)sizeof ticket, 0};
        if (ticket != 0 && docket->ticket == ticket)
            gate_send(&switchboard->gate, &docket->route,
                      &(Telegram){TELEGRAM_ANSWER, .payload = answer});
    }
}

static void note_silence(Switchboard *switchboard, int vehicle)
{
    Seat *seat = &switchboard->seats[vehicle];
    bool missed = seat->caller.route.size > 0 && !switchboard_is_live(switchboard, vehicle);
    if (missed != seat->missed && !seat->told)
        crier_say(&switchboard->news, "vehicle '%s' %s",
                  switchboard->scenario->vehicles.items[vehicle].id,
                  missed ? "has fallen silent" : "is heard again");
    seat->missed = missed;
}

void switchboard_step(Switchboard *switchboard, double now)
{
    switchboard->now = now;
    Caller caller;
    for (int i = 0; i < BATCH && gate_receive(&switchboard->gate, &caller, &switchboard->record);
         i++)
        reception_take(switchboard, &caller, &switchboard->record);

    Error error;
    if (switchboard->board.header->epoch != 0 && !charter_keep(&switchboard->charter, &error))
        crier_say(&switchboard->news, "%s; vehicles will not rejoin a coordinator that restarts",
                  error.message);

    for (int vehicle = 0; vehicle < switchboard->scenario->vehicles.count; vehicle++) {
        if (switchboard->scenario->vehicles.items[vehicle].real) {
            carry_packets(switchboard, vehicle);
            note_silence(switchboard, vehicle);
        }
        carry_sightings(switchboard, vehicle);
    }
    carry_answers(switchboard);
}
