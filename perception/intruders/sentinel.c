#include "perception/intruders/sentinel.h"

struct Sentinel {
    const PerceptionBriefing *briefing;
};

Sentinel *sentinel_create(const PerceptionBriefing *briefing)
{
    Sentinel *sentinel = memory_allocate(1, sizeof *sentinel);
    sentinel->briefing = briefing;
    return sentinel;
}

void sentinel_destroy(Sentinel *sentinel)
{
    free(sentinel);
}

void sentinel_see(Sentinel *sentinel, const Glimpse *glimpse)
{
    (void)sentinel, (void)glimpse;
}

void sentinel_hear(Sentinel *sentinel, const Sighting *sighting)
{
    (void)sentinel, (void)sighting;
}

void sentinel_step(Sentinel *sentinel, double time, IntruderArray *news)
{
    (void)sentinel, (void)time, (void)news;
}
