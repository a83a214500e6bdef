#!/bin/sh
# Prints the C source of src/bind/embedded.h's table, holding the files named.
set -eu

echo '#include "bind/embedded.h"'
echo 'const embedded_file embedded_files[] = {'
for path; do
    echo "{\"$path\", (const unsigned char[]){"
    od -An -v -tu1 "$path" | sed 's/[0-9][0-9]*/&,/g'
    echo "0}, $(wc -c <"$path")},"
done
echo '{0}};'
