#!/bin/sh
# Prints the C source that defines embedded_files (see embedded.h) for the files given.
set -eu

echo '#include "haulplan/base/embedded.h"'
number=0
for path in "$@"; do
    echo "static const unsigned char text${number}[] = {"
    od -An -v -tu1 "$path" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    number=$((number + 1))
done
echo 'const EmbeddedFile embedded_files[] = {'
number=0
for path in "$@"; do
    echo "{\"$path\", (const char *)text$number},"
    number=$((number + 1))
done
echo '{0, 0}};'
