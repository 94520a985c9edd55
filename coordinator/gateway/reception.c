#include "coordinator/gateway/reception.h"

#include "core/base/clock.h"
#include "proto/network/request.h"

#include <string.h>

#define LEEWAY 5.0 // s by which a vehicle's clock may be ahead of the mission's

/// How much a peer may send.
typedef struct Ration {
    Quota telegrams, bytes;
} Ration;

static const Ration SEATED = {{500, 1000}, {2 << 20, 8 << 20}};
static const Ration UNSEATED = {{20, 200}, {256 << 10, 1 << 20}};

/// One message, as it is dealt with.
typedef struct Arrival {
    Switchboard *switchboard;
    const Caller *caller;
    const Permit *permit; // or NULL if there are no keys
    int vehicle;          // whose seat its connection has, or -1
    Telegram telegram;
    Objection ground; // if it is refused
    Error reason;     // likewise
} Arrival;

#define OBJECT(arrival, objection, ...)                                                            \
    ((arrival)->ground = (objection), FAIL(&(arrival)->reason, __VA_ARGS__))

static void answer(const Arrival *arrival, const Telegram *telegram)
{
    gate_send(&arrival->switchboard->gate, &arrival->caller->route, telegram);
}

static int find_real(const Scenario *scenario, const char *id)
{
    for (int i = 0; i < scenario->vehicles.count; i++)
        if (scenario->vehicles.items[i].real && strcmp(scenario->vehicles.items[i].id, id) == 0)
            return i;
    return -1;
}

static bool may_join(Arrival *arrival, int vehicle)
{
    const Switchboard *switchboard = arrival->switchboard;
    const Join *join = &arrival->telegram.join;
    const Permit *permit = arrival->permit;
    if (permit && (permit->privilege != PRIVILEGE_VEHICLE || strcmp(permit->name, join->id) != 0))
        return OBJECT(arrival, OBJECTION_FORBIDDEN, "its key is for %s '%s', not for vehicle '%s'",
                      privilege_name(permit->privilege), permit->name, join->id);
    if (arrival->vehicle >= 0 && arrival->vehicle != vehicle)
        return OBJECT(arrival, OBJECTION_FORBIDDEN, "a connection speaks for one vehicle only");
    if (join->mission != 0 && join->mission != switchboard->charter.number)
        return OBJECT(arrival, OBJECTION_FORBIDDEN, "vehicle '%s' is flying another mission",
                      join->id);
    if (vehicle < 0)
        return OBJECT(arrival, OBJECTION_FORBIDDEN,
                      "the mission has no vehicle '%s' with real: true", join->id);
    if (switchboard->scenario->vehicles.items[vehicle].cameras.count > 0 && !join->detector)
        return OBJECT(arrival, OBJECTION_FORBIDDEN,
                      "vehicle '%s' has a camera, so skein-agent needs --detector", join->id);
    if (switchboard_is_live(switchboard, vehicle) && switchboard->seats[vehicle].host != join->host)
        return OBJECT(arrival, OBJECTION_OCCUPIED, "another host speaks for vehicle '%s'",
                      join->id);
    return true;
}

static bool take_join(Arrival *arrival)
{
    Switchboard *switchboard = arrival->switchboard;
    const Scenario *scenario = switchboard->scenario;
    const Join *join = &arrival->telegram.join;
    int vehicle = find_real(scenario, join->id);
    if (!may_join(arrival, vehicle))
        return false;

    // Until the coordinator has counted the targets there is no census, and the host asks again.
    if (switchboard->board.header->census.targets < 0)
        return true;

    Seat *seat = &switchboard->seats[vehicle];
    if (seat->caller.route.size == 0 || seat->host != join->host) {
        crier_say(&switchboard->news, "vehicle '%s' has joined", join->id);
        seat->missed = seat->told = false;
    }
    seat->caller = *arrival->caller;
    seat->host = join->host;
    seat->heard = switchboard->now;
    answer(arrival,
           &(Telegram){TELEGRAM_WELCOME,
                       .welcome = {
                           .mission = switchboard->charter.number,
                           .index = vehicle,
                           .census = switchboard->board.header->census,
                           .vehicle = scenario->vehicles.items[vehicle],
                           .origin = scenario->origin,
                           .conditions = scenario_vehicle_conditions(scenario, vehicle, true),
                           .floor = scenario->world.airspace.floor,
                           .ceiling = scenario->world.airspace.ceiling,
                       }});
    return true;
}

