AC_PREREQ([2.69])
AC_INIT([wgrid], m4_esyscmd_s([sed -n 's/^Version: *//p' R/DESCRIPTION]))
AC_SUBST([CONFIGURE_DEPENDENCIES], ['$(top_srcdir)/R/DESCRIPTION'])
AC_CONFIG_SRCDIR([src/wgrid.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
WGRID_CXX
AC_PROG_AWK
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

dnl The R and Octave packages compile the core in a GNU mode, which lets the compiler fuse
dnl multiplications and additions. The same mode here gives the same numbers.
WGRID_C_FLAG([-std=gnu11], [STANDARD_CFLAGS])

AC_OPENMP
AS_IF([test -n "$OPENMP_CFLAGS"], [have_openmp=yes],
  [have_openmp=no
   WGRID_C_FLAG([-Wno-unknown-pragmas], [SERIAL_CFLAGS])])

WGRID_SYSTEM_LIBS
WGRID_FFTW

WGRID_OPTIONAL([cfitsio], [CFITSIO], [reading UVFITS and writing FITS], [libcfitsio-dev],
  [PKG_CHECK_MODULES([CFITSIO], [cfitsio zlib], [have_cfitsio=yes], [:])])
WGRID_OPTIONAL([casacore], [CASACORE], [reading and writing Measurement Sets],
  [casacore-dev and g++], [WGRID_CASACORE])
AS_IF([test "$have_casacore" = no], [CASACORE_CFLAGS= CASACORE_LIBS=])
WGRID_OPTIONAL([wcslib], [WCSLIB], [the tests of FITS coordinates], [wcslib-dev],
  [PKG_CHECK_MODULES([WCSLIB], [wcslib], [have_wcslib=yes], [:])])
WGRID_OPTIONAL([octave], [OCTAVE], [the Octave package], [octave-dev], [WGRID_OCTAVE])
WGRID_OPTIONAL([r], [R], [the R package], [r-base-dev], [WGRID_R])
WGRID_OPTIONAL([mpi], [MPI], [libwgrid_mpi], [libopenmpi-dev], [WGRID_MPI])

dnl The R and Octave packages of the build folder link the core that make has compiled, if its
dnl objects suit a shared library and need GCC's OpenMP, as Debian's hosts do.
AC_CHECK_DECL([__clang__])
AM_CONDITIONAL([CAN_LEND_CORE], [test "$enable_shared,$GCC,$ac_cv_have_decl___clang__" = yes,yes,no])

dnl The test of the installed library reads ELF files and runs what it compiles.
AM_CONDITIONAL([CAN_TEST_INSTALL],
  [test "$enable_shared,$cross_compiling" = yes,no && test -z "${host_os##linux*}"])

AC_ARG_VAR([WGRID_DATA], [folder of the tests' real data (default: ../shared/data from the source)])
: "${WGRID_DATA=$(cd "$srcdir/.." && pwd)/shared/data}"

AC_CONFIG_FILES([Makefile wgrid.pc wgrid_mpi.pc:src/mpi/wgrid_mpi.pc.in])
AC_OUTPUT

AC_MSG_NOTICE([wgrid $PACKAGE_VERSION
  OpenMP   $have_openmp
  CFITSIO  $have_cfitsio
  casacore $have_casacore
  wcslib   $have_wcslib
  Octave   $have_octave
  R        $have_r
  MPI      $have_mpi])
