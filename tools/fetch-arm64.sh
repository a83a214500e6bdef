#!/bin/sh
# Unpacks Debian's arm64 builds of these packages, without their dependencies, into FOLDER/root. apt keeps its
# state in FOLDER too, so the system learns of no other architecture.
# usage: fetch-arm64.sh FOLDER PACKAGE...
set -eu
mkdir -p "$1"
cd "$1"
shift

apt_get() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Acquire::Languages=none \
        -o Dir::State="$PWD/apt" -o Dir::State::status="$PWD/apt/status" -o Dir::Cache="$PWD/apt" "$@"
}

echo "Unpacking for arm64: $*"
rm -rf root ./*.deb
mkdir -p apt/lists/partial
touch apt/status
# One unreachable source fails the update, yet the others may hold all that is needed.
apt_get update || true
apt_get download "$@"
for package in ./*.deb; do
    dpkg-deb --extract "$package" root
    rm "$package"
done