static bool take_ping(const Arrival *arrival)
{
    const BoardHeader *header = arrival->switchboard->board.header;
    double epoch = header->epoch;
    arrival->switchboard->seats[arrival->vehicle].told = arrival->telegram.ping.over;
    answer(arrival, &(Telegram){TELEGRAM_PONG, .pong = {.sent = arrival->telegram.ping.sent,
                                                        .clock = clock_steady(),
                                                        .epoch = epoch != 0 ? epoch : NAN,
                                                        .over = header->lockstep.over}});
    return true;
}

/// The latest mission time that a vehicle could honestly give.
static double latest_time(const Switchboard *switchboard)
{
    double epoch = switchboard->board.header->epoch;
    return LEEWAY + (epoch != 0 ? switchboard->now - epoch : 0);
}

static bool take_state(Arrival *arrival)
{
    // Until a restarted coordinator has its clock again, the vehicle's time cannot be judged.
    const VehicleState *state = &arrival->telegram.state;
    if (state->telemetry.time > latest_time(arrival->switchboard))
        return arrival->switchboard->board.header->epoch == 0 ||
               FAIL(&arrival->reason, "its telemetry is dated in the future");

    char remark[SLOT_SIZE] = {0};
    snprintf(remark, sizeof remark, "%s", state->remark);
    crier_tame(remark);
    Berth *berth = &arrival->switchboard->board.header->berths[arrival->vehicle];
    slot_write(&berth->telemetry, &state->telemetry, sizeof state->telemetry);
    slot_write(&berth->remark, remark, sizeof remark);
    berth->heard = arrival->switchboard->now;
    return true;
}

static bool has_camera(Arrival *arrival)
{
    return arrival->switchboard->scenario->vehicles.items[arrival->vehicle].cameras.count > 0 ||
           OBJECT(arrival, OBJECTION_FORBIDDEN, "the vehicle has no camera");
}

static bool take_packet(Arrival *arrival)
{
    Lane lane = arrival->telegram.perception ? LANE_PERCEPTION_UP : LANE_AGENT_UP;
    return (lane == LANE_AGENT_UP || has_camera(arrival)) &&
           ring_write(board_lane(arrival->switchboard->board, lane, arrival->vehicle),
                      &arrival->telegram.payload, &arrival->reason);
}

static bool take_sightings(Arrival *arrival)
{
    Board board = arrival->switchboard->board;
    if (arrival->telegram.vehicle != arrival->vehicle)
        return OBJECT(arrival, OBJECTION_FORBIDDEN, "the sightings are another vehicle's");
    if (board.header->epoch == 0)
        return true;
    return has_camera(arrival) &&
           telegram_check_sightings(&arrival->telegram, board.header->census,
                                    latest_time(arrival->switchboard), &arrival->reason) &&
           ring_write(board_sightings(board, arrival->vehicle), &arrival->telegram.payload,
                      &arrival->reason);
}

static bool take_from_vehicle(Arrival *arrival)
{
    if (arrival->vehicle < 0)
        return OBJECT(arrival, OBJECTION_UNJOINED, "the connection has not joined as a vehicle");
    arrival->switchboard->seats[arrival->vehicle].heard = arrival->switchboard->now;
    switch (arrival->telegram.kind) {
    case TELEGRAM_PING:
        return take_ping(arrival);
    case TELEGRAM_STATE:
        return take_state(arrival);
    case TELEGRAM_PACKET:
        return take_packet(arrival);
    default:
        return take_sightings(arrival);
    }
}

/// With no keys, whoever is on this computer and is not a vehicle is an operator.
static Privilege privilege_of(const Arrival *arrival)
{
    if (arrival->permit)
        return arrival->permit->privilege;
    return arrival->vehicle >= 0 ? PRIVILEGE_VEHICLE : PRIVILEGE_OPERATOR;
}

