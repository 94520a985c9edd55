#include "agent/contact/link.h"

#include "core/base/vec.h"

#define HALF_LIFE 15.0   // s, of what has been added
#define NEGLIGIBLE 0.05  // s, below which it is dropped
#define GROWTH 1.5       // of an allowance that has proved too short
#define MOST_SLACK 4.0   // s
#define MOST_OVERRUN 3.0 // s
#define DOWN 6.0         // s of round trip
#define SAME_TIME 1e-6   // s

static double fade(double added, double span)
{
    return added < NEGLIGIBLE ? 0 : added * exp2(-span / HALF_LIFE);
}

void link_measure(Link *link, double now, double round_trip)
{
    link->slack = fade(link->slack, now - link->time);
    link->overrun = fade(link->overrun, now - link->time);
    link->time = now;
    link->measured = round_trip > ROUND_TRIP + SAME_TIME ? round_trip : ROUND_TRIP;
}

void link_miss(Link *link)
{
    if (!link_is_down(link))
        link->slack = least(link->slack + (GROWTH - 1) * link_round_trip(link), MOST_SLACK);
}

void link_overrun(Link *link, double taken)
{
    link->overrun = least(GROWTH * taken - PLANNING_DELAY, MOST_OVERRUN);
}

double link_planning(const Link *link)
{
    return PLANNING_DELAY + link->overrun;
}

double link_round_trip(const Link *link)
{
    return greatest(least(link->measured, DOWN), ROUND_TRIP) + link->slack;
}

bool link_is_slow(const Link *link)
{
    return link->awaits_recap || link_round_trip(link) > ROUND_TRIP;
}

bool link_is_down(const Link *link)
{
    return link->awaits_recap || link->measured > DOWN;
}
