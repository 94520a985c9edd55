#include "core/verify/separation.h"

#define OVERLOOKED 1e-3 // m; a step then always has half of this to spend
// No flight takes so many steps to check. One that does, as a faulty vehicle's claim might, counts
// as a conflict.
#define MOST_STEPS 50000000

double separation_of_boxes(const Extent *a, const Extent *b, Separation rule)
{
    Vec3 above = vec3_sub(a->low, b->high);
    Vec3 below = vec3_sub(b->low, a->high);
    Vec3 gap = {greatest(greatest(above.x, below.x), 0), greatest(greatest(above.y, below.y), 0),
                greatest(greatest(above.z, below.z), 0)};
    return separation_slack(rule, gap);
}

// The least time in which a slack can be used up, at a relative speed and under a bound on the
// relative acceleration.
static double time_to_spend(double slack, double speed, double acceleration)
{
    return 2 * slack / (speed + sqrt(square(speed) + 2 * acceleration * slack));
}

// Steps through time, each step as long as the slack is sure to last.
static double march(Mover a, Mover b, Separation rule, double margin, double from, double to)
{
    double fastest = a.extent->speed + b.extent->speed;
    double hardest = a.extent->acceleration + b.extent->acceleration;
    double time = from;
    for (int steps = 0; time <= to; steps++) {
        Motion first = trajectory_motion(a.trajectory, time);
        Motion second = trajectory_motion(b.trajectory, time);
        Vec3 offset = vec3_sub(first.pose.position, second.pose.position);
        double slack = separation_slack(rule, offset) - margin + OVERLOOKED;
        if (!(slack >= OVERLOOKED / 2) || steps == MOST_STEPS)
            return time;
        double closing = vec3_distance(first.velocity, second.velocity);
        double step = greatest(slack / fastest, time_to_spend(slack, closing, hardest));
        time = greatest(time + step, nextafter(time, INFINITY));
    }
    return INFINITY;
}

// Whether two holds are apart whatever their phases: no point of one lap is near the other lap.
static bool holds_apart(const Trajectory *a, const Trajectory *b, Separation rule, double margin)
{
    // Laps must be clear by a little more than the rule, which keeps the steps below long.
    double grain = greatest(0.02 * (greatest(rule.horizontal, rule.vertical) + margin), 0.01);
    double a_end = path_length(&a->path);
    double b_end = path_length(&b->path);
    double along_a = trajectory_knot_at(a, a->hold_time).distance;
    double b_start = trajectory_knot_at(b, b->hold_time).distance;
    bool hovering = (a_end - along_a) + (b_end - b_start) < OVERLOOKED / 4;
    double needed = hovering ? -OVERLOOKED / 2 : grain;
    int steps = 0;
    do {
        // Walk the other lap in steps that can use up half of the slack.
        Vec3 point = path_pose(&a->path, along_a).position;
        double tightest = INFINITY;
        double along_b = b_start;
        do {
            Vec3 offset = vec3_sub(point, path_pose(&b->path, along_b).position);
            double slack = separation_slack(rule, offset) - margin;
            if (slack < needed || ++steps == MOST_STEPS)
                return false;
            tightest = least(tightest, slack);
            along_b += slack / 2;
        } while (!hovering && along_b < b_end);
        along_a += tightest / 2;
    } while (!hovering && along_a < a_end);
    return true;
}

double separation_first_loss(Mover a, Mover b, Separation rule, double margin, double since)
{
    if (!separation_applies(rule) || separation_of_boxes(a.extent, b.extent, rule) >= margin)
        return INFINITY;

    double from =
        greatest(trajectory_start_time(a.trajectory), trajectory_start_time(b.trajectory));
    from = fmax(from, since);
    double exit = least(trajectory_exit_time(a.trajectory), trajectory_exit_time(b.trajectory));
    if (exit < INFINITY)
        return march(a, b, rule, margin, from, exit);

    double holding = greatest(greatest(a.trajectory->hold_time, b.trajectory->hold_time), from);
    double loss = march(a, b, rule, margin, from, holding);
    if (loss == INFINITY && !holds_apart(a.trajectory, b.trajectory, rule, margin))
        return holding;
    return loss;
}

double reservations_conflict(const Reservation *a, const Reservation *b, Separation rule,
                             double since)
{
    return separation_first_loss((Mover){&a->trajectory, &a->extent},
                                 (Mover){&b->trajectory, &b->extent}, rule, a->margin + b->margin,
                                 since);
}
