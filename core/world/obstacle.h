// An obstacle: a solid that stays where it is, always or for a time.
#pragma once

#include "core/world/polygon.h"

typedef enum Shape {
    SHAPE_PRISM,
    SHAPE_CYLINDER,
    SHAPE_SPHERE,
} Shape;

typedef struct Obstacle {
    char *id;
    Shape shape;
    Polygon footprint;   // a prism's
    Vec3 center;         // m; z matters for a sphere only. A prism's is that of a circle round it
    double radius;       // m
    double base, top;    // m; may be infinite
    double since, until; // s, when it is there; may be infinite
} Obstacle;

typedef ARRAY(Obstacle) ObstacleArray;

/// An upright prism that is always there. The id and the vertices are copied.
Obstacle obstacle_prism(const char *id, const Vec2 *vertices, int count, double base, double top);

/// An upright cylinder that is always there. The id, which may be NULL, is copied.
Obstacle obstacle_cylinder(const char *id, Vec2 center, double radius, double base, double top);

/// A sphere that is always there. The id is copied.
Obstacle obstacle_sphere(const char *id, Vec3 center, double radius);

/// A deep copy.
Obstacle obstacle_copy(const Obstacle *obstacle);

/// Releases what an obstacle owns.
void obstacle_free(Obstacle *obstacle);

/// Releases obstacles and their array.
void obstacles_free(ObstacleArray *obstacles);

/// Whether it is there at all times.
bool obstacle_is_permanent(const Obstacle *obstacle);

/// Whether it is there at a time.
bool obstacle_is_present(const Obstacle *obstacle, double time);

/// The distance from a point to the surface: negative inside.
double obstacle_distance(const Obstacle *obstacle, Vec3 point);

/// Whether the line segment from a to b comes closer than `reach`, or enters the obstacle. It errs
/// towards true, by a millimetre at most.
bool obstacle_within(const Obstacle *obstacle, Vec3 a, Vec3 b, double reach);
