#!/bin/sh
# Runs the MPI tests on several numbers of ranks, all on this machine, and the example. Prints TAP.
# local.am sets the variables.
# shellcheck disable=SC2154
set -u
export LC_ALL=C OMP_WAIT_POLICY=passive
# For Open MPI: more ranks than cores, perhaps as root, and no network but the loopback.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_plm=isolated \
  OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe \
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 \
  OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none \
  OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl_tcp_if_include=lo

# shellcheck source=tests/tap.sh
. "$abs_srcdir/tests/tap.sh"

# A hang is a failure.
launch() {
  timeout --foreground 300 "$MPIRUN" -n "$@" </dev/null
}

suite() {
  launch "$1" tests/mpi/ranks >"$work/output" 2>&1 || echo "not ok 0 - the program failed" >>"$work/output"
  sed -E "/^1\.\./d; s/^((not )?ok) [0-9]+ - /\1 - on $1: /" "$work/output"
}

exports_the_pinned_symbols() {
  [ -f .libs/libwgrid_mpi.so ] || skip 'there is no shared ELF library' || return
  nm -D --defined-only .libs/libwgrid_mpi.so | awk '{ print $3 }' | sort |
    diff "$abs_srcdir/tests/mpi/symbols.txt" -
}

# image RANKS FILE NPIX ARCSECONDS
image() {
  rm -f "$work/dirty.fits"
  launch "$1" examples/mpi_image "$2" "$3" "$4" "$work/dirty.fits" >"$work/printed" 2>&1
  cat "$work/printed"
  ! grep -Eq 'CFITSIO|casacore' "$work/printed" || return 77
}

example_finds_the_point_source() {
  image "$1" "$abs_srcdir/R/inst/extdata/point-source.uvfits" 64 206.264806 &&
    grep -qx 'peak 2.0000 Jy at 42, 12' "$work/printed" && [ -s "$work/dirty.fits" ]
}

# The centre of the dirty image is the weighted mean of the visibilities' real parts.
# example_reads_a_set_in_shares RANKS SET CENTRE
example_reads_a_set_in_shares() {
  [ -f "${WGRID_DATA:-}/ms/$2.tar.gz" ] || skip 'WGRID_DATA has no Measurement Sets' || return
  tar -xzf "$WGRID_DATA/ms/$2.tar.gz" -C "$work" && image "$1" "$work/$2" 32 1 &&
    grep -qx "centre $3 Jy" "$work/printed"
}

# The message has to pass from libwgrid_mpi to libwgrid.
example_reports_a_bad_pixel_size() {
  image 2 "$abs_srcdir/R/inst/extdata/point-source.uvfits" 64 -1 &&
    grep -q '^rank 0: pixsize is -' "$work/printed" && [ ! -e "$work/dirty.fits" ]
}

{
  suite 1
  suite 2
  (export OMPI_MCA_btl=self,tcp && suite 3)
  suite 5
  run exports_the_pinned_symbols
  run example_finds_the_point_source 3
  run example_reads_a_set_in_shares 3 wsrt.ms 2.9087
  run example_reads_a_set_in_shares 2 lofar-bda.ms 5.6842e-05
  run example_reports_a_bad_pixel_size
} | number_tests
