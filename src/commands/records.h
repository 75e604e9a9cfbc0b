/* Structs from and to a host's lists, by their tables of members. */
#ifndef WG_COMMANDS_RECORDS_H
#define WG_COMMANDS_RECORDS_H

#include "commands/request.h"

/* Refuses what is no record, or has a member twice. */
wgrid_status wg_check_record(const wg_host *host, const wg_value *list, const char *name,
                             const wg_record_type *type);

/* Arrays are borrowed. What the list lacks is absent, or zero. */
wgrid_status wg_value_observation(const wg_host *host, const wg_value *value, const char *name,
                                  wgrid_observation *obs);
wgrid_status wg_value_image(const wg_host *host, const wg_value *value, const char *name,
                            wgrid_sky_image *image);

/* The same from the next argument, as "obs" and "img". */
wgrid_status wg_take_observation(wg_request *request, wgrid_observation *obs);
wgrid_status wg_take_image(wg_request *request, wgrid_sky_image *image);

/* Whether a value is a record with `uvw`. */
int wg_is_observation(const wg_value *value);

/* `record` may be freed afterwards. */
wgrid_status wg_give_record(wg_request *request, const wg_record_type *type, const void *record);
wgrid_status wg_give_observation(wg_request *request, const wgrid_observation *obs);
wgrid_status wg_give_image(wg_request *request, const wgrid_sky_image *image);

/* A rows x (channels s) array, as rows x channels x s. */
wgrid_status wg_give_samples(wg_request *request, const wgrid_observation *obs,
                             const wgrid_array *array);

/* An uninitialised array of that shape. */
wgrid_status wg_new_samples(wg_request *request, const wgrid_observation *obs, const char *name,
                            wgrid_type type, wgrid_array *array);

#endif
