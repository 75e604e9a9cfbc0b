## One Makefile for the whole tree. Each folder adds to these lists in its own local.am.

ACLOCAL_AMFLAGS = -I m4

## The sources need no configuration header: the R and Octave packages compile them too.
DEFS = -DWGRID_VERSION='"$(VERSION)"'
if HAVE_CFITSIO
DEFS += -DWGRID_HAVE_CFITSIO
endif
AM_CPPFLAGS = -I$(srcdir)/src -I$(srcdir)/tests/c -I$(srcdir)/tests/c/common \
  $(FFTW_CFLAGS) $(CFITSIO_CFLAGS)
AM_CFLAGS = $(STANDARD_CFLAGS) $(OPENMP_CFLAGS) -Wall -Wextra $(SERIAL_CFLAGS)
## The assertions in casacore's headers would abort. R's build turns them off too.
AM_CXXFLAGS = -std=gnu++17 -DNDEBUG -Wall -Wextra $(CASACORE_CFLAGS)
if HAVE_CASACORE
DEFS += -DWGRID_HAVE_CASACORE
endif
LDADD = libwgrid_core.la
## Each file is compiled once: the static library takes the shared one's objects.
AM_LIBTOOLFLAGS = --tag=disable-static

## Tests and tools link the core, whose internal names libwgrid hides.
noinst_LTLIBRARIES = libwgrid_core.la
libwgrid_core_la_SOURCES = $(include_HEADERS)
libwgrid_core_la_LIBADD = $(CASACORE_LIBS) $(CFITSIO_LIBS) $(FFTW_LIBS) $(SYSTEM_LIBS)
## Automake would link with the C++ compiler, even where there is none and no C++ is compiled.
libwgrid_core_la_LINK = $(LINK)

## The R and Octave packages of the build folder link this core, and so compile only their glue.
## With `make LENT_CORE=` they compile it for themselves, as they do for a user.
if CAN_LEND_CORE
LENT_CORE = libwgrid_core.la
endif
lend_core = WGRID_BUILT_CORE='$(if $(LENT_CORE),$(abs_builddir)/.libs/libwgrid_core.a \
  $(libwgrid_core_la_LIBADD) $(OPENMP_CFLAGS))'

## current:revision:age, by the rules of libtool's manual.
ABI_VERSION = 1:0:1
lib_LTLIBRARIES = libwgrid.la
libwgrid_la_SOURCES =
libwgrid_la_LIBTOOLFLAGS =
libwgrid_la_LIBADD = libwgrid_core.la
libwgrid_la_LDFLAGS = -version-info $(ABI_VERSION) -no-undefined -export-symbols-regex '^wgrid_'
include_HEADERS = src/wgrid.h
pkginclude_HEADERS = $(wildcard $(srcdir)/src/wgrid/*.h)
pkgconfig_DATA = wgrid.pc

bin_PROGRAMS =
noinst_PROGRAMS =
noinst_HEADERS =
check_PROGRAMS =
check_LTLIBRARIES =
EXTRA_PROGRAMS =
TESTS =
CLEANFILES =
CLEAN_FOLDERS =
EXTRA_DIST = R/DESCRIPTION quickstart .ci/tally.awk tests/tap.sh $(wildcard $(srcdir)/*.md)

## Every test prints TAP. TEST_RUNNER runs the compiled ones, for instance under an emulator.
TAP_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
TEST_EXTENSIONS = .sh
LOG_DRIVER = $(TAP_DRIVER)
LOG_COMPILER = $(TEST_RUNNER)
SH_LOG_DRIVER = $(TAP_DRIVER)
SH_LOG_COMPILER = $(SHELL)
AM_TESTS_ENVIRONMENT = export abs_srcdir='$(abs_srcdir)';
export WGRID_DATA

## The languages whose packages can be built here.
HOSTS =
if HAVE_OCTAVE
HOSTS += octave
endif
if HAVE_R
HOSTS += r
endif

include src/support/local.am
include src/layout/local.am
include src/direct/local.am
include src/tuned/local.am
include src/kernel/local.am
include src/fft/local.am
include src/channels/local.am
include src/spread/local.am
include src/subgrids/local.am
include src/planes/local.am
include src/planner/local.am
include src/gridder/local.am
include src/convolution/local.am
include src/normal/local.am
include src/plan/local.am
include src/records/local.am
include src/observations/local.am
include src/imaging/local.am
include src/simulate/local.am
include src/clean/local.am
include src/pictures/local.am
include src/io/local.am
include src/io/fits/local.am
include src/io/uvfits/local.am
include src/io/ms/local.am
include src/partition/local.am
include src/commands/local.am
include src/mpi/local.am
include tools/local.am
include tests/c/common/local.am
include tests/c/system/local.am
include tests/c/kernel/local.am
include tests/c/stages/local.am
include tests/c/operator/local.am
include tests/c/terms/local.am
include tests/c/convolution/local.am
include tests/c/records/local.am
include tests/c/imaging/local.am
include tests/c/simulate/local.am
include tests/c/clean/local.am
include tests/c/pictures/local.am
include tests/c/io/local.am
include tests/c/fits/local.am
include tests/c/ms/local.am
include tests/c/partition/local.am
include tests/fuzz/local.am
include tests/mpi/local.am
include tests/install/local.am
include tests/bench/local.am
include octave/local.am
include R/local.am
include doc/local.am

check-local: $(HOSTS:%=check-%)

.PHONY: check-c check-octave check-r check-dist
check-c:
	$(AM_V_at)$(MAKE) $(AM_MAKEFLAGS) check HOSTS=

## For CI, which has run the other tests: a short distcheck, and a search for files left behind.
NOT_DISTRIBUTED = (^|/)\.|^(R/src/core|ruff\.toml|mypy\.ini|miss_hit\.cfg)$$
check-dist:
	$(MAKE) $(AM_MAKEFLAGS) distcheck HOSTS= check_PROGRAMS= check_LTLIBRARIES= \
	  TESTS=tests/install/installed.sh
	tar -tzf $(distdir).tar.gz | cut -d / -f 2- >distributed.log
	! git -C $(srcdir) ls-files | grep -vE '$(NOT_DISTRIBUTED)' | grep -vxF -f distributed.log | \
	  sed 's/$$/ is missing from the tarball/' | grep .

clean-local:
	rm -rf $(CLEAN_FOLDERS)
