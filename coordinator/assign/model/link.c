#include "coordinator/assign/model/link.h"

#include "agent/planning/route/estimate.h"

// The work of one hop, and of one that changes height.
#define WORK_HOP 300
#define WORK_CLIMB 3000

// Rounding, in seconds or metres.
#define TOLERANCE 1e-6

// Shrinks a bound by more than single precision can round it up.
#define ROUNDING_DOWN (1 - 2e-7)

/// The airspeed that a pass holds a vehicle to, or 0. One that hovers takes its passes from rest.
static double pass_speed(const Chart *chart, const Pass *pass)
{
    return chart->envelope->hovers ? 0 : pass->airspeed;
}

static Hop make_hop(const Chart *chart, const Site *from, const Pass *first, const Site *to,
                    const Pass *second, double detour, Tempo tempo)
{
    const Envelope *envelope = chart->envelope;
    double passing = first->duration - first->lead + second->lead;
    double slack = to->timed && !to->optional ? tempo_slack(envelope, tempo) : 0;
    if (to->anywhere)
        return (Hop){passing + slack, (float)passing, 0};

    Transit transit = transit_between(envelope, pass_exit(first), second->entry);
    transit.length += detour;
    transit.entry_speed = from->target ? pass_speed(chart, first) : from->speed;
    transit.exit_speed = pass_speed(chart, second);
    chart->budget->work += transit.chord.z == 0 ? WORK_HOP : WORK_CLIMB;
    return (Hop){
        .gap = passing + transit_duration(envelope, &transit, tempo) + slack,
        .cruising = (float)(passing + transit_duration(envelope, &transit, TEMPO_CRUISE)),
        .length = (float)(transit.length + second->length),
    };
}

/// Makes a hop take just the time that a `leg` sets, or rules it out.
static void keep_leg(const Chart *chart, const Site *from, const Site *to, Hop *hop)
{
    double set = from->rest + to->target->leg;
    double slack = to->optional ? tempo_slack(chart->envelope, TEMPO_BRISK) : 0;
    hop->gap = hop->gap + slack <= set + TOLERANCE ? set : INFINITY;
    hop->cruising = (float)set;
}

static void raise_bound(const Chart *chart, Site *from, Site *to, double gap)
{
    float bound = (float)(ROUNDING_DOWN * gap);
    if (from->bounds && from->bounds[to->index] < bound)
        from->bounds[to->index] = bound;
    if (to->bounds && to->bounds[chart->sites.count + from->index] < bound)
        to->bounds[chart->sites.count + from->index] = bound;
}

void link_renew(Chart *chart, Site *from, Site *to)
{
    Link *link = from->links[to->index];
    Tempo tempo = from->optional || to->optional ? TEMPO_BRISK : TEMPO_FULL;
    double shortest = INFINITY;
    Hop *hop = link->hops;
    ARRAY_EACH (const Pass, first, &from->passes) {
        ARRAY_EACH (const Pass, second, &to->passes) {
            *hop = make_hop(chart, from, first, to, second, link->detour, tempo);
            if (to->target && to->target->leg > 0)
                keep_leg(chart, from, to, hop);
            shortest = least(shortest, hop->gap);
            hop++;
        }
    }
    raise_bound(chart, from, to, shortest);
}

const Link *link_between(Chart *chart, Site *from, Site *to)
{
    if (!from->links)
        from->links = (Link **)memory_allocate(chart->sites.count, sizeof(Link *));
    if (!from->links[to->index]) {
        size_t hops = (size_t)from->passes.count * (size_t)to->passes.count;
        from->links[to->index] = memory_allocate(1, sizeof(Link) + hops * sizeof(Hop));
        link_renew(chart, from, to);
    }
    return from->links[to->index];
}

Hop link_hop(Chart *chart, Site *from, int from_pass, Site *to, int to_pass, Tempo tempo)
{
    const Link *link = from->links ? from->links[to->index] : NULL;
    return make_hop(chart, from, &from->passes.items[from_pass], to, &to->passes.items[to_pass],
                    link ? link->detour : 0, tempo);
}

const float *link_bounds(Chart *chart, Site *site)
{
    if (site->bounds)
        return site->bounds;

    // To begin with they are for straight lines, with the wind always behind.
    site->bounds = memory_allocate(2 * (size_t)chart->sites.count, sizeof(float));
    double speed = chart->envelope->fastest + vec3_length(chart->envelope->wind);
    ARRAY_EACH (Site, other, &chart->sites) {
        if (other->passes.count == 0)
            continue;
        double distance = vec3_distance(site->middle, other->middle) - site->reach - other->reach;
        double seconds = site->anywhere || other->anywhere ? 0 : greatest(distance, 0) / speed;
        raise_bound(chart, site, other, site->stay + seconds);
        raise_bound(chart, other, site, other->stay + seconds);
    }
    return site->bounds;
}

bool link_measure(Chart *chart, Site *from, int from_pass, Site *to, int to_pass)
{
    link_between(chart, from, to);
    Link *link = from->links[to->index];
    if (link->measured || to->anywhere)
        return false;
    link->measured = true;

    // Between two points, the way back is as long as the way there.
    const Link *back = to->links ? to->links[from->index] : NULL;
    if (back && back->measured && from->reach + to->reach < TOLERANCE)
        link->detour = back->detour;
    else
        link->detour = estimate_detour(&chart->scenario->world, chart->envelope,
                                       pass_exit(&from->passes.items[from_pass]).position,
                                       to->passes.items[to_pass].entry.position);
    if (link->detour == 0)
        return false;
    link_renew(chart, from, to);
    return true;
}
