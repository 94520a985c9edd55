#include "core/vision/hazard.h"

#define SLIVER 0.05 // m of a prism that is always left, so that it has an area
#define HALVINGS 8  // of the search for the most that a prism can be shrunk
#define TRIFLE 0.25 // m that a prism may gain for having fewer vertices

Hazard hazard_make(int id, const Footprint *footprint, double base, double top)
{
    Vec2 center = convex_center(&footprint->core);
    double radius = convex_reach(&footprint->core, center);
    return (Hazard){.id = id,
                    .center = center,
                    .radius = radius,
                    .doubt = greatest(convex_reach(&footprint->outline, center) - radius, 0),
                    .base = base,
                    .top = top,
                    .footprint = *footprint};
}

Convex footprint_with_share(const Footprint *footprint, double share)
{
    Convex shape = footprint->core, drawn = footprint->outline;
    for (int i = 0; i < drawn.count; i++)
        drawn.vertices[i] =
            vec2_lerp(convex_nearest(&shape, drawn.vertices[i]), drawn.vertices[i], share);
    convex_add(&shape, drawn.vertices, drawn.count);
    return shape;
}

// A polygon shrunk by `given` metres, or by as much of that as leaves some of it.
static Convex shrunk(const Convex *shape, double given)
{
    Convex smallest = *shape;
    double done = 0, step = given;
    for (int i = 0; i < HALVINGS && done < given && shape->count > 2; i++) {
        Convex trial = *shape;
        convex_clip_to(&trial, shape, done + step);
        if (trial.count > 0) {
            smallest = trial;
            done += step;
        }
        step /= 2;
    }
    return smallest;
}

static Obstacle prism(const Hazard *hazard, double share, double given)
{
    Convex shape = hazard->footprint.outline;
    if (share < 1 || given > 0) {
        shape = footprint_with_share(&hazard->footprint, share);
        shape = shrunk(&shape, given);
        shape = convex_grown(&shape, SLIVER);
        convex_simplify(&shape, TRIFLE);
    }
    given = least(given, (hazard->top - hazard->base) / 2);
    return obstacle_prism(NULL, shape.vertices, shape.count, hazard->base + given,
                          hazard->top - given);
}

Obstacle hazard_obstacle(const Hazard *hazard, double share, double given)
{
    double radius = hazard->radius + share * hazard->doubt - given;
    Obstacle body = hazard->footprint.outline.count > 0
                        ? prism(hazard, share, given)
                        : obstacle_cylinder(NULL, hazard->center, radius, hazard->base + given,
                                            hazard->top - given);
    body.id = text_format("hazard %d", hazard->id);
    return body;
}

void hazard_note(HazardArray *hazards, const Hazard *notice)
{
    ARRAY_EACH (Hazard, known, hazards) {
        if (known->id != notice->id)
            continue;
        if (notice->revision >= known->revision)
            *known = *notice;
        if (known->withdrawn)
            ARRAY_REMOVE(hazards, known - hazards->items);
        return;
    }
    if (!notice->withdrawn)
        ARRAY_PUSH(hazards, *notice);
}
