#!/bin/sh
# Checks that includes point one way: a folder of src/ includes only itself and those before it, and none before
# bind/ knows of Lua.
set -eu

layers='base image scene formats accel kernel render bind cli'

find src -name '*.[ch]' -exec awk -v layers="$layers" '
    function complain(problem) {
        print FILENAME ":" FNR ": " problem
        failed = 1
    }
    BEGIN {
        for (count = split(layers, names); count > 0; count--)
            rank[names[count]] = count
    }
    FNR == 1 {
        split(FILENAME, parts, "/")
        folder = parts[2]
        if (!(folder in rank))
            complain("src/" folder " is not one of the layers: " layers)
    }
    /^# *include *"/ {
        split($0, parts, /["\/]/)
        if (parts[2] == ".." || (parts[2] in rank && rank[parts[2]] > rank[folder]))
            complain(folder "/ may not include from " parts[2] "/")
    }
    /^# *include *[<"](lua[0-9.]*\/)?(lua|lauxlib|lualib)\.h/ && rank[folder] < rank["bind"] {
        complain(folder "/ may not know of Lua")
    }
    END { exit failed }
' {} +
