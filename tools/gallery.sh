#!/bin/bash
# Renders the pictures of the README and the manual: all of them, or those of the examples that are named.
# usage: gallery.sh PROGRAM FOLDER [EXAMPLE ...]
set -eu

# Each line holds an example, the files to keep of those that it writes, and its words. a/b.svg is kept as a-b.svg.
pictures='
arcade     arcade.jpg      width=900 spp=256 output=arcade.jpg
cornell    cornell.png     spp=1024
glass      glass.png       spp=2048
caustics   caustics.jpg    output=caustics.jpg
turntable  turntable.gif   width=240 height=240 frames=40 spp=32 video=turntable.gif
roulette   roulette/relmse.svg,roulette/efficiency.svg
'

program=$(realpath "$1") folder=$2
shift 2
examples=$(realpath "$(dirname "$0")/../examples")
names=$(awk 'NF { printf " %s", $1 }' <<<"$pictures")
for name; do
    [[ "$names " == *" $name "* ]] || { echo "No picture comes from '$name'. Choose from:$names" >&2 && exit 2; }
done

# A new folder has no cached sweep, whose timings would be those of another day.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$folder"

while read -ra line -u 3; do
    [[ ${#line[@]} -gt 0 && ($# == 0 || " $* " == *" ${line[0]} "*) ]] || continue
    echo "ptlua ${line[0]}.lua ${line[*]:2}"
    (cd "$scratch" && "$program" "$examples/${line[0]}.lua" "${line[@]:2}")
    for file in ${line[1]//,/ }; do
        cp "$scratch/$file" "$folder/${file//\//-}"
    done
done 3<<<"$pictures"
