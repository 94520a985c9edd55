// A line: a channel between a process and the coordinator, as the board lays it out.
#pragma once

#include "proto/link/channel.h"
#include "proto/shared/board.h"

/// What carries the packets of a process. Only over memory does it read the ring of bulletins.
Carrier line_carrier(Board board, Address address);

/// The seconds on the clock that a carrier goes by: the steady one, or else the simulation's.
double line_time(Board board, Carrier carrier);

/// Makes either end of a process's channel.
Channel line_open(Board board, Address address);

/// The lane from a process to the coordinator.
Ring line_up(Board board, Address address);

/// The lane back. Over memory, each message in it is followed by the position after the bulletins
/// that come before it, in eight bytes.
Ring line_down(Board board, Address address);