static bool take_request(Arrival *arrival)
{
    Switchboard *switchboard = arrival->switchboard;
    bool order = arrival->telegram.kind == TELEGRAM_ORDER;
    if (order && privilege_of(arrival) != PRIVILEGE_OPERATOR)
        return OBJECT(arrival, OBJECTION_FORBIDDEN, "only an operator may give orders");
    if (privilege_of(arrival) == PRIVILEGE_VEHICLE)
        return OBJECT(arrival, OBJECTION_FORBIDDEN, "only an operator or an observer may ask");
    const Bytes *payload = &arrival->telegram.payload;
    Message message;
    if (!message_decode(payload, switchboard->board.header->census, &message, &arrival->reason))
        return false;
    message_free(&message);

    uint64_t ticket = ++switchboard->tickets | (order ? TICKET_MAY_ORDER : 0);
    switchboard->dockets[ticket % OPEN_REQUESTS] = (Docket){ticket, arrival->caller->route};
    Bytes record = {0};
    bytes_resize(&record, sizeof ticket + (size_t)payload->count);
    memcpy(record.items, &ticket, sizeof ticket);
    memcpy(record.items + sizeof ticket, payload->items, (size_t)payload->count);
    bool written = ring_write(board_requests(switchboard->board), &record, &arrival->reason);
    ARRAY_FREE(&record);
    return written;
}

static bool take(Arrival *arrival)
{
    switch (arrival->telegram.kind) {
    case TELEGRAM_JOIN:
        return take_join(arrival);
    case TELEGRAM_PING:
    case TELEGRAM_STATE:
    case TELEGRAM_PACKET:
    case TELEGRAM_SIGHTINGS:
        return take_from_vehicle(arrival);
    case TELEGRAM_QUERY:
    case TELEGRAM_ORDER:
        return take_request(arrival);
    default:
        return OBJECT(arrival, OBJECTION_FORBIDDEN, "only the gateway sends a %s",
                      telegram_name(arrival->telegram.kind));
    }
}

/// A seat has a ration of its own, so that nobody else can use it up, even with the same key.
static Usage *usage_of(const Arrival *arrival)
{
    return arrival->vehicle >= 0 ? &arrival->switchboard->seats[arrival->vehicle].usage
                                 : &arrival->switchboard->usages[1 + arrival->caller->permit];
}

static bool is_within_ration(Arrival *arrival, int size)
{
    const Ration *ration = arrival->vehicle >= 0 ? &SEATED : &UNSEATED;
    double now = arrival->switchboard->now;
    return (throttle_spend(&usage_of(arrival)->telegrams, ration->telegrams, 1, now) &&
            throttle_spend(&usage_of(arrival)->bytes, ration->bytes, size, now)) ||
           FAIL(&arrival->reason, "it sends more than %g messages or %g kB a second",
                ration->telegrams.rate, ration->bytes.rate / 1024);
}

static void refuse(Arrival *arrival)
{
    static const Quota REBUFFS = {.rate = 40, .burst = 50};
    Switchboard *switchboard = arrival->switchboard;
    if (!throttle_spend(&usage_of(arrival)->rebuffs, REBUFFS, 1, switchboard->now))
        return;
    answer(arrival,
           &(Telegram){TELEGRAM_REBUFF, .rebuff = {arrival->ground, arrival->reason.message}});

    // What was on its way when a host changed its connection is nobody's fault.
    if (arrival->ground == OBJECTION_UNJOINED &&
        (!arrival->permit || privilege_of(arrival) == PRIVILEGE_VEHICLE))
        return;
    Crier *crier = &switchboard->gate.refusals;
    if (arrival->permit || arrival->vehicle >= 0)
        crier_say(crier, "refused a message from %s '%s': %s",
                  privilege_name(privilege_of(arrival)),
                  arrival->permit ? arrival->permit->name
                                  : switchboard->scenario->vehicles.items[arrival->vehicle].id,
                  arrival->reason.message);
    else
        crier_say(crier, "refused a message from this computer: %s", arrival->reason.message);
}

void reception_take(Switchboard *switchboard, const Caller *caller, const Bytes *bytes)
{
    Arrival arrival = {.switchboard = switchboard, .caller = caller, .vehicle = -1};
    if (caller->permit >= 0)
        arrival.permit = &switchboard->gate.permits.items[caller->permit];
    for (int i = 0; i < switchboard->scenario->vehicles.count; i++)
        if (caller_matches(caller, &switchboard->seats[i].caller))
            arrival.vehicle = i;

    if (!is_within_ration(&arrival, bytes->count) ||
        !telegram_decode(bytes, &arrival.telegram, &arrival.reason) || !take(&arrival))
        refuse(&arrival);
    telegram_free(&arrival.telegram);
}
