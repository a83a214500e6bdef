#!/bin/bash
# Installs ptlua in each way that docs/install.md gives, under a temporary folder whose name holds a space and a quote.
# With the source removed, each must render the same Cornell box from an empty folder. To be quick, the builds are
# unoptimised and have one kernel.
# usage: run.sh JOBS ARCHIVE PROGRAM
# shellcheck disable=SC2317 # `check` calls the functions
set -u
jobs=$1 archive=$(realpath "$2") program=$(realpath "$3") project=$PWD

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
top="$scratch/a user's folder"
mkdir "$top"
unset MAKEFLAGS MAKELEVEL DESTDIR PREFIX LUA_PATH LUA_CPATH LUA_INIT "${!PTLUA_@}"
export HOME=$top JOBS=$jobs ISAS=base CFLAGS=-O0 PTLUA_ISA=base
small=(size=32 spp=16)

passed=0 failed=0 skipped=0

# Runs a function in a folder of its own. Any command in it that fails is a failure.
check() {
    local status started=$SECONDS
    mkdir "$top/$1"
    (
        set -exo pipefail
        cd "$top/$1"
        "$1"
    ) >"$scratch/log" 2>&1
    status=$?
    printf '%-56s %s (%d s)\n' "${1//_/ }" "$( ((status == 0)) && echo passed || echo FAILED)" $((SECONDS - started))
    if ((status == 0)); then
        passed=$((passed + 1))
    else
        failed=$((failed + 1))
        tail -n 30 "$scratch/log"
    fi
}

skip() {
    echo "${1//_/ }: skipped, as $2"
    skipped=$((skipped + 1))
}

refuse() {
    if "$@"; then return 1; fi
}

unpack() {
    mkdir source
    tar -xzf "$archive" -C source --strip-components=1
}

# The picture must be that of the project's own build, but for rounding.
is_cornell_box() {
    "$program" --quiet cornell.lua "${small[@]}" output="$scratch/expected.pfm"
    "$program" --compare "$1" "$scratch/expected.pfm" | awk '$1 == "relmse" { ok = $2 < 1e-3 } END { exit !ok }'
}

renders_from_an_empty_folder() {
    mkdir empty
    (cd empty && env PATH=/nowhere "$1" cornell.lua "${small[@]}" output=cornell.pfm)
    is_cornell_box empty/cornell.pfm
}

has_all_the_files() {
    MANWIDTH=80 man --warnings -M "$1/share/man" ptlua 2>warnings | grep -- --threads
    test ! -s warnings
    cmp "$1/share/bash-completion/completions/ptlua" "$project/packaging/completion.sh"
    cmp "$1/share/ptlua/stubs/ptlua.lua" "$project/stubs/ptlua.lua"
    diff -r "$1/share/ptlua/examples" "$project/examples"
    diff -r "$1/share/doc/ptlua/docs" "$project/docs"
    test -z "$(find "$1" ! -perm -o=r)"
}

the_archive_holds_every_file() {
    tar -tzf "$archive" | cut -d / -f 2- | sort >archived
    git -C "$project" ls-files | sort | comm -23 - archived | refuse grep .
}

