#!/bin/sh
# Builds the Debian package from a copy of the source, and checks it: build-deb.sh VERSION FOLDER.
set -eu

version=$1
folder=$2
source=$folder/haulplan-$version

rm -rf "$folder"
mkdir -p "$source"
cp -r Makefile README.md LICENSE src include sql etc packaging docs "$source"
cp -r packaging/debian "$source/debian"
cat >"$source/debian/changelog" <<EOF
haulplan ($version) stable; urgency=medium

  * Version $version.

 -- $(sed -n 's/^Maintainer: //p' packaging/debian/control)  $(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
EOF
sed -e '1,2d' -e 's/^$/./' -e 's/^/ /' -e '/Copyright/,+1d' LICENSE >>"$source/debian/copyright"

(cd "$source" && dpkg-buildpackage --build=binary --no-sign)
lintian --fail-on error "$folder"/haulplan_*.deb
ls "$folder"/haulplan_*.deb
