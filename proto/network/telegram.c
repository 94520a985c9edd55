#include "proto/network/telegram.h"

#include "proto/codec/layouts/fields.h"
#include "proto/schema/network.pb-c.h"

#include <limits.h>
#include <string.h>

#define MOST_VEHICLES 10000 // a board for more could not be mapped
#define FARTHEST 2e7        // m from the origin: nowhere on Earth is farther
#define FASTEST 1e3         // m/s
#define LONGEST 1e10        // s that any clock may show

static bool finish_welcome(void *value, Error *error)
{
    const Welcome *welcome = value;
    if (welcome->census.vehicles > MOST_VEHICLES || welcome->index >= welcome->census.vehicles)
        return FAIL(error, "there is no vehicle %d of %d", welcome->index,
                    welcome->census.vehicles);
    if (fabs(welcome->origin.latitude) > M_PI / 2 || fabs(welcome->origin.longitude) > 2 * M_PI)
        return FAIL(error, "the origin is not on Earth");
    return (welcome->mission != 0 && welcome->floor <= welcome->ceiling) ||
           FAIL(error, "expected a mission's number, and a floor that is under the ceiling");
}

static bool finish_pong(void *value, Error *error)
{
    const Pong *pong = value;
    return (pong->clock < LONGEST && (isnan(pong->epoch) || fabs(pong->epoch) < LONGEST)) ||
           FAIL(error, "no clock shows such a time");
}

static bool finish_telemetry(void *value, Error *error)
{
    const Telemetry *state = value;
    return (vec3_length(state->position) < FARTHEST && vec3_length(state->velocity) < FASTEST &&
            vec3_length(state->air_velocity) < FASTEST) ||
           FAIL(error, "no aircraft is so far away or so fast");
}

static const Layout origin = {
    FIELDS(Geodetic, NUMBER(Geodetic, latitude, FINITE), NUMBER(Geodetic, longitude, FINITE),
           NUMBER(Geodetic, altitude, FINITE)),
};

static const Layout headcount = {
    FIELDS(Census, NUMBER(Census, vehicles, POSITIVE), NUMBER(Census, targets, SIZE)),
};

static const Layout telemetry = {
    FIELDS(Telemetry, NUMBER(Telemetry, time, SIZE), PLAIN(Telemetry, aloft),
           STRUCT(Telemetry, position, layout_vec3), STRUCT(Telemetry, velocity, layout_vec3),
           STRUCT(Telemetry, air_velocity, layout_vec3),
           STRUCT(Telemetry, attitude, layout_attitude), PLAIN(Telemetry, authority),
           NUMBER(Telemetry, clock_error, SIZE)),
    .finish = finish_telemetry,
};

static const Layout LAYOUTS[TELEGRAM_KIND_COUNT] = {
    [TELEGRAM_JOIN] = {FIELDS(Join, PLAIN(Join, id), PLAIN(Join, host), PLAIN(Join, mission),
                              PLAIN(Join, detector))},
    [TELEGRAM_WELCOME] = {FIELDS(Welcome, PLAIN(Welcome, mission), NUMBER(Welcome, index, SIZE),
                                 STRUCT(Welcome, census, headcount),
                                 STRUCT(Welcome, vehicle, layout_vehicle),
                                 STRUCT(Welcome, origin, origin),
                                 STRUCT(Welcome, conditions, layout_conditions),
                                 NUMBER(Welcome, floor, BOUND), NUMBER(Welcome, ceiling, BOUND)),
                          .finish = finish_welcome},
    [TELEGRAM_REBUFF] = {FIELDS(Rebuff, PLAIN(Rebuff, ground), PLAIN(Rebuff, reason))},
    [TELEGRAM_PING] = {FIELDS(Ping, NUMBER(Ping, sent, SIZE), PLAIN(Ping, over))},
    [TELEGRAM_PONG] = {FIELDS(Pong, NUMBER(Pong, sent, SIZE), NUMBER(Pong, clock, SIZE),
                              NUMBER(Pong, epoch, OPTIONAL), PLAIN(Pong, over)),
                       .finish = finish_pong},
    [TELEGRAM_STATE] = {FIELDS(VehicleState, STRUCT(VehicleState, telemetry, telemetry),
                               PLAIN(VehicleState, remark))},
    [TELEGRAM_PACKET] = {FIELDS(bool, {.name = "perception", .size = sizeof(bool)})},
    [TELEGRAM_SIGHTINGS] = {FIELDS(int,
                                   {.name = "vehicle", .size = sizeof(int), .rule = RULE_SIZE})},
};

