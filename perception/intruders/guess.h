// A guess: the course and the size that best explain some streaks, under one set of assumptions.
#pragma once

#include "core/vision/intruder.h"
#include "perception/intruders/evidence.h"

/// What a guess finds.
typedef enum Unknown {
    UNKNOWN_POSITION = 0, // m, three of them
    UNKNOWN_VELOCITY = 3, // m/s, three of them
    UNKNOWN_TURN = 6,     // rad/s
    UNKNOWN_SIZE,         // the log of metres across
    UNKNOWN_COUNT,
} Unknown;

/// What is assumed beforehand. Each sigma is about zero unless it follows a value.
typedef struct Assumption {
    double range;        // m from where the first streak ends
    double range_sigma;  // of its log
    double speed_sigma;  // m/s, on each level axis
    double climb_sigma;  // m/s
    double turn_sigma;   // rad/s
    double size;         // m across
    double size_sigma;   // of its log
    double height_sigma; // m; may be infinite
} Assumption;

typedef struct Guess {
    double mean[UNKNOWN_COUNT];
    double covariance[UNKNOWN_COUNT][UNKNOWN_COUNT];
    double misfit; // the chi-square of the bearings, and of the cameras' ranges
    double cost;   // that, and the chi-square of the assumptions
} Guess;

/// A course to start from: the one that keeps this range from the first streak's vehicle.
Guess guess_start(const Evidence *evidence, double range);

/// Improves a guess until it fits best. Returns false if it cannot be fitted.
bool guess_fit(const Evidence *evidence, const Assumption *assumption, Guess *guess);

/// The course that some values of the unknowns stand for, with no doubt.
IntruderCourse guess_course(const double *unknowns);

/// How the position on a course, `ahead` seconds on and along an axis, varies with each unknown.
void guess_slopes(const IntruderCourse *course, double ahead, Vec3 axis, double *slopes);
