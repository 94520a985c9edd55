// A chart of the way between two points: the vertices of the grown obstacles, and how far each is
// from the goal by straight lines that miss the obstacles.
//
// Distances are found on demand, by a search back from the goal that is resumed when one is needed.
#pragma once

#include "agent/planning/leg.h"
#include "agent/planning/shape/corners.h"
#include "core/base/heap.h"

#define MOST_VERTICES 1000 // of one chart: those least out of the way

/// The vertices that every chart begins with. The obstacles' follow.
enum {
    CHART_GOAL,
    CHART_ORIGIN,
    CHART_CORNERS
};

typedef struct Vertex {
    Corner corner;
    double altitude;  // m, on an even slope from the origin to the goal
    double to_origin; // m in a straight line
    double distance;  // m to the goal; NAN until it is known
} Vertex;

typedef struct Chart {
    const Space *space;
    ARRAY(Vertex) vertices;
    Heap open; // lines of sight that have not been tested
} Chart;

/// Appends the corners of the boundary, and of the permanent obstacles within a band of altitudes,
/// grown by all that a leg must keep from them.
void chart_corners(const Leg *leg, Interval band, CornerArray *corners);

/// The chart of those corners that are clear. It borrows the space.
Chart chart_make(const Space *space, const CornerArray *corners, Vec3 origin, Vec3 goal);

/// Releases a chart.
void chart_free(Chart *chart);

/// A vertex's distance from the goal over the ground, or a lower bound on it if that is not yet
/// known. It is infinite if there is no way.
double chart_bound(const Chart *chart, int vertex);

/// Works until a vertex's distance is known, or is known to be more than `enough`.
void chart_refine(Chart *chart, int vertex, double enough);
