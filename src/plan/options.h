/* The operator's options: their table, defaults and checks. */
#ifndef WG_OPTIONS_H
#define WG_OPTIONS_H

#include "support/settings.h"

extern const wg_setting wg_operator_settings[];
extern const char *const wg_precision_names[], *const wg_method_names[], *const wg_kernel_names[];
extern const char *const wg_normal_names[], *const wg_fft_names[];

/* A full, checked copy of `given`, which may be NULL, with epsilon filled in. */
wgrid_status wg_options_resolve(const wgrid_options *given, wgrid_options *options);

/* Refuses sizes and pixel sizes that are not positive, or beyond the limits. */
wgrid_status wg_check_field(const wgrid_field *field);

#endif
