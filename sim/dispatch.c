#include "sim/dispatch.h"

#include "sim/simulation.h"

static void on_reserved(Simulation *simulation, Reserved *reserved)
{
    Simulated *simulated = &simulation->fleet.items[reserved->reservation.vehicle];
    ARRAY_PUSH(&simulated->reservations, reserved->reservation);
    reserved->reservation = (Reservation){0};
}

static void on_released(Simulation *simulation, const Released *released)
{
    Simulated *simulated = &simulation->fleet.items[released->vehicle];
    reservations_remove(&simulated->reservations, released->vehicle, released->serial);
}

bool simulation_dispatch(void *state, Port *port, Message *message, Error *error)
{
    Simulation *simulation = state;
    if (message->kind == MESSAGE_SETUP)
        return simulation_set_up(simulation, port, &message->setup, error);
    if (simulation->fleet.count == 0)
        return message_unexpected(message, error);

    switch (message->kind) {
    case MESSAGE_RESERVED:
        on_reserved(simulation, &message->reserved);
        return true;
    case MESSAGE_RELEASED:
        on_released(simulation, &message->released);
        return true;
    default:
        // The other bulletins are for the fleet.
        return true;
    }
}
