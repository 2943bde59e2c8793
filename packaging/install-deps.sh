#!/bin/sh
# Installs the missing Debian packages of the groups named: build, demo, test, lint, bench, fuzz, deb.
set -eu

packages_of() {
    case $1 in
    build) echo gcc libc6-dev make pkg-config tzdata libsqlite3-dev libconfig-dev libsystemd-dev \
        libutf8proc-dev coinor-libclp-dev libjansson-dev libcsv-dev libuchardet-dev libzip-dev \
        libexpat1-dev libxlsxwriter-dev libfreexl-dev libcurl4-openssl-dev libshp-dev zlib1g-dev \
        libpq-dev libmagics++-data libtimezonemap-data iso-codes weather-util-data ;;
    demo) echo sqlite3 ;;
    test) echo libcunit1-dev python3 sqlite3 unixodbc libsqliteodbc systemd util-linux mount procps \
        man-db chromium python3-openpyxl python3-xlwt python3-odf poppler-utils postgresql \
        python3-psycopg2 ;;
    lint) echo clang-format clang-tidy flake8 shellcheck libcunit1-dev ;;
    bench) echo g++ liblemon-dev python3 python3-scipy sqlite3 postgresql python3-psycopg2 ;;
    fuzz) echo clang libclang-rt-dev ;;
    deb) echo build-essential debhelper dpkg-dev fakeroot lintian ;;
    *) echo "$0: unknown group: $1" >&2 && exit 2 ;;
    esac
}

wanted=
for group in "$@"; do
    wanted="$wanted $(packages_of "$group")"
done

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; make sure that you have the equivalents of:$wanted" >&2
    exit 0
fi

installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
set --
for package in $wanted; do
    echo "$installed" | grep -qxF "$package" || set -- "$@" "$package"
done
[ $# -gt 0 ] || exit 0

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

echo "Installing: $*"
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
