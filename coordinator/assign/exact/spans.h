// Spans: the least that it takes to get from one site to another, by any passes and through any
// other targets. They are what the bounds of the exact assigner are made of.
#pragma once

#include "coordinator/assign/model/schedule.h"

// With more targets than this, spans are those of straight lines and no link is worked out.
#define SPANS_MOST_TARGETS 40

typedef enum Measure {
    MEASURE_GAP,  // s that a deadline must allow
    MEASURE_STEP, // s by which the expected time moves on
    MEASURE_COST, // m under the objective `distance`, and otherwise s at cruise
    MEASURE_COUNT,
} Measure;

typedef struct Span {
    double least[MEASURE_COUNT];
} Span;

typedef struct Spans {
    const FleetModel *model;
    Span **tables;  // for each chart: a row for each site, with a span to each; or NULL
    bool by_length; // the cost is in metres
    bool tied;      // some target comes after another, or has several views
    bool hurried;   // a deadline may make some visit sooner than it would be at cruise
    bool pointed;   // no site has a choice of passes
} Spans;

/// The spans of a schedule's model. If there are few targets, it measures every link.
Spans spans_create(const Schedule *schedule);

/// Releases spans.
void spans_free(Spans *spans);

/// The span between two sites of a chart that have passes.
Span spans_between(const Spans *spans, const Chart *chart, const Site *from, const Site *to);

/// The span of what cannot be flown.
static inline Span span_none(void)
{
    return (Span){{INFINITY, INFINITY, INFINITY}};
}

/// The lesser of two spans in each measure.
static inline Span span_least(Span a, Span b)
{
    return (Span){{least(a.least[MEASURE_GAP], b.least[MEASURE_GAP]),
                   least(a.least[MEASURE_STEP], b.least[MEASURE_STEP]),
                   least(a.least[MEASURE_COST], b.least[MEASURE_COST])}};
}

/// The span of one hop.
static inline Span spans_of_hop(const Spans *spans, const Hop *hop)
{
    if (isinf(hop->gap))
        return span_none();
    return (Span){{
        [MEASURE_GAP] = hop->gap,
        [MEASURE_STEP] = spans->hurried ? hop->gap : greatest(hop->gap, hop->cruising),
        [MEASURE_COST] = spans->by_length ? hop->length : hop->cruising,
    }};
}
