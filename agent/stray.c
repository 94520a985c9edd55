#include "agent/stray.h"

#include "agent/pilot.h"

bool stray_step(Pilot *pilot, Port *port, const Telemetry *telemetry, Error *error)
{
    (void)pilot, (void)port, (void)telemetry, (void)error;
    return true;
}
