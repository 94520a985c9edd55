#include "perception/estimation/mark.h"

bool mark_is_cut(const Mark *mark)
{
    return vec2_length(mark->facing) > 0;
}

Vec2 mark_point(const Mark *mark, double range)
{
    return vec2_add_scaled(vec3_xy(mark->origin), range, mark->heading);
}

double mark_slack(const Mark *mark, double range)
{
    return mark->shift + mark->spread * range;
}

double mark_roughness(const Mark *mark)
{
    return mark->best > 0 ? (mark->best / mark->near - 1) / MARK_SIGMAS : INFINITY;
}

double mark_rise(const Mark *mark, double sign, double errors)
{
    return sign * mark->slope + errors * mark->spread * (1 + square(mark->slope));
}

Convex mark_line(const Mark *mark, Stretch stretch)
{
    return (Convex){2, {mark_point(mark, stretch.from), mark_point(mark, stretch.to)}};
}

Bound mark_bound(const Mark *mark, double sign)
{
    Vec2 aside = vec2_scale(vec2_left(mark->heading), sign);
    return (Bound){.point = vec2_add_scaled(vec3_xy(mark->origin), mark->shift, aside),
                   .outward = vec2_unit(vec2_add_scaled(aside, -mark->spread, mark->heading)),
                   .slack = mark_slack(mark, mark->best > 0 ? mark->best : mark->limit)};
}

Stretch mark_confine(const Mark *mark, const Bound *bounds, int count, double leeway)
{
    Stretch stretch = {mark->near, mark->far};
    for (const Bound *bound = bounds; bound < bounds + count; bound++) {
        if (bound->slack <= 0)
            continue;

        // The point is within the bound where `beyond + rate * range` is not positive.
        double beyond = vec2_dot(vec2_sub(vec3_xy(mark->origin), bound->point), bound->outward) -
                        leeway * mark->shift;
        double rate = vec2_dot(mark->heading, bound->outward) - leeway * mark->spread;
        if (rate > 0)
            stretch.to = least(stretch.to, -beyond / rate);
        else if (beyond > 0)
            stretch.from = greatest(stretch.from, rate < 0 ? -beyond / rate : INFINITY);
    }
    return stretch;
}
