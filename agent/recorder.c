#include "agent/recorder.h"

bool recorder_step(Recorder *recorder, Port *port, const Telemetry *telemetry, Error *error)
{
    (void)recorder, (void)port, (void)telemetry, (void)error;
    return true;
}

void recorder_free(Recorder *recorder)
{
    ARRAY_FREE(&recorder->unsent);
}
