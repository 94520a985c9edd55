// Which endpoints a user may name. These are only read: nothing is connected to.
#include "core/base/memory.h"
#include "proto/endpoint.h"
#include "tests/support/suite.h"

#include <string.h>

START_TEST(ipc_and_the_loopback_are_accepted)
{
    const char *const good[] = {"ipc://a.sock",        "ipc:///run/a",       "ipc://@name",
                                "tcp://127.0.0.1:1",   "tcp://127.9.8.7:80", "tcp://[::1]:65535",
                                "tcp://localhost:5555"};
    for (int i = 0; i < COUNT_OF(good); i++)
        ck_assert_msg(endpoint_check_local(good[i], NULL), "%s", good[i]);
    ck_assert_str_eq(endpoint_file("ipc://a/b"), "a/b");
    ck_assert_ptr_null(endpoint_file("ipc://@name"));
    ck_assert_ptr_null(endpoint_file("tcp://127.0.0.1:1"));
}

static void assert_refused(const char *endpoint, const char *reason)
{
    Error error = {0};
    ck_assert_msg(!endpoint_check_local(endpoint, &error), "%s", endpoint);
    ck_assert_msg(strstr(error.message, reason), "%s: %s", endpoint, error.message);
}

START_TEST(anything_else_is_refused_with_what_was_expected)
{
    assert_refused("tcp://192.0.2.1:5555", "loopback");
    assert_refused("tcp://*:5555", "loopback");
    assert_refused("tcp://127.0.0.1.example:5555", "loopback");
    assert_refused("tcp://127.0.0.1:1;192.0.2.1:5555", "loopback");
    assert_refused("tcp://127.0.0.1", "HOST:PORT");
    assert_refused("tcp://127.0.0.1:", "HOST:PORT");
    assert_refused("tcp://127.0.0.1:65536", "HOST:PORT");
    assert_refused("tcp://127.0.0.1:80x", "HOST:PORT");
    assert_refused("udp://127.0.0.1:5555", "ipc://PATH");
    assert_refused("ipc://", "a path");
    assert_refused("ipc://@", "a path");

    char *deep = text_format("ipc://%0108d", 0);
    assert_refused(deep, "107 bytes");
    free(deep);
}

SUITE("endpoint", ipc_and_the_loopback_are_accepted,
      anything_else_is_refused_with_what_was_expected)
