// The relay: a service that stands before another, and gives it an outside detector's frames in
// place of the simulator's. Every other message passes through.
#pragma once

#include "perception/detector/detector.h"
#include "proto/port.h"

/// Serves a port as `port_serve` does, through a detector.
bool relay_serve(Port *port, Detector *detector, const Service *service, Error *error);
