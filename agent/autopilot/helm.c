#include "agent/autopilot/helm.h"

#include "proto/mavlink/link.h"

struct Helm {
    MavLink *link; // to the autopilot
};

Helm *helm_open(const HelmOptions *options, Error *error)
{
    MavLink *link = mav_link_open(
        &(MavLinkOptions){options->link, options->signing_key, options->system}, error);
    return link ? memory_copy(&(Helm){link}, 1, sizeof(Helm)) : NULL;
}
void helm_close(Helm *helm)
{
    if (helm)
        mav_link_close(helm->link);
    free(helm);
}
int helm_descriptor(const Helm *helm)
{
    return mav_link_descriptor(helm->link);
}
bool helm_brief(Helm *helm, const HelmOrders *orders, Error *error)
{
    (void)helm;
    Envelope envelope;
    return envelope_derive(&orders->performance, &orders->conditions, &envelope, error);
}
void helm_follow(Helm *helm, const Reservation *course)
{
    (void)helm, (void)course;
}
void helm_step(Helm *helm, double now, double epoch, const Command *command)
{
    (void)now, (void)epoch, (void)command;
    for (MavPacket packet; mav_link_receive(helm->link, &packet);)
        continue;
}
Telemetry helm_telemetry(const Helm *helm, double at)
{
    (void)helm, (void)at;
    return (Telemetry){.authority = AUTHORITY_STALE};
}
const char *helm_remark(const Helm *helm)
{
    (void)helm;
    return "the helm only listens";
}
