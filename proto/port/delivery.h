// Delivery: how what has come to a port reaches its program.
#pragma once

#include "proto/port/state.h"

/// Starts the port's channel, and ignores what was due to an earlier life of its process. If that
/// had been launched, the program gets its briefing and the launch again.
bool delivery_begin(Port *port, const Service *service, Error *error);

/// Delivers the coordinator's messages, each after the bulletins that came before it. With no
/// service, they are only acknowledged.
bool delivery_letters(Port *port, const Service *service, Error *error);

/// Delivers the rest of what is due in a turn: the later bulletins, and what was seen.
bool delivery_turn(Port *port, const Service *service, Error *error);
