#include "agent/host/cabin.h"

#include "proto/network/ferry.h"
#include "proto/program.h"

#define RESPITE 1.0 // s between starts of a process, in case it fails at once every time

static bool start(Cabin *cabin, Role role, const char *id, const char *detector, Error *error)
{
    PortOptions options = {.address = {role, cabin->vehicle},
                           .memory = cabin->conductor.board.descriptor,
                           .id = id,
                           .detector = detector};
    return program_start(&cabin->children, &options, error);
}

bool cabin_open(Cabin *cabin, const Welcome *welcome, const char *detector, Error *error)
{
    cabin->vehicle = welcome->index;
    if (!board_create(welcome->census, &cabin->conductor.board, error))
        return false;
    cabin->conductor.board.header->aboard = true;
    return start(cabin, ROLE_AGENT, welcome->vehicle.id, NULL, error) &&
           (!detector || start(cabin, ROLE_PERCEPTION, welcome->vehicle.id, detector, error));
}

void cabin_close(Cabin *cabin)
{
    board_close(&cabin->conductor.board);
    conductor_free(&cabin->conductor);
    ARRAY_FREE(&cabin->record);
    *cabin = (Cabin){0};
}

bool cabin_is_open(const Cabin *cabin)
{
    return cabin->conductor.board.header != NULL;
}

void cabin_tend(Cabin *cabin, double now, Crier *crier)
{
    for (Demise demise; children_reap(&cabin->children, &demise);) {
        if (demise.signal == 0 && demise.status == 0) {
            cabin->dismissed |= demise.child == 0;
            continue;
        }
        crier_say(crier, "%s; starting it again", demise.reason.message);
        cabin->revival[demise.child] = now + fmax(0, RESPITE - demise.lifetime);
    }

    for (int child = 0; child < CABIN_CREW; child++) {
        if (cabin->revival[child] == 0 || now < cabin->revival[child])
            continue;
        Error error;
        bool started = children_restart(&cabin->children, child, &error);
        cabin->revival[child] = started ? 0 : now + RESPITE;
        if (!started)
            crier_say(crier, "%s", error.message);
    }
}

void cabin_deliver(Cabin *cabin, const Telegram *telegram)
{
    Board board = cabin->conductor.board;
    if (telegram->kind == TELEGRAM_PACKET) {
        Lane lane = telegram->perception ? LANE_PERCEPTION_DOWN : LANE_AGENT_DOWN;
        ring_write(board_lane(board, lane, cabin->vehicle), &telegram->payload, NULL);
    } else if (telegram->vehicle != cabin->vehicle &&
               telegram_check_sightings(telegram, board.header->census, INFINITY, NULL)) {
        ring_write(board_sightings(board, telegram->vehicle), &telegram->payload, NULL);
    }
}

bool cabin_collect(Cabin *cabin, Telegram *telegram)
{
    Board board = cabin->conductor.board;
    for (int child = 0; child < CABIN_CREW; child++) {
        Lane lane = child == 0 ? LANE_AGENT_UP : LANE_PERCEPTION_UP;
        if (ring_take(board_lane(board, lane, cabin->vehicle), &cabin->up[child], &cabin->record)) {
            *telegram =
                (Telegram){TELEGRAM_PACKET, .perception = child > 0, .payload = cabin->record};
            return true;
        }
    }
    if (!ferry_next(board_sightings(board, cabin->vehicle), &cabin->sightings, &cabin->record))
        return false;
    *telegram = (Telegram){TELEGRAM_SIGHTINGS, .vehicle = cabin->vehicle, .payload = cabin->record};
    return true;
}

bool cabin_next_course(Cabin *cabin, Message *message)
{
    Board board = cabin->conductor.board;
    while (
        ring_take(board_lane(board, LANE_COURSE, cabin->vehicle), &cabin->course, &cabin->record))
        if (message_decode(&cabin->record, board.header->census, message, NULL)) {
            if (message->kind == MESSAGE_RESERVED)
                return true;
            message_free(message);
        }
    return false;
}

void cabin_beat(Cabin *cabin, const Telemetry *telemetry)
{
    conductor_telemetry(&cabin->conductor, cabin->vehicle, telemetry);
    conductor_beat(&cabin->conductor, telemetry->time);
}
