#include "coordinator/gateway/gateway.h"

bool gateway_check(const Scenario *scenario, const Venue *venue, Error *error)
{
    (void)scenario, (void)venue, (void)error;
    return true;
}

bool gateway_serve(const Scenario *scenario, const Venue *venue, Error *error)
{
    (void)scenario, (void)venue;
    return FAIL(error, "not yet");
}
