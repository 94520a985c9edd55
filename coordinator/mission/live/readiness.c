#include "coordinator/mission/live/readiness.h"

bool readiness_await(Mission *mission, Error *error)
{
    (void)mission, (void)error;
    return true;
}
