// The pattern: lanes side by side over all of a search, before obstacles are thought of.
#pragma once

#include "coordinator/search/lane.h"

/// Appends parallel lanes over an area, in the direction that takes the least flying and turning,
/// or lanes that follow a line.
void pattern_lay(const Cutting *cutting, LaneArray *lanes);

/// Appends courses that are worth trying: a fan of them, and those of the longest edges of some
/// outlines. No two are alike, and none is another's reverse.
void pattern_courses(const Polygon *const *outlines, int count, DoubleArray *courses);

/// How far to the left of the origin some places lie, on a course.
Interval pattern_breadth(const Vec2 *places, int count, Vec2 along);
