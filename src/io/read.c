/* Telling the formats apart. */
#include "io/system.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "io/options.h"
#include "io/text.h"
#include "records/results.h"

/* A Measurement Set is a folder, and UVFITS a file. Each reader says what else it has found. */
wgrid_status wgrid_read(const char *path, const wgrid_read_options *options,
                        wgrid_observation *obs) {
  struct stat facts;
  WG_TRY(wg_observation_begin(obs));
  WG_TRY(wg_check_name("path", path));
  if (stat(path, &facts) != 0)
    return wg_name_file(path, wg_fail(WGRID_ERROR_FILE, "cannot be opened: %s", strerror(errno)));
  return S_ISDIR(facts.st_mode) ? wgrid_read_ms(path, options, obs)
                                : wgrid_read_uvfits(path, options, obs);
}
