#!/bin/sh
# Packs the program as BUILD_FOLDER/ptlua_VERSION_ARCHITECTURE.deb, for the release of Debian or Ubuntu that built it.
# usage: [MAINTAINER="name <address>"] deb.sh PROGRAM VERSION BUILD_FOLDER
set -eu
umask 022
program=$1 version=$2 build=$3
stage=$build/deb
root=$stage/debian/ptlua

rm -rf "$stage"
DESTDIR=$root PREFIX=/usr packaging/install.sh install "$program" >/dev/null
strip --remove-section=.comment --remove-section=.note "$root/usr/bin/ptlua"
gzip -9n "$root/usr/share/man/man1/ptlua.1"
mkdir "$root/DEBIAN"

# dpkg-shlibdeps wants to be in a source package.
: >"$stage/debian/control"
linked=$(cd "$stage" && dpkg-shlibdeps -O debian/ptlua/usr/bin/ptlua)

# The packages of the optional libraries that the program opens, whose files optional.mk has noted.
opened=$(grep -o '/[^ "]*\.so[.0-9]*' "$build/optional-libraries" | while read -r file; do
    dpkg-query -S "*/${file##*/}" 2>/dev/null | sed 's/:.*//;q'
done | sort -u | sed 's/$/, /' | tr -d '\n')

cat >"$root/DEBIAN/control" <<END
Package: ptlua
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${MAINTAINER:-ptlua}
Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
Depends: ${linked#shlibs:Depends=}
Recommends: ${opened}libreadline8 | libedit2, ffmpeg, librsvg2-bin
Suggests: bash-completion
Section: graphics
Priority: optional
Description: physically based path tracer that is driven from Lua
 It renders stills, turntables and parameter sweeps with their plots from
 short Lua scripts, and models in OBJ, PLY, STL, glTF, FBX and Collada.
END
(cd "$root" && find usr -type f -exec md5sum {} + | sort -k 2) >"$root/DEBIAN/md5sums"
dpkg-deb --root-owner-group --build "$root" "$build"