# It leaves the two trees, and the package, for the next checks.
the_archive_builds_and_installs() {
    unpack
    mkdir tools
    printf '#!/bin/sh\necho "$*" >>"%s"\nexec cc "$@"\n' "$scratch/commands" >tools/noting-cc
    printf '#!/bin/sh\ntouch "%s"\nexit 1\n' "$scratch/git-was-run" >tools/git
    chmod +x tools/*
    export PATH=$PWD/tools:$PATH
    umask 077
    make -C source -j "$jobs" install CC=noting-cc CFLAGS='-O0 -DOWN_CFLAGS' LDFLAGS=-Wl,-O1 PREFIX='~/own prefix'
    grep -e ' -o ' "$scratch/commands" | refuse grep -v OWN_CFLAGS
    grep -e '-Wl,-O1 .*-o ptlua ' "$scratch/commands"

    # What `make denoiser` would have fetched.
    mkdir -p source/build/oidn/lib && echo library >source/build/oidn/lib/libOpenImageDenoise.so.2
    make -C source install DESTDIR="$top/staged" PREFIX=/opt/pt
    test -f "$top/staged/opt/pt/lib/ptlua/oidn/lib/libOpenImageDenoise.so.2"
    make -C source dist
    if command -v dpkg-shlibdeps; then
        make -C source deb
        mv source/build/*.deb "$top/ptlua.deb"
    fi
    test ! -e "$scratch/git-was-run"
    rm -rf source
    has_all_the_files "$top/own prefix"
    renders_from_an_empty_folder "$top/own prefix/bin/ptlua"
}

uninstalling_removes_only_its_own_files() {
    unpack
    has_all_the_files "$top/staged/opt/pt"
    touch "$top/staged/opt/pt/bin/other" "$top/staged/opt/pt/share/ptlua/examples/mine.lua"
    make -C source uninstall DESTDIR="$top/staged" PREFIX=/opt/pt
    (cd "$top/staged/opt/pt" && find . -type f | sort) | diff - <(printf './%s\n' bin/other share/ptlua/examples/mine.lua)
    make -C source uninstall PREFIX="$top/own prefix"
    find "$top/own prefix" -type f -o -name ptlua | refuse grep .
}

the_package_unpacks_and_runs() {
    dpkg-deb --field "$top/ptlua.deb" Depends | grep liblua5.4 | grep libstb | refuse grep -i -e exr -e assimp -e sdl
    dpkg-deb --field "$top/ptlua.deb" Recommends | grep libopenexr | grep libassimp | grep libsdl2 | grep ffmpeg
    dpkg-deb --contents "$top/ptlua.deb" | refuse grep -v root/root
    apt-get --simulate --no-install-recommends install "$top/ptlua.deb"
    dpkg-deb --raw-extract "$top/ptlua.deb" root
    (cd root && md5sum --quiet --check DEBIAN/md5sums)
    test ! -e root/usr/lib
    has_all_the_files "$PWD/root/usr"
    renders_from_an_empty_folder "$PWD/root/usr/bin/ptlua"
}

# pkg-config knows only the three libraries, and the program finds no other program.
a_clone_needs_only_lua_stb_and_cglm() {
    git clone -q "file://$project" source
    mkdir known
    for package in lua5.4 stb cglm; do
        cp "$(pkg-config --variable=pcfiledir "$package")/$package.pc" known
    done
    PKG_CONFIG_LIBDIR=$PWD/known PKG_CONFIG_PATH='' make -C source -j "$jobs" install PREFIX="$PWD/prefix"
    rm -rf source
    local ptlua=(env PATH=/nowhere "$PWD/prefix/bin/ptlua")
    objdump -p prefix/bin/ptlua | grep NEEDED | refuse grep -vE ' (lib(lua5.4|stb|m|c|dl|pthread)\.so|ld-)'
    "${ptlua[@]}" --version | grep -v Readline | refuse grep '^  found'
    renders_from_an_empty_folder "$PWD/prefix/bin/ptlua"
    "${ptlua[@]}" roulette.lua size=8 spp=2 repeats=2 reference_spp=16
    grep -l '<svg' roulette/*.svg roulette/*.html
    "${ptlua[@]}" turntable.lua width=16 height=12 spp=1 frames=3 video=turn.apng
    grep acTL turn.apng
    refuse "${ptlua[@]}" cornell.lua output=cornell.exr 2>message
    grep 'OpenEXR is needed' message
}

the_rock_loads_in_a_stock_lua() {
    unpack
    (cd source && luarocks --lua-version 5.4 --tree "$scratch/rocks" make CFLAGS=-O0)
    rm -rf source
    export LUA_CPATH="$scratch/rocks/lib/lua/5.4/?.so"
    local module=${LUA_CPATH/\?/ptlua}
    test "$(nm -D --defined-only "$module" | cut -d ' ' -f 3)" = luaopen_ptlua
    objdump -p "$module" | refuse grep 'NEEDED.*lua'
    mkdir empty
    (cd empty && lua5.4 "$project/tests/install/stock_lua.lua" "${small[@]}")
    is_cornell_box empty/cornell.pfm
}

the_rock_survives_an_interrupt_and_its_host() {
    export LUA_CPATH="$scratch/rocks/lib/lua/5.4/?.so"
    local start='local pt = require "ptlua" local scene = pt.scene { camera = pt.camera { eye = { 0, 0, 3 } }, pt.box {} }'
    # shellcheck disable=SC2016 # the shell that Lua starts expands it
    refuse timeout -s KILL 60 lua5.4 -e "$start"' io.popen "sleep 1; kill -INT $PPID"
        pt.render(scene, { width = 8, height = 8, time = 600 })' 2>message
    grep 'interrupted!' message
    # shellcheck disable=SC2046 # a list of words
    cc -pthread -o host "$project/tests/install/host.c" $(pkg-config --cflags --libs lua5.4)
    local render="$start pt.render(scene, { width = 64, height = 64, spp = 1, threads = 2 })"
    ./host "$render" "$render"
}

if [[ -e .git ]]; then
    check the_archive_holds_every_file
    check a_clone_needs_only_lua_stb_and_cglm
else
    skip the_archive_holds_every_file "this is no git repository"
    skip a_clone_needs_only_lua_stb_and_cglm "this is no git repository"
fi
check the_archive_builds_and_installs
check uninstalling_removes_only_its_own_files
if command -v dpkg-shlibdeps >/dev/null; then
    check the_package_unpacks_and_runs
else
    skip the_package_unpacks_and_runs "this system has no dpkg"
fi
check the_rock_loads_in_a_stock_lua
check the_rock_survives_an_interrupt_and_its_host

echo "$passed passed, $failed failed, $skipped skipped"
((failed == 0))
