// Where rays meet: weighted least squares for a point's position and velocity.
//
// It starts from the point nearest to all the rays (Shah, section 5.3.2). That point is drawn
// towards the sensors, where rays that are nearly parallel are closest, so it is refined by
// Gauss-Newton steps on the angles. The rays need not be of one instant.
#pragma once

#include "perception/fusion/bearing.h"
#include "perception/fusion/surface.h"

#define TRIANGULATED 6 // unknowns: position and velocity
#define MOST_RAYS 128

/// What to triangulate, and what to suppose of its motion.
typedef struct Sheaf {
    const Bearing *rays[MOST_RAYS];
    int count;
    double time;  // s, for which the answer is wanted
    double speed; // m/s, the sigma of the velocity along each axis; positive
    double push;  // m/s^2, the sigma of the acceleration, which makes old rays count for less
    double drift; // s within which one sensor's rays may share their error
    int outliers; // how many rays may be left out
    Surface surface;
} Sheaf;

typedef struct Triangulation {
    double time; // s
    double mean[TRIANGULATED];
    double covariance[TRIANGULATED][TRIANGULATED];
    double misfit;  // the chi-square of the rays
    int freedom;    // its degrees of freedom
    double discord; // the part of it that is not the scatter within a run of one sensor's rays
} Triangulation;

/// Fails if the rays do not meet, or leave the range in doubt by more than a fifth.
bool triangulate(const Sheaf *sheaf, Triangulation *result);

/// Where the point is at a time.
Vec3 triangulation_position(const Triangulation *triangulation, double time);

/// The expected square of the position's error, in m^2.
double triangulation_variance(const Triangulation *triangulation);
