// How hard guidance corrects an error, and how far a vehicle strays in spite of it.
#pragma once

#include "core/fleet/response.h"

/// What a plan leaves unused in one direction, at the worst moment.
typedef struct Reserve {
    double speed;        // m/s
    double acceleration; // m/s^2
} Reserve;

typedef struct Steering {
    Reserve level, vertical;
    double velocity_gain; // 1/s: the acceleration that guidance asks for, per error in velocity
    double position_gain; // 1/s: the closing speed that it asks for, per error in position
} Steering;

/// What disturbs a vehicle in one direction. Of what is random, it holds one sigma.
typedef struct Disturbance {
    double blur;     // m by which the lag displaces it in the sharpest manoeuvre of a plan
    double kick;     // m/s of error in velocity that it may start with
    double gust;     // m/s
    double position; // m, of navigation
    double airflow;  // m/s, of the measured airflow, from the error in attitude
    double misaim;   // m/s^2 of a manoeuvre that the error in attitude turns into this direction
    double drift;    // s over which navigation errors are correlated
} Disturbance;

/// The highest velocity gain at which navigation errors leave room in a reserve. May be infinite.
double steering_quiet_gain(Reserve reserve, Disturbance disturbance);

/// Gains as high as the lag allows, up to `quiet_gain`.
Steering steering_make(const Response *response, Reserve level, Reserve vertical,
                       double quiet_gain);

/// The speed at which to close a gap: in proportion to it, but no faster than the reserve can stop.
double steering_closing_speed(const Steering *steering, Reserve reserve, double gap);

/// How far the vehicle may stray in one direction, in metres. docs/simulation.md derives it.
double steering_stray(const Steering *steering, Reserve reserve, Disturbance disturbance);
