# WGRID_C_FLAG(flag, VARIABLE)
# Substitutes VARIABLE: the flag if the C compiler takes it, else nothing.
AC_DEFUN([WGRID_C_FLAG], [
  AC_MSG_CHECKING([whether $CC accepts $1])
  wgrid_saved_CFLAGS=$CFLAGS
  CFLAGS="$CFLAGS $1"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [$2=$1; AC_MSG_RESULT([yes])], [$2=; AC_MSG_RESULT([no])])
  CFLAGS=$wgrid_saved_CFLAGS
  AC_SUBST([$2])
])

# WGRID_CXX
# Sets CXX to a C++ compiler that works, or to "no", which tells libtool that there is none.
AC_DEFUN([WGRID_CXX], [
  AC_REQUIRE([AC_PROG_CXX])
  AC_LANG_PUSH([C++])
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <cstddef>]])], [], [CXX=no])
  AC_LANG_POP([C++])
])

# WGRID_SYSTEM_LIBS
# Substitutes SYSTEM_LIBS: the parts of the C library that must be named when linking.
AC_DEFUN([WGRID_SYSTEM_LIBS], [
  wgrid_saved_LIBS=$LIBS
  LIBS=
  AC_SEARCH_LIBS([cos], [m])
  AC_SEARCH_LIBS([dlsym], [dl])
  AC_SEARCH_LIBS([pthread_create], [pthread])
  AC_SUBST([SYSTEM_LIBS], [$LIBS])
  LIBS=$wgrid_saved_LIBS
])

# WGRID_FFTW
# Substitutes FFTW_CFLAGS and FFTW_LIBS, for both precisions, or stops.
AC_DEFUN([WGRID_FFTW], [
  PKG_CHECK_MODULES([FFTW], [fftw3 fftw3f], [], [FFTW_LIBS='-lfftw3 -lfftw3f'])
  AC_MSG_CHECKING([whether FFTW links in both precisions])
  wgrid_saved_CPPFLAGS=$CPPFLAGS
  wgrid_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $FFTW_CFLAGS"
  LIBS="$FFTW_LIBS $SYSTEM_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <fftw3.h>]], [[fftw_free(0); fftwf_free(0);]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([FFTW 3 is needed in double and single precision. Install libfftw3-dev (Debian),
fftw-devel (Fedora) or fftw (Homebrew), or set FFTW_CFLAGS and FFTW_LIBS.])])
  CPPFLAGS=$wgrid_saved_CPPFLAGS
  LIBS=$wgrid_saved_LIBS
])

# WGRID_OPTIONAL(name, NAME, purpose, Debian package, search)
# Adds --with-name and the conditional HAVE_NAME. `search` sets have_name=yes on success.
AC_DEFUN([WGRID_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $3 (default: use it if found)])])
  have_$1=no
  AS_IF([test "x$with_$1" != xno], [$5])
  AS_IF([test "x$with_$1" = xyes && test "$have_$1" = no],
    [AC_MSG_ERROR([--with-$1 was given, but it was not found. On Debian, install $4.])])
  AM_CONDITIONAL([HAVE_$2], [test "$have_$1" = yes])
])

# WGRID_CASACORE
# Substitutes CASACORE_CFLAGS and CASACORE_LIBS. The C compiler does all linking, so the libraries
# end with the C++ runtime. pkg-config would name fifteen libraries where two are needed.
AC_DEFUN([WGRID_CASACORE], [
  AC_ARG_VAR([CASACORE_CFLAGS], [C++ compiler flags for casacore])
  AC_ARG_VAR([CASACORE_LIBS], [linker flags for casacore's tables])
  : "${CASACORE_CFLAGS=$($PKG_CONFIG --cflags casacore 2>/dev/null)}"
  : "${CASACORE_LIBS=$($PKG_CONFIG --libs-only-L casacore 2>/dev/null) -lcasa_tables -lcasa_casa}"
  AC_MSG_CHECKING([for casacore])
  cat >conftest.cc <<END
#include <casacore/tables/Tables/Table.h>
int main() { return casacore::Table::isReadable("."); }
END
  if AC_RUN_LOG([$CXX -std=gnu++17 $CPPFLAGS $CASACORE_CFLAGS -c conftest.cc -o conftest.o]); then
    for wgrid_runtime in -lstdc++ -lc++; do
      if AC_RUN_LOG([$CC $LDFLAGS conftest.o -o conftest $CASACORE_LIBS $wgrid_runtime -lm]); then
        have_casacore=yes
        CASACORE_LIBS="$CASACORE_LIBS $wgrid_runtime"
        break
      fi
    done
  fi
  rm -f conftest conftest.cc conftest.o
  AC_MSG_RESULT([$have_casacore])
])

AC_DEFUN([WGRID_OCTAVE], [
  AC_ARG_VAR([OCTAVE], [the Octave interpreter])
  AC_ARG_VAR([MKOCTFILE], [Octave's compiler driver])
  AC_PATH_PROGS([OCTAVE], [octave-cli octave])
  AC_PATH_PROG([MKOCTFILE], [mkoctfile])
  # Debian has a mkoctfile that only says to install octave-dev.
  AS_IF([test -n "$OCTAVE" && "$MKOCTFILE" -p CC >/dev/null 2>&1], [have_octave=yes])
])

AC_DEFUN([WGRID_R], [
  AC_ARG_VAR([R], [the R interpreter])
  AC_ARG_VAR([RSCRIPT], [R's script runner])
  AC_PATH_PROG([R], [R])
  AC_PATH_PROG([RSCRIPT], [Rscript])
  AS_IF([test -n "$R" && test -n "$RSCRIPT"], [have_r=yes])
])

AC_DEFUN([WGRID_MPI], [
  AC_ARG_VAR([MPIRUN], [the MPI launcher])
  AC_PATH_PROGS([MPIRUN], [mpirun mpiexec])
  wgrid_mpi_module=mpi-c
  for wgrid_module in mpich ompi-c mpi-c; do
    PKG_CHECK_EXISTS([$wgrid_module], [wgrid_mpi_module=$wgrid_module])
  done
  PKG_CHECK_MODULES([MPI], [$wgrid_mpi_module], [test -n "$MPIRUN" && have_mpi=yes], [:])
])
