#include "proto/endpoint.h"

#include "core/base/memory.h"

#include <arpa/inet.h>
#include <stdint.h>
#include <string.h>
#include <sys/un.h>

#define ENDPOINT_TCP "tcp://"
#define LONGEST_PATH (sizeof((struct sockaddr_un){0}).sun_path - 1) // bytes

/// What follows the scheme, or NULL if the endpoint has another.
static const char *after(const char *scheme, const char *endpoint)
{
    return strncmp(endpoint, scheme, strlen(scheme)) == 0 ? endpoint + strlen(scheme) : NULL;
}

const char *endpoint_file(const char *endpoint)
{
    const char *path = after(ENDPOINT_IPC, endpoint);
    return path && path[0] != '@' && path[0] != '\0' ? path : NULL;
}

static bool check_path(const char *path, Error *error)
{
    if (path[path[0] == '@'] == '\0')
        return FAIL(error, "expected a path after " ENDPOINT_IPC);
    return strlen(path) <= LONGEST_PATH ||
           FAIL(error, "a socket's path may have %zu bytes, and this has %zu: %s", LONGEST_PATH,
                strlen(path), path);
}

static bool is_loopback(const char *host)
{
    struct in_addr address;
    if (inet_pton(AF_INET, host, &address) == 1)
        return ntohl(address.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return strcmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

static bool is_port(const char *text)
{
    long port = strtol(text, NULL, 10);
    return text[strspn(text, "0123456789")] == '\0' && port >= 1 && port <= UINT16_MAX;
}

static bool check_address(const char *address, bool local, Error *error)
{
    const char *colon = strrchr(address, ':');
    if (!colon || colon == address || !is_port(colon + 1))
        return FAIL(error, "expected HOST:PORT with a port from 1 to %d, found \"%s\"", UINT16_MAX,
                    address);
    char *host = text_format("%.*s", (int)(colon - address), address);
    bool fit = !local || is_loopback(host) ||
               FAIL(error,
                    "expected a loopback host (127.0.0.1, [::1] or localhost), as the link is "
                    "not authenticated; found \"%s\"",
                    host);
    free(host);
    return fit &&
           (!strpbrk(address, "; ") || FAIL(error, "expected one host, found \"%s\"", address));
}

static bool check(const char *endpoint, bool local, Error *error)
{
    const char *path = after(ENDPOINT_IPC, endpoint), *address = after(ENDPOINT_TCP, endpoint);
    if (path)
        return check_path(path, error);
    if (address)
        return check_address(address, local, error);
    return FAIL(error, "expected ipc://PATH or tcp://%s:PORT, found \"%s\"",
                local ? "127.0.0.1" : "HOST", endpoint);
}

bool endpoint_check(const char *endpoint, Error *error)
{
    return check(endpoint, false, error);
}

bool endpoint_check_local(const char *endpoint, Error *error)
{
    return check(endpoint, true, error);
}
