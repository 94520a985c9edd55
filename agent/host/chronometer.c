#include "agent/host/chronometer.h"

/// The epoch that is nearest to every one that the samples allow.
static double best_epoch(const Chronometer *chronometer)
{
    return chronometer->theirs - (chronometer->offset.low + chronometer->offset.high) / 2;
}

void chronometer_advance(Chronometer *chronometer, double now)
{
    double elapsed = now - chronometer->time, slew = CHRONOMETER_SLEW * elapsed;
    chronometer->time = now;
    chronometer->offset.low -= CHRONOMETER_DRIFT * elapsed;
    chronometer->offset.high += CHRONOMETER_DRIFT * elapsed;
    if (chronometer->launched)
        chronometer->epoch += fmin(fmax(best_epoch(chronometer) - chronometer->epoch, -slew), slew);
}

void chronometer_sample(Chronometer *chronometer, const Pong *pong, double now)
{
    // A coordinator that is restarting may have a new clock, and no epoch on it yet.
    if (pong->sent > now || (chronometer->launched && isnan(pong->epoch)))
        return;
    chronometer_advance(chronometer, now);
    double drift = CHRONOMETER_DRIFT * (now - pong->sent);
    Interval fresh = {pong->clock - now - drift, pong->clock - pong->sent + drift};
    Interval common = {fmax(fresh.low, chronometer->offset.low),
                       fmin(fresh.high, chronometer->offset.high)};
    bool same_clock = chronometer->sampled && common.low <= common.high &&
                      (!chronometer->launched || pong->epoch == chronometer->theirs);
    chronometer->offset = same_clock ? common : fresh;
    chronometer->sampled = true;
    if (isnan(pong->epoch))
        return;

    chronometer->theirs = pong->epoch;
    if (!chronometer->launched)
        chronometer->epoch = best_epoch(chronometer);
    chronometer->launched = true;
}

double chronometer_error(const Chronometer *chronometer)
{
    double lag = chronometer->launched ? fabs(chronometer->epoch - best_epoch(chronometer)) : 0;
    return (chronometer->offset.high - chronometer->offset.low) / 2 + lag;
}
