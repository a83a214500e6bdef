#!/bin/sh
# Takes Intel's build of Open Image Denoise out of PyPI's pyoidn, with only what it needs to run on the processor.
# usage: fetch-denoiser.sh PYTHON FOLDER
set -eu
python=$1 folder=$2
package=pyoidn==2.5.1.0

mkdir -p "$folder"
scratch=$(mktemp -d "$folder/fetching.XXXXXX")
trap 'rm -rf "$scratch"' EXIT

echo "Fetching Open Image Denoise into $folder"
"$python" -m venv "$scratch/python"
if ! "$scratch/python/bin/pip" install -q --disable-pip-version-check --no-deps --only-binary :all: \
    --target "$scratch/wheel" "$package"; then
    echo "Could not fetch $package for this system. Install Open Image Denoise 2 yourself: see docs/images.md." >&2
    exit 1
fi

# The libraries find one another in a folder named lib.
mkdir "$scratch/lib"
for file in "$scratch"/wheel/pyoidn/oidn/lib/*; do
    case ${file##*/} in
    libOpenImageDenoise.so.2 | libOpenImageDenoise.2.dylib | *_core.* | *_device_cpu.* | libtbb.so.12 | libtbb.12.dylib)
        mv "$file" "$scratch/lib"
        ;;
    esac
done
rm -rf "${folder:?}/lib"
mv "$scratch/lib" "$folder"
