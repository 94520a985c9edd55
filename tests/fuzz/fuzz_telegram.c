// Telegrams: whatever passes the validation must encode again, and have no wild number in it.
#include "proto/network/telegram.h"
#include "tests/fuzz/seed.h"
#include "tests/support/examples.h"

void seed_sow(const char *folder)
{
    Parts parts;
    Message sightings = example(MESSAGE_SIGHTINGS, &parts);
    Bytes payload = {0}, bytes = {0};
    message_encode(&sightings, &payload);
    const Telegram seeds[TELEGRAM_KIND_COUNT] = {
        {TELEGRAM_JOIN, .join = {"a", 1, 2, true}},
        {TELEGRAM_WELCOME,
         .welcome = {1, 2, SEED_CENSUS, parts.vehicle, {0.8, 0.1, 400}, {.gust = 1}, 30, 120}},
        {TELEGRAM_REBUFF, .rebuff = {OBJECTION_OCCUPIED, "no"}},
        {TELEGRAM_PING, .ping = {5, true}},
        {TELEGRAM_PONG, .pong = {5, 9, 2, true}},
        {TELEGRAM_STATE, .state = {{1, true, {1, 2, 3}, {4, 5, 6}, .clock_error = 1}, "why"}},
        {TELEGRAM_PACKET, .perception = true, .payload = payload},
        {TELEGRAM_SIGHTINGS, .vehicle = 2, .payload = payload},
        {TELEGRAM_QUERY, .payload = payload},
        {TELEGRAM_ORDER, .payload = payload},
        {TELEGRAM_ANSWER, .payload = payload},
    };
    for (int i = 0; i < COUNT_OF(seeds); i++) {
        telegram_encode(&seeds[i], &bytes);
        seed_write(folder, telegram_name(seeds[i].kind), &bytes);
    }
    ARRAY_FREE(&payload);
    ARRAY_FREE(&bytes);
}

static void use(const Telegram *telegram)
{
    const Telemetry *state = &telegram->state.telemetry;
    if (telegram->kind == TELEGRAM_STATE)
        INSIST(isfinite(state->time + state->clock_error + vec3_length(state->position)) &&
               state->authority <= AUTHORITY_STALE && telegram->state.remark);
    else if (telegram->kind == TELEGRAM_WELCOME)
        INSIST(telegram->welcome.index >= 0 &&
               telegram->welcome.index < telegram->welcome.census.vehicles);
    else if (telegram->kind == TELEGRAM_SIGHTINGS &&
             telegram_check_sightings(telegram, SEED_CENSUS, 100, NULL))
        INSIST(telegram->vehicle >= 0 && telegram->vehicle < SEED_CENSUS.vehicles);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes input = seed_bytes(data, size), again = {0};
    Telegram telegram, copy;
    Error error;
    if (!telegram_decode(&input, &telegram, &error))
        return 0;
    use(&telegram);
    telegram_encode(&telegram, &again);
    INSIST(telegram_decode(&again, &copy, &error) && copy.kind == telegram.kind);
    telegram_free(&copy);
    telegram_free(&telegram);
    ARRAY_FREE(&again);
    return 0;
}
