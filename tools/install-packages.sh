#!/bin/sh
# Installs the system packages that a job needs and that are missing; on other systems than Debian's and
# Ubuntu's, names them.
# usage: install-packages.sh build|test|viewer|lint|denoiser|package|install|aarch64|mpi|slurm|fuzz|embree|bench|gallery ...
set -eu

# Ubuntu ships Chromium only as a snap, so there the report's test takes whichever browser is installed.
browser_package() {
    grep -qx 'ID=ubuntu' /etc/os-release 2>/dev/null || echo chromium
}

packages_for() {
    case $1 in
    build) echo gcc libc6-dev make pkg-config liblua5.4-dev libstb-dev libcglm-dev ;;
    test) echo libcmocka-dev lua-busted libopenexr-dev libassimp-dev assimp-testmodels locales \
        libreadline8 libedit2 bsdutils \
        lua-expat lua-dkjson librsvg2-bin ffmpeg "$(browser_package)" "$(packages_for viewer)" ;;
    viewer) echo libsdl2-dev xvfb xauth xdotool lua-socket ;;
    lint) echo clang clang-tidy lua-check python3-venv shellcheck ;;
    denoiser) echo python3-venv ;;
    aarch64) echo make pkg-config gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user lua-busted ;;
    gallery) echo ffmpeg ;;
    package) echo dpkg-dev file ;;
    install) echo git lua5.4 luarocks man-db "$(packages_for package)" ;;
    embree) echo libembree-dev ;;
    mpi) echo openmpi-bin iproute2 ;;
    slurm) echo slurm-wlm munge ;;
    fuzz) echo clang libclang-rt-dev ;;
    bench) echo blender libllvm19 lua-dkjson python3-numpy python3-venv ;;
    *) echo "$0: no job is called '$1'" >&2 && exit 2 ;;
    esac
}

# A name that another package provides, as pkgconf does pkg-config, counts too.
installed_names() {
    dpkg-query -W -f '${db:Status-Status} ${Package} ${Provides}\n' | sed -n 's/^installed //p' | tr -s ', ' '\n'
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        echo "There is no sudo here. As root, run: apt-get install$missing" >&2
        exit 1
    fi
}

wanted=
for job; do
    wanted="$wanted $(packages_for "$job")"
done

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "Install your system's equivalents of these Debian packages, if you have not:$wanted" >&2
    exit 0
fi

installed=$(installed_names)
missing=
for package in $wanted; do
    echo "$installed" | grep -qxF "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing the missing packages:$missing" >&2
# One unreachable source fails the update, yet the others may hold all that is needed.
as_root apt-get -qq update || true
# shellcheck disable=SC2086 # a list of words
as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq -y --no-install-recommends -o DPkg::Lock::Timeout=600 install $missing
