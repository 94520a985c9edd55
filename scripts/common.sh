# shellcheck shell=bash
# What the scripts share: installing Debian packages, and building. It is sourced, not run.

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(nproc)

build_packages=(gcc libc6-dev make cmake pkg-config check libgsl-dev libzmq3-dev libprotobuf-c-dev
    protobuf-c-compiler libyaml-dev libjansson-dev libgeos-dev libsodium-dev libsqlite3-dev
    protobuf-compiler python3 python3-protobuf python3-zmq)
# shellcheck disable=SC2034 # for the scripts that source this
bench_packages=(g++ libompl-dev libeigen3-dev)

# say MESSAGE...: tells the user, on standard error.
say() {
    printf '%s\n' "$*" >&2
}

# install_packages PACKAGE...: installs those that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        say "There is no apt here, so nothing is installed. If the next step fails, install" \
            "this system's equivalents of these Debian packages: $*"
        return
    fi

    local package status missing=() sudo=()
    for package in "$@"; do
        status=$(dpkg-query --show --showformat='<${db:Status-Status}>' "$package" 2>&1 || true)
        [[ $status == *'<installed>'* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0

    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            say "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}"
            exit 1
        fi
        sudo=(sudo)
    fi
    say "Installing ${missing[*]}"
    "${sudo[@]}" apt-get update -qq || say "Some package lists were not updated; trying those at hand."
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}"
}

# cached FOLDER NAME: prints the value of a variable in a build folder's CMake cache.
cached() {
    sed -n "s/^$2:[A-Z]*=//p" "$1/CMakeCache.txt"
}

# configure FOLDER [OPTION...]: readies a build folder, which keeps the generator that it has.
# Warnings are errors if the environment has SKEIN_WERROR=ON.
configure() {
    local folder=$1
    shift
    install_packages "${build_packages[@]}"

    # CMake cannot use a cache made for another checkout, or for a build tool that is gone.
    if [[ -f $folder/CMakeCache.txt ]]; then
        if [[ ! $(cached "$folder" CMAKE_HOME_DIRECTORY) -ef $root ]] ||
            ! command -v "$(cached "$folder" CMAKE_MAKE_PROGRAM)" >/dev/null; then
            say "Configuring $folder afresh"
            rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
        fi
    fi
    cmake -S "$root" -B "$folder" --log-level=WARNING \
        -DSKEIN_WERROR="${SKEIN_WERROR:-OFF}" "$@" >&2
}

# build FOLDER [TARGET...]: builds the targets, or everything.
build() {
    local folder=$1
    shift
    say "Building in $folder"
    cmake --build "$folder" --parallel "$cores" --target "${@:-all}" >&2
}

# run_tests FOLDER [CTEST_ARGUMENT...]: builds everything in a configured folder, and tests it.
run_tests() {
    local folder=$1
    shift
    build "$folder"
    ctest --test-dir "$folder" --parallel "$cores" --output-on-failure --no-tests=error "$@"
}
