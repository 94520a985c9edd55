// Endpoints: the ZeroMQ addresses that a user may name. One that is not authenticated must stay on
// this host.
#pragma once

#include "core/base/error.h"

#define ENDPOINT_IPC "ipc://"

/// The file that an ipc endpoint names, within its text. NULL for any other, or an abstract name.
const char *endpoint_file(const char *endpoint);

/// Fails, saying what was expected, unless the endpoint is ipc, or tcp with a host and a port.
bool endpoint_check(const char *endpoint, Error *error);

/// Fails, saying what was expected, unless the endpoint is ipc or tcp on the loopback.
bool endpoint_check_local(const char *endpoint, Error *error);
