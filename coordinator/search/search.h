// A search task: ground that the fleet's cameras are to cover.
#pragma once

#include "core/curve/segment.h"
#include "core/world/polygon.h"

typedef struct Search {
    char *id;
    Polygon outline; // of the area; or the points of the line
    double width;    // m, of the ground along a line; 0 for an area
    double ground;   // m, the height of the ground, which is level
    double altitude; // m, to fly at; NAN to have it chosen
    double overlap;  // the share of a swath that the next one covers again
    double value;    // shared among its strips
    Interval window; // s, in which frames count
    bool required;   // it is a violation to fall short of the goal
    double goal;     // the share of what can be seen that is to be covered
} Search;

typedef ARRAY(Search) SearchArray;

/// Releases searches and their array.
void searches_free(SearchArray *searches);
