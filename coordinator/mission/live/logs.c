#include "coordinator/mission/live/logs.h"

bool logs_add(Mission *mission, int vehicle, const Samples *samples, Error *error)
{
    (void)mission, (void)vehicle, (void)samples;
    return FAIL(error, "not yet");
}