// The version and the payload come first, and the bodies follow in order of kind.
static const ProtobufCFieldDescriptor *body_field(TelegramKind kind)
{
    return &skein__network__telegram__descriptor.fields[2 + kind];
}

static Form form_of(TelegramKind kind)
{
    return (Form){body_field(kind)->descriptor, &LAYOUTS[kind]};
}

const char *telegram_name(TelegramKind kind)
{
    return body_field(kind)->name;
}

// Every member of a union has the same address, so below `join` stands for any body.

void telegram_encode(const Telegram *telegram, Bytes *bytes)
{
    Arena arena = {0};
    Skein__Network__Telegram wire = SKEIN__NETWORK__TELEGRAM__INIT;
    wire.version = TELEGRAM_VERSION;
    wire.payload = (ProtobufCBinaryData){(size_t)telegram->payload.count, telegram->payload.items};
    wire.body_case = body_field(telegram->kind)->id;
    wire.join = (void *)form_encode(form_of(telegram->kind), &telegram->join, &arena);

    bytes_resize(bytes, skein__network__telegram__get_packed_size(&wire));
    skein__network__telegram__pack(&wire, bytes->items);
    arena_free(&arena);
}

static bool decode_body(const Skein__Network__Telegram *wire, Telegram *telegram, Error *error)
{
    if (wire->version != TELEGRAM_VERSION)
        return FAIL(error, "expected a telegram of version %d, not %u", TELEGRAM_VERSION,
                    wire->version);
    int kind = (int)wire->body_case - (int)body_field(0)->id;
    if (kind < 0 || kind >= TELEGRAM_KIND_COUNT)
        return FAIL(error, "the telegram has no body of a known kind");

    // A welcome brings the census, so the indices in it cannot be checked against one.
    telegram->kind = (TelegramKind)kind;
    if (!form_decode(form_of(telegram->kind), (const void *)wire->join, (Census){INT_MAX, INT_MAX},
                     &telegram->join, error))
        return FAIL_WITHIN(error, "%s", telegram_name(telegram->kind));
    bytes_resize(&telegram->payload, wire->payload.len);
    if (wire->payload.len > 0)
        memcpy(telegram->payload.items, wire->payload.data, wire->payload.len);
    return true;
}

bool telegram_decode(const Bytes *bytes, Telegram *telegram, Error *error)
{
    memset(telegram, 0, sizeof *telegram);
    Skein__Network__Telegram *wire =
        skein__network__telegram__unpack(NULL, (size_t)bytes->count, bytes->items);
    if (!wire)
        return FAIL(error, "the bytes are not a telegram");
    bool decoded = decode_body(wire, telegram, error);
    skein__network__telegram__free_unpacked(wire, NULL);
    if (!decoded)
        telegram_free(telegram);
    return decoded;
}

void telegram_free(Telegram *telegram)
{
    form_release(form_of(telegram->kind), &telegram->join);
    ARRAY_FREE(&telegram->payload);
    memset(telegram, 0, sizeof *telegram);
}

static bool check_sightings(const Message *message, int vehicle, double latest, Error *error)
{
    if (message->kind != MESSAGE_SIGHTINGS)
        return message_unexpected(message, error);
    ARRAY_EACH (const Sighting, sighting, &message->sightings) {
        if (sighting->vehicle != vehicle)
            return FAIL(error, "a sighting is of another vehicle's making");
        if (sighting->time < 0 || sighting->time > latest)
            return FAIL(error, "a sighting is dated %g s, outside the flight", sighting->time);
    }
    return true;
}

bool telegram_check_sightings(const Telegram *telegram, Census census, double latest, Error *error)
{
    if (telegram->vehicle >= census.vehicles)
        return FAIL(error, "there is no vehicle %d", telegram->vehicle);
    Message message;
    if (!message_decode(&telegram->payload, census, &message, error))
        return false;
    bool valid = check_sightings(&message, telegram->vehicle, latest, error);
    message_free(&message);
    return valid;
}
