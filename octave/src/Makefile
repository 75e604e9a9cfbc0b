# Builds the MEX file for `pkg install`, from the glue here and the core that the tarball has in core/.
include config.mk
MKOCTFILE ?= mkoctfile

core_objects = $(patsubst %.$(1),%.o,$(sort $(shell find core -name '*.$(1)')))
CORE := $(if $(filter c,$(CORE_SUFFIXES)),$(call core_objects,c))
CORE_CXX := $(if $(filter cc,$(CORE_SUFFIXES)),$(call core_objects,cc))
GLUE := $(patsubst %.c,%.o,$(wildcard *.c))
COMMON_FLAGS := -O2 -fPIC -Icore
CORE_FLAGS := $(COMMON_FLAGS) -fvisibility=hidden $(INCLUDES) -DWGRID_VERSION='"$(VERSION)"'
# As the system's, so that their warnings are not taken for ours.
OCTAVE_HEADERS := $(patsubst -I%,-isystem %,$(shell $(MKOCTFILE) -p INCFLAGS))
# Complex arrays are interleaved, as in the core. Octave's errors are exceptions.
GLUE_FLAGS := $(COMMON_FLAGS) $(OCTAVE_HEADERS) -DMX_HAS_INTERLEAVED_COMPLEX=1 \
  -fexceptions

# Octave looks for a MEX file's help beside it, in the folder named after the architecture.
OCTAVE_CONFIG ?= octave-config
ARCH := $(shell $(OCTAVE_CONFIG) -p CANONICAL_HOST_TYPE)-$(shell $(OCTAVE_CONFIG) -p API_VERSION)

.PHONY: all
all: wgrid_mex.mex
	mkdir -p ../inst/$(ARCH)
	cp wgrid_mex.help ../inst/$(ARCH)/wgrid_mex.m

wgrid_mex.mex: host.o $(CORE) $(CORE_CXX) $(GLUE)
	CC='$(CC)' CXX='$(CXX)' $(MKOCTFILE) --mex -R2018a -o $@ $^ $(OPENMP) $(LIBRARIES)

$(CORE): %.o: %.c
	$(CC) -std=gnu11 $(CORE_FLAGS) $(OPENMP) -c $< -o $@

$(CORE_CXX): %.o: %.cc
	$(CXX) -std=gnu++17 -DNDEBUG $(CORE_FLAGS) -c $< -o $@

$(GLUE): %.o: %.c
	$(CC) -std=gnu11 $(GLUE_FLAGS) -c $< -o $@

host.o: host.cc
	$(CXX) $(GLUE_FLAGS) -c $< -o $@
