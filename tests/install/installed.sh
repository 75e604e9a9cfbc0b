#!/bin/sh
# Installs the library into a temporary folder, and uses it from there as a user would. Prints TAP.
# local.am sets the variables. CC, CXX and what pkg-config prints are lists of words.
# shellcheck disable=SC2046,SC2086,SC2154
set -u
export LC_ALL=C

# shellcheck source=tests/tap.sh
. "$abs_srcdir/tests/tap.sh"
libdir=$work$libdir
shared=$libdir/libwgrid.so
export PKG_CONFIG_LIBDIR="$work$pkgconfigdir" PKG_CONFIG_SYSROOT_DIR="$work" PKG_CONFIG_PATH=
export PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 PKG_CONFIG_ALLOW_SYSTEM_LIBS=1
strict='-Wall -Wextra -Wpedantic -Werror'

# Libtool relinks a library that needs another as it installs it, which would disturb the tests
# that are using it. So only libwgrid goes.
installs() {
  MAKEFLAGS='' $MAKE install DESTDIR="$work" lib_LTLIBRARIES=libwgrid.la bin_PROGRAMS=
}

has_version() {
  [ "$($PKG_CONFIG --modversion wgrid)" = "$VERSION" ] &&
    readelf -d "$shared" | grep 'SONAME.*\[libwgrid\.so\.0\]'
}

exports_the_pinned_symbols() {
  nm -D --defined-only "$shared" | awk '{ print $3 }' | sort |
    diff "$abs_srcdir/tests/install/symbols.txt" -
}

declares_the_pinned_symbols() {
  $CC -E -P "$work$includedir/wgrid.h" | grep -oE '\<wgrid_[a-z0-9_]+\(' | tr -d '(' | sort -u |
    diff "$abs_srcdir/tests/install/symbols.txt" -
}

never_prints_or_exits() {
  nm -D --undefined-only "$shared" >"$work/imports" &&
    ! grep -E ' _*(v?printf|puts|putchar|perror|stdout|stderr|exit|abort|assert_fail)(_chk)?(@|$)' \
      "$work/imports"
}

# Weak symbols are instances of C++ templates, which the linker merges. _ZN2wg is namespace wg.
has_prefixed_static_symbols() {
  [ -f "$libdir/libwgrid.a" ] || skip 'no static library was built' || return
  nm -g --defined-only "$libdir/libwgrid.a" >"$work/globals" &&
    ! awk 'NF == 3 && $2 !~ /[WVu]/ { print $3 }' "$work/globals" |
    grep -vE '^(wg_|wgrid_|_ZN[K]?2wg|\.gomp_|__)'
}

# prints PROGRAM PATTERN
prints() {
  LD_LIBRARY_PATH=$libdir "$work/$1" >"$work/printed" && cat "$work/printed" &&
    grep -qxE "$2" "$work/printed"
}

runs_the_c_example() {
  $CC -std=c11 $strict "$abs_srcdir/examples/point_source.c" -o "$work/c" \
    $($PKG_CONFIG --cflags --libs wgrid) -lm && prints c 'peak 2\.5000 Jy at 40, 200'
}

takes_the_tuned_path() {
  grep -qw avx2 /proc/cpuinfo || skip 'this processor has no AVX2' || return
  (unset WGRID_ISA && prints c "wgrid $VERSION, avx(2|512)")
}

runs_the_cxx_example() {
  command -v ${CXX%% *} >/dev/null || skip 'there is no C++ compiler' || return
  $CXX -std=c++11 $strict "$abs_srcdir/examples/simulated_sky.cpp" -o "$work/cxx" \
    $($PKG_CONFIG --cflags --libs wgrid) && prints cxx 'sources of 1\.0 and 3\.0 Jy'
}

links_statically() {
  [ -f "$libdir/libwgrid.a" ] || skip 'no static library was built' || return
  rm "$shared"*
  $CC "$abs_srcdir/examples/point_source.c" -o "$work/static" \
    $($PKG_CONFIG --static --cflags --libs wgrid) && prints static 'peak 2\.5000 Jy at 40, 200'
}

{
  run installs
  run has_version
  run exports_the_pinned_symbols
  run declares_the_pinned_symbols
  run never_prints_or_exits
  run has_prefixed_static_symbols
  run runs_the_c_example
  run takes_the_tuned_path
  run runs_the_cxx_example
  run links_statically
} | number_tests
