#include "coordinator/assign/chart.h"

#include "agent/planning/route/estimate.h"

/// Whether two vehicles have the same visit points and detours, which speed plays no part in.
static bool can_share_sites(const Chart *first, const Chart *second)
{
    const Envelope *a = first->envelope;
    const Envelope *b = second->envelope;
    return first->start.pose.position.z == second->start.pose.position.z &&
           a->agility.radius == b->agility.radius && a->agility.climb == b->agility.climb &&
           a->hovers == b->hovers && a->margin == b->margin &&
           a->vertical_margin == b->vertical_margin;
}

static Spot *find_sites(const Chart *chart)
{
    Spot *sites = memory_allocate(chart->targets->count, sizeof *sites);
    for (int target = 0; target < chart->targets->count; target++) {
        Spot *site = &sites[target];
        site->pose.yaw = NAN;
        Error error;
        if (!estimate_visit_point(chart->world, chart->envelope, &chart->targets->items[target],
                                  chart->start.pose.position.z, &site->pose.position, &error))
            site->obstruction = text_copy(error.message);
    }
    return sites;
}

Chart *charts_create(const Scenario *scenario, const Envelope *envelopes)
{
    Chart *charts = memory_allocate(scenario->vehicles.count, sizeof *charts);
    for (int index = 0; index < scenario->vehicles.count; index++) {
        const Vehicle *vehicle = &scenario->vehicles.items[index];
        Chart *chart = &charts[index];
        *chart = (Chart){
            .world = &scenario->world,
            .targets = &scenario->targets,
            .vehicle = vehicle,
            .envelope = &envelopes[index],
            .start.pose = vehicle->start.pose,
            .end.pose = vehicle->end.pose,
        };

        // The first vehicle of its kind finds the sites. The search ends at the chart itself.
        const Chart *first = charts;
        while (first != chart && !can_share_sites(first, chart))
            first++;
        chart->owns_sites = first == chart;
        chart->sites = chart->owns_sites ? find_sites(chart) : first->sites;
    }
    return charts;
}

static void spot_free(Spot *spot)
{
    free(spot->obstruction);
    ARRAY_FREE(&spot->detours);
}

void charts_destroy(Chart *charts, int count)
{
    for (Chart *chart = charts; chart < charts + count; chart++) {
        spot_free(&chart->start);
        spot_free(&chart->end);
        if (!chart->owns_sites)
            continue;
        for (int target = 0; target < chart->targets->count; target++)
            spot_free(&chart->sites[target]);
        free(chart->sites);
    }
    free(charts);
}

static const Detour *find_detour(const Spot *from, const Spot *to)
{
    ARRAY_EACH (const Detour, detour, &from->detours)
        if (detour->to == to)
            return detour;
    return NULL;
}

double spot_detour(const Spot *from, const Spot *to)
{
    const Detour *detour = find_detour(from, to);
    return detour ? detour->length : 0;
}

bool chart_measure(Chart *chart, Spot *from, Spot *to)
{
    if (find_detour(from, to))
        return false;
    double length =
        estimate_detour(chart->world, chart->envelope, from->pose.position, to->pose.position);
    ARRAY_PUSH(&from->detours, (Detour){to, length});
    ARRAY_PUSH(&to->detours, (Detour){from, length});
    return length > 0;
}
