#include "proto/link/radio.h"

#define SAME_TIME 1e-9 // s, so that rounding does not put anything off by a tick

Impairment impairment_combine(Impairment first, Impairment second)
{
    return (Impairment){1 - (1 - first.loss) * (1 - second.loss), first.delay + second.delay};
}

Impairment impairment_at(const OutageArray *outages, int vehicle, double time)
{
    Impairment all = {0};
    ARRAY_EACH (const Outage, outage, outages)
        if ((outage->vehicle < 0 || outage->vehicle == vehicle) &&
            outage->since <= time + SAME_TIME && time + SAME_TIME < outage->until)
            all = impairment_combine(all, (Impairment){outage->loss, outage->delay});
    return all;
}

void radio_send(Radio *radio, const Bytes *record, Impairment impairment, Random *random,
                double now)
{
    if (impairment.loss > 0 && random_chance(random, impairment.loss))
        return;
    double arrival = now + impairment.delay;
    bytes_append(&radio->air.bytes, &arrival, sizeof arrival);
    spool_push(&radio->air, record);
}

bool radio_receive(Radio *radio, double now, Bytes *record)
{
    double arrival;
    if (spool_size(&radio->air) == 0)
        return false;
    memcpy(&arrival, spool_front(&radio->air), sizeof arrival);
    if (arrival > now + SAME_TIME)
        return false;
    spool_drop(&radio->air, sizeof arrival);
    return spool_pop(&radio->air, record);
}

void radio_free(Radio *radio)
{
    spool_free(&radio->air);
}
