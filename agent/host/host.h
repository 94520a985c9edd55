// The host: what runs on a real vehicle's computer. It joins the mission, keeps the agent and its
// perception running, carries their packets, and flies the agent's course through the autopilot.
// Nothing that it does waits for the network or for a plan.
#pragma once

#include "agent/autopilot/helm.h"
#include "proto/network/uplink.h"

#include <stdio.h>

typedef struct HostOptions {
    const char *id; // of the vehicle
    UplinkOptions uplink;
    HelmOptions helm;
    const char *detector; // the endpoint of the camera's detector, or NULL
} HostOptions;

typedef enum HostEnd {
    HOST_RUNNING,
    HOST_DONE,    // the pilot has taken over after the mission, or a signal has come
    HOST_REFUSED, // the options are bad, or the coordinator will not have them
    HOST_FAILED,  // the system failed before the launch
} HostEnd;

/// Runs until the end, says in `log` what changes, and lets go of the vehicle.
HostEnd host_run(const HostOptions *options, FILE *log, Error *error);
