#include "coordinator/assign/model/model.h"

#include "coordinator/assign/model/transit.h"

static void mark_vital(FleetModel *model, int target)
{
    if (model->vital[target])
        return;
    model->vital[target] = true;
    ARRAY_EACH (const int, leader, &model->scenario->targets.items[target].after)
        mark_vital(model, *leader);
}

static void relate_targets(FleetModel *model)
{
    const TargetArray *targets = &model->scenario->targets;
    model->vital = memory_allocate(targets->count, sizeof *model->vital);
    model->followers = memory_allocate(targets->count, sizeof *model->followers);
    model->done = memory_allocate(targets->count, sizeof *model->done);
    for (int index = 0; index < targets->count; index++) {
        const Target *target = &targets->items[index];
        model->done[index] = NAN;
        model->decays |= target->decay > 0;
        ARRAY_EACH (const int, leader, &target->after)
            ARRAY_PUSH(&model->followers[*leader], index);
        if (target->required)
            mark_vital(model, index);
    }
}

static Chart *find_chart(FleetModel *model, const Vehicle *vehicle, const Envelope *envelope)
{
    ARRAY_EACH (Chart, chart, &model->charts)
        if (chart_suits(chart, vehicle, envelope))
            return chart;
    ARRAY_PUSH(&model->charts,
               chart_create(model->scenario, vehicle, envelope, model->vital, &model->budget));
    return &ARRAY_LAST(&model->charts);
}

/// A vehicle with a route visits nothing else, and the others take only the views that the routes
/// leave open.
static void rank_targets(FleetModel *model)
{
    const TargetArray *targets = &model->scenario->targets;
    int *routes = memory_allocate(targets->count, sizeof *routes);
    ARRAY_EACH (const Flier, flier, &model->fliers)
        ARRAY_EACH (const int, target, &flier->vehicle->route)
            routes[*target]++;

    ARRAY_EACH (Flier, flier, &model->fliers) {
        flier->ranks = memory_allocate(targets->count, sizeof *flier->ranks);
        flier->untimely = memory_allocate(targets->count, sizeof *flier->untimely);
        for (int target = 0; target < targets->count; target++)
            if (flier->vehicle->routed || routes[target] > targets->items[target].partners)
                flier->ranks[target] = RANK_BARRED;
        for (int place = 0; place < flier->vehicle->route.count; place++)
            flier->ranks[flier->vehicle->route.items[place]] = place;
    }
    free(routes);
}

FleetModel *model_create(const Scenario *scenario, const Envelope *envelopes)
{
    FleetModel *model = memory_allocate(1, sizeof *model);
    *model = (FleetModel){
        .scenario = scenario, .budget = budget_begin(scenario->time_limit), .bound = NAN};
    relate_targets(model);

    // Sites move while a chart grows, so they are pointed to only when all are in place.
    int count = scenario->vehicles.count;
    ARRAY_RESERVE(&model->charts, count);
    int *starts = memory_allocate(count, sizeof *starts);
    for (int index = 0; index < count; index++) {
        const Envelope *envelope = &envelopes[index];
        Flier flier = {.vehicle = &scenario->vehicles.items[index],
                       .slack = tempo_slack(envelope, TEMPO_BRISK),
                       .pace = tempo_airspeed(envelope, TEMPO_BRISK) / envelope->cruise};
        flier.chart = find_chart(model, flier.vehicle, envelope);
        starts[index] = chart_add_ends(flier.chart, flier.vehicle);
        ARRAY_PUSH(&model->fliers, flier);
    }
    for (int index = 0; index < count; index++) {
        Flier *flier = &model->fliers.items[index];
        flier->start = &flier->chart->sites.items[starts[index]];
        flier->end = flier->start + 1;
    }
    free(starts);

    rank_targets(model);
    return model;
}

void model_destroy(FleetModel *model)
{
    ARRAY_EACH (Chart, chart, &model->charts)
        chart_destroy(chart);
    ARRAY_FREE(&model->charts);
    ARRAY_EACH (Flier, flier, &model->fliers) {
        free(flier->ranks);
        free(flier->untimely);
    }
    ARRAY_FREE(&model->fliers);
    for (int target = 0; target < model->scenario->targets.count; target++)
        ARRAY_FREE(&model->followers[target]);
    free(model->followers);
    free(model->vital);
    free(model->done);
    free(model->refusal);
    free(model);
}

Site *model_site(FleetModel *model, int vehicle, int target)
{
    const Flier *flier = &model->fliers.items[vehicle];
    if (flier->ranks[target] < 0)
        return NULL;
    Site *site = &flier->chart->sites.items[target];
    return site->passes.count > 0 || chart_survey(flier->chart, target)->passes.count > 0 ? site
                                                                                          : NULL;
}
