#include "sim/dispatch.h"

#include "sim/simulation.h"

bool simulation_dispatch(void *state, Port *port, Message *message, Error *error)
{
    Simulation *simulation = state;
    if (message->kind == MESSAGE_SETUP)
        return simulation_set_up(simulation, port, &message->setup, error);
    return (message->kind == MESSAGE_LAUNCH && simulation->fleet.count > 0) ||
           message_unexpected(message, error);
}
