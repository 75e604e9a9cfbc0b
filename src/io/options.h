/* The arguments that reading and writing share, and their options. */
#ifndef WG_IO_OPTIONS_H
#define WG_IO_OPTIONS_H

#include "support/status.h"

wgrid_status wg_check_name(const char *argument, const char *file);

/* Fails without CFITSIO, or without a name. */
wgrid_status wg_check_file_call(const char *file);

/* Fails if an option that only Measurement Sets have is set. */
wgrid_status wg_refuse_for_uvfits(const char *name, const wgrid_array *option);

/* The caller's options, which may be NULL, over the defaults. */
wgrid_status wg_adopt_read_options(const wgrid_read_options *given, wgrid_read_options *options);
wgrid_status wg_adopt_export_options(const wgrid_export_options *given,
                                     wgrid_export_options *options);

/* The name that the option `column` gives, or `otherwise` if it is absent. */
wgrid_status wg_column_option(const wgrid_array *column, const char *otherwise, const char **name);

#endif
