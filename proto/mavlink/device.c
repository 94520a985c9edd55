#include "proto/mavlink/device.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#define OPT_OUT "?unsigned"
#define USUAL_BAUD "57600"

static const struct {
    const char *name;
    speed_t code;
} BAUDS[] = {{"57600", B57600},     {"115200", B115200},   {"230400", B230400},
             {"460800", B460800},   {"500000", B500000},   {"921600", B921600},
             {"1000000", B1000000}, {"1500000", B1500000}, {"2000000", B2000000}};

static const struct {
    const char *prefix;
    MavMedium medium;
} SCHEMES[] = {{"udp:", MAV_UDP_IN}, {"udpin:", MAV_UDP_IN}, {"udpout:", MAV_UDP_OUT}};

/// Cuts the digits after the last colon off a text, and returns them; NULL if there are none.
static const char *cut_number(char *text)
{
    char *colon = strrchr(text, ':');
    if (!colon || !colon[1] || colon[1 + strspn(colon + 1, "0123456789")])
        return NULL;
    *colon = '\0';
    return colon + 1;
}

/// Sets eight raw bits with no flow control, and drops what came before.
static bool make_raw(int descriptor, speed_t speed)
{
    struct termios settings;
    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)IXOFF;
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(tcflag_t)(CRTSCTS | CSTOPB);
    return cfsetspeed(&settings, speed) == 0 && tcsetattr(descriptor, TCSANOW, &settings) == 0 &&
           tcflush(descriptor, TCIFLUSH) == 0;
}

static bool open_serial(char *path, MavDevice *device, Error *error)
{
    const char *baud = cut_number(path);
    speed_t speed = B0;
    for (size_t i = 0; i < sizeof BAUDS / sizeof *BAUDS; i++)
        if (strcmp(BAUDS[i].name, baud ? baud : USUAL_BAUD) == 0)
            speed = BAUDS[i].code;
    if (speed == B0)
        return FAIL(error, "expected a standard baud rate from 57600 to 2000000");

    device->descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (device->descriptor < 0)
        return FAIL(error, "cannot open it: %s", strerror(errno));
    if (flock(device->descriptor, LOCK_EX | LOCK_NB) != 0)
        return FAIL(error, "another program is using it");
    return make_raw(device->descriptor, speed) ||
           FAIL(error, "cannot use it as a serial port: %s", strerror(errno));
}

static bool is_loopback(const struct addrinfo *place)
{
    const void *address = place->ai_addr;
    if (place->ai_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

static bool open_socket(const struct addrinfo *place, bool exposed, bool shared, MavDevice *device,
                        Error *error)
{
    if (device->medium == MAV_UDP_IN && !exposed && !is_loopback(place))
        return FAIL(error, "anyone on the network could pose as the other end: give a signing "
                           "key, or add " OPT_OUT " to the address");
    int descriptor = socket(place->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    device->descriptor = descriptor;
    if (descriptor < 0)
        return FAIL(error, "cannot make a socket: %s", strerror(errno));
    if (device->medium == MAV_UDP_OUT)
        return connect(descriptor, place->ai_addr, place->ai_addrlen) == 0 ||
               FAIL(error, "cannot send there: %s", strerror(errno));

    int reuse = shared;
    return (setsockopt(descriptor, SOL_SOCKET, SO_REUSEPORT, &reuse, sizeof reuse) == 0 &&
            bind(descriptor, place->ai_addr, place->ai_addrlen) == 0) ||
           FAIL(error, "cannot listen there: %s", strerror(errno));
}

static bool open_udp(char *host, bool exposed, bool shared, MavDevice *device, Error *error)
{
    // Port 0 lets the system pick one to listen on. An IPv6 address is in brackets.
    const char *port = cut_number(host);
    long number = port ? strtol(port, NULL, 10) : -1;
    if (!*host || number < (device->medium == MAV_UDP_OUT) || number > UINT16_MAX)
        return FAIL(error, "expected HOST:PORT, with a port from 1 to 65535");
    if (host[0] == '[' && host[strlen(host) - 1] == ']') {
        host[strlen(host) - 1] = '\0';
        host++;
    }

    // A bare name means its IPv4 address, which is what autopilots use.
    struct addrinfo *place,
        hints = {.ai_family = strchr(host, ':') ? AF_INET6 : AF_INET, .ai_socktype = SOCK_DGRAM};
    int status = getaddrinfo(host, port, &hints, &place);
    if (status != 0)
        return FAIL(error, "cannot find the host: %s", gai_strerror(status));
    bool opened = open_socket(place, exposed, shared, device, error);
    freeaddrinfo(place);
    return opened;
}

static bool open_any(char *address, bool keyed, bool shared, MavDevice *device, Error *error)
{
    if (address[0] == '/')
        return open_serial(address, device, error);

    char *option = strchr(address, '?');
    if (option && strcmp(option, OPT_OUT) != 0)
        return FAIL(error, "the only option is " OPT_OUT);
    if (option)
        *option = '\0';
    for (size_t i = 0; i < sizeof SCHEMES / sizeof *SCHEMES; i++) {
        size_t length = strlen(SCHEMES[i].prefix);
        if (strncmp(address, SCHEMES[i].prefix, length) == 0) {
            device->medium = SCHEMES[i].medium;
            return open_udp(address + length, keyed || option, shared, device, error);
        }
    }
    return FAIL(error, "expected udp:HOST:PORT, udpin:HOST:PORT, udpout:HOST:PORT or /DEVICE:BAUD");
}

bool mav_device_open(const char *address, bool keyed, bool shared, MavDevice *device, Error *error)
{
    char text[512];
    *device = (MavDevice){MAV_SERIAL, -1};
    if (snprintf(text, sizeof text, "%s", address) >= (int)sizeof text)
        return FAIL(error, "the MAVLink address is too long");
    if (open_any(text, keyed, shared, device, error))
        return true;
    if (device->descriptor >= 0)
        close(device->descriptor);
    device->descriptor = -1;
    return FAIL_WITHIN(error, "%s", address);
}
