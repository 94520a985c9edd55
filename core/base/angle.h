// Angles. Inside Skein they are radians, and yaw runs anticlockwise from east. Degrees and compass
// headings exist only in files and on the terminal.
#pragma once

#include <math.h>

#define PI 3.14159265358979323846
#define TAU (2 * PI)

/// Degrees to radians.
static inline double radians(double angle)
{
    return angle * (PI / 180);
}

/// Radians to degrees.
static inline double degrees(double angle)
{
    return angle * (180 / PI);
}

/// The same direction, from 0 to 2 pi.
static inline double angle_positive(double angle)
{
    return angle - TAU * floor(angle / TAU);
}

/// The same direction, from -pi to pi.
static inline double angle_signed(double angle)
{
    return angle_positive(angle + PI) - PI;
}

/// The yaw of a compass heading in degrees.
static inline double yaw_from_heading(double heading)
{
    return radians(90 - heading);
}

/// The compass heading of a yaw, from 0 to 360 degrees.
static inline double heading_from_yaw(double yaw)
{
    return degrees(angle_positive(PI / 2 - yaw));
}
