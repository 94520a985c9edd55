#include "coordinator/assign/exact/spans.h"

#include "coordinator/assign/model/link.h"

// A gap that is less than the time at cruise by only this share differs by rounding.
#define ROUNDING 1e-6

/// What the hops of a model have in common.
typedef struct Census {
    bool faster;     // some can be flown faster than at cruise
    double *longest; // s, for each target and then for the ends: the longest that leads there
} Census;

/// The span of a straight line, with the wind behind.
static Span straight(const Spans *spans, const Chart *chart, const Site *from, const Site *to)
{
    double length = vec3_distance(from->middle, to->middle) - from->reach - to->reach;
    length = to->anywhere ? 0 : greatest(length, 0);
    double speed = chart->envelope->fastest + vec3_length(chart->envelope->wind);
    double seconds = from->stay + length / speed;
    return (Span){{seconds, seconds, spans->by_length ? length : seconds}};
}

Span spans_between(const Spans *spans, const Chart *chart, const Site *from, const Site *to)
{
    if (!spans->tables)
        return straight(spans, chart, from, to);
    const Span *table = spans->tables[chart - spans->model->charts.items];
    return table[from->index * chart->sites.count + to->index];
}

/// The link that a vehicle would use from one target to another; or NULL. The number of targets
/// stands for its start or its end. Its detour is measured along its shortest hop.
static const Link *find_link(FleetModel *model, int vehicle, int first, int second, Site **ends)
{
    const Flier *flier = &model->fliers.items[vehicle];
    int count = model->scenario->targets.count;
    Site *from = ends[0] = first == count ? flier->start : model_site(model, vehicle, first);
    Site *to = ends[1] = second == count ? flier->end : model_site(model, vehicle, second);
    if (!from || !to || from == to)
        return NULL;

    const Link *link = link_between(flier->chart, from, to);
    int columns = to->passes.count;
    int shortest = 0;
    for (int i = 1; !link->measured && i < from->passes.count * columns; i++)
        if (link->hops[i].gap < link->hops[shortest].gap)
            shortest = i;
    link_measure(flier->chart, from, shortest / columns, to, shortest % columns);
    return link;
}

/// Enters a vehicle's links in its chart's table and in the census. Returns false if time runs out.
static bool enter_links(const Spans *spans, FleetModel *model, int vehicle, Census *census)
{
    const Chart *chart = model->fliers.items[vehicle].chart;
    Span *table = spans->tables[chart - model->charts.items];
    int count = model->scenario->targets.count;
    for (int pair = 0; pair < (count + 1) * (count + 1); pair++) {
        if (budget_used(&model->budget, INFINITY) >= 1)
            return false;
        int second = pair % (count + 1);
        Site *ends[2];
        const Link *link = find_link(model, vehicle, pair / (count + 1), second, ends);
        for (int i = 0; link && i < ends[0]->passes.count * ends[1]->passes.count; i++) {
            const Hop *hop = &link->hops[i];
            if (isinf(hop->gap))
                continue;
            Span span = spans_of_hop(spans, hop);
            Span *entry = &table[ends[0]->index * chart->sites.count + ends[1]->index];
            *entry = span_least(*entry, span);
            census->faster |= hop->gap < (1 - ROUNDING) * hop->cruising;
            census->longest[second] = greatest(census->longest[second], span.least[MEASURE_STEP]);
        }
    }
    return true;
}

/// Whether a deadline falls before the longest tour at cruise would be over.
static bool may_hurry(const Schedule *schedule, const Census *census)
{
    const TargetArray *targets = &schedule->model->scenario->targets;
    double last_opening = 0;
    double first_deadline = INFINITY;
    double slack = 0;
    ARRAY_EACH (const Tour, tour, &schedule->tours) {
        last_opening = greatest(last_opening, tour->stops.items[0].window.low);
        first_deadline = least(first_deadline, ARRAY_LAST(&tour->stops).window.high);
        slack = greatest(slack, tour->flier->slack);
    }
    double longest = census->longest[targets->count];
    for (int i = 0; i < targets->count; i++) {
        last_opening = greatest(last_opening, targets->items[i].opens);
        first_deadline = least(first_deadline, targets->items[i].closes);
        longest += census->longest[i];
    }
    return first_deadline - slack < last_opening + longest;
}

/// Lowers each span to the least through other targets, by Floyd and Warshall's algorithm.
static void close_table(const Spans *spans, Span *table, int size)
{
    for (int i = 0; spans->hurried && i < size * size; i++)
        table[i].least[MEASURE_STEP] = table[i].least[MEASURE_GAP];

    for (int via = 0; via < spans->model->scenario->targets.count; via++) {
        for (int i = 0; i < size * size; i++) {
            Span through = table[i / size * size + via];
            for (Measure measure = 0; measure < MEASURE_COUNT; measure++)
                through.least[measure] += table[via * size + i % size].least[measure];
            table[i] = span_least(table[i], through);
        }
    }
}

static void tabulate(Spans *spans, const Schedule *schedule)
{
    FleetModel *model = schedule->model;
    spans->tables = (Span **)memory_allocate(model->charts.count, sizeof(Span *));
    for (int chart = 0; chart < model->charts.count; chart++) {
        size_t size = model->charts.items[chart].sites.count;
        spans->tables[chart] = memory_allocate(size * size, sizeof(Span));
        for (size_t i = 0; i < size * size; i++)
            spans->tables[chart][i] = span_none();
    }

    // The steps are entered as at cruise, until the census shows that they may be shorter.
    spans->hurried = false;
    double longest[SPANS_MOST_TARGETS + 1] = {0};
    Census census = {.longest = longest};
    bool complete = true;
    for (int vehicle = 0; complete && vehicle < model->fliers.count; vehicle++)
        complete = enter_links(spans, model, vehicle, &census);
    spans->hurried = !complete || (census.faster && (spans->tied || may_hurry(schedule, &census)));

    for (int chart = 0; complete && chart < model->charts.count; chart++)
        close_table(spans, spans->tables[chart], model->charts.items[chart].sites.count);
    if (!complete)
        spans_free(spans);
}

Spans spans_create(const Schedule *schedule)
{
    FleetModel *model = schedule->model;
    const TargetArray *targets = &model->scenario->targets;
    Spans spans = {.model = model,
                   .by_length = model->scenario->objective == OBJECTIVE_DISTANCE,
                   .hurried = true,
                   .pointed = true};
    for (int target = 0; target < targets->count; target++) {
        spans.tied |= targets->items[target].partners > 0 || targets->items[target].after.count > 0;
        for (int vehicle = 0; vehicle < model->fliers.count; vehicle++) {
            const Site *site = model_site(model, vehicle, target);
            spans.pointed &= !site || site->passes.count == 1;
        }
    }
    if (targets->count <= SPANS_MOST_TARGETS)
        tabulate(&spans, schedule);
    return spans;
}

void spans_free(Spans *spans)
{
    for (int chart = 0; spans->tables && chart < spans->model->charts.count; chart++)
        free(spans->tables[chart]);
    free((void *)spans->tables);
    spans->tables = NULL;
}
