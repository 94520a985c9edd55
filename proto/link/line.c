#include "proto/link/line.h"

#include "core/base/clock.h"

#define MEMORY_LIMIT ((size_t)1 << 30) // bytes of backlog within one computer

Carrier line_carrier(Board board, Address address)
{
    if (board.header->aboard)
        return CARRIER_STREAM;
    if (address.role == ROLE_SIMULATOR)
        return CARRIER_MEMORY;
    const Berth *berth = &board.header->berths[address.vehicle];
    if (berth->real)
        return CARRIER_STREAM;
    return berth->radio ? CARRIER_RADIO : CARRIER_MEMORY;
}

double line_time(Board board, Carrier carrier)
{
    return carrier == CARRIER_STREAM ? clock_steady() : board.header->lockstep.time;
}

Channel line_open(Board board, Address address)
{
    Carrier carrier = line_carrier(board, address);
    Channel channel =
        channel_make(carrier, atomic_fetch_add(&board.header->lives, 1), line_time(board, carrier));
    if (carrier == CARRIER_MEMORY) {
        channel.window = line_up(board, address).capacity / 4;
        channel.limit = MEMORY_LIMIT;
    }
    return channel;
}

Ring line_up(Board board, Address address)
{
    if (address.role == ROLE_SIMULATOR)
        return board_simulator_lane(board, true);
    return board_lane(board, address.role == ROLE_AGENT ? LANE_AGENT_UP : LANE_PERCEPTION_UP,
                      address.vehicle);
}

Ring line_down(Board board, Address address)
{
    if (address.role == ROLE_SIMULATOR)
        return board_simulator_lane(board, false);
    return board_lane(board, address.role == ROLE_AGENT ? LANE_AGENT_DOWN : LANE_PERCEPTION_DOWN,
                      address.vehicle);
}
