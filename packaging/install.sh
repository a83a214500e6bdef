#!/bin/sh
# Copies ptlua's files to $DESTDIR$PREFIX, or removes just those from there.
# usage: install.sh install PROGRAM [DENOISER_FOLDER]
#        install.sh uninstall
set -eu
umask 022
action=$1 program=${2:-} denoiser=${3:-}

# Only some shells expand the tilde in `make PREFIX=~/.local`.
destination=
for part in "${DESTDIR:-}" "${PREFIX-/usr/local}"; do
    case $part in \~ | \~/*) part=$HOME${part#?} ;; esac
    destination=$destination$part
done

# usage: place MODE FILE PATH_UNDER_PREFIX
place() {
    if [ "$action" = install ]; then
        mkdir -p "$destination/${3%/*}"
        install -m "$1" "$2" "$destination/$3"
    else
        rm -f "$destination/$3"
    fi
}

place 755 "$program" bin/ptlua
place 644 packaging/ptlua.1 share/man/man1/ptlua.1
place 644 packaging/completion.sh share/bash-completion/completions/ptlua
for file in stubs/*.lua examples/*.lua examples/cluster/*; do
    place "$(if [ "$(head -c 2 "$file")" = "#!" ]; then echo 755; else echo 644; fi)" "$file" "share/ptlua/$file"
done
for file in README.md docs/*.md docs/images/*; do
    place 644 "$file" "share/doc/ptlua/$file"
done

# src/image/oidn.c looks here.
installed_denoiser=lib/ptlua/oidn/lib
if [ "$action" = install ]; then
    for file in ${denoiser:+"$denoiser"/*}; do
        [ ! -e "$file" ] || place 644 "$file" "$installed_denoiser/${file##*/}"
    done
    echo "Installed $destination/bin/ptlua"
else
    rm -rf "$destination/${installed_denoiser:?}"
    for folder in lib/ptlua share/ptlua share/doc/ptlua; do
        [ ! -d "$destination/$folder" ] || find "$destination/$folder" -type d -empty -delete
    done
    echo "Removed ptlua from $destination"
fi
