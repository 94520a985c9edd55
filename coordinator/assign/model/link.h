// The links of a chart: what it costs to fly from one site to another.
#pragma once

#include "coordinator/assign/model/chart.h"
#include "coordinator/assign/model/transit.h"

/// The link between two sites that have passes. Its gaps are at a brisk tempo if either is
/// optional, and otherwise at the full one.
const Link *link_between(Chart *chart, Site *from, Site *to);

/// One hop of a link at a tempo, as if the second site had no `leg`.
Hop link_hop(Chart *chart, Site *from, int from_pass, Site *to, int to_pass, Tempo tempo);

/// Seconds that no gap is less than: from a site to each site of the chart, and then from each to
/// it. They tighten as links are worked out.
const float *link_bounds(Chart *chart, Site *site);

/// Measures a link's detour between two of its passes, unless it has been measured. Returns true if
/// it is longer than it seemed.
bool link_measure(Chart *chart, Site *from, int from_pass, Site *to, int to_pass);

/// Works out the hops of a link again, after the passes at either end have been moved.
void link_renew(Chart *chart, Site *from, Site *to);
