#include "core/vision/hazard.h"

Obstacle hazard_obstacle(const Hazard *hazard, double share, double given)
{
    double radius = hazard->radius + share * hazard->doubt - given;
    Obstacle body =
        obstacle_cylinder(NULL, hazard->center, radius, hazard->base + given, hazard->top - given);
    body.id = text_format("hazard %d", hazard->id);
    return body;
}

void hazard_note(HazardArray *hazards, const Hazard *notice)
{
    ARRAY_EACH (Hazard, known, hazards) {
        if (known->id == notice->id) {
            *known = *notice;
            return;
        }
    }
    ARRAY_PUSH(hazards, *notice);
}
