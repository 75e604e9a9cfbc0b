#include "records/members.h"

#include <string.h>

#include "records/results.h"

#define OBS(member, kind) WG_MEMBER(wgrid_observation, member, kind)
static const wg_member observation_members[] = {
    OBS(uvw, MATRIX),           OBS(freq, VECTOR),
    OBS(vis, SAMPLES),          OBS(wgt, SAMPLES),
    OBS(mask, SAMPLES),         OBS(ra, NUMBER),
    OBS(dec, NUMBER),           OBS(equinox, NUMBER),
    OBS(time, VECTOR),          OBS(antenna1, VECTOR),
    OBS(antenna2, VECTOR),      OBS(telescope, NAME),
    OBS(object, NAME),          OBS(stokes, STOKES),
    OBS(radesys, REMARK),       OBS(specsys, REMARK),
    OBS(antennas, MATRIX),      OBS(antenna_numbers, VECTOR),
    OBS(channel_width, VECTOR), {0}};

#define IMG(member, kind) WG_MEMBER(wgrid_sky_image, member, kind)
#define PARTNERS(name, kind, member, partner)                                                      \
  {                                                                                                \
#name, WG_MEMBER_##kind, offsetof(wgrid_sky_image, member),                                    \
        offsetof(wgrid_sky_image, partner), NULL                                                   \
  }

static const wg_member beam_members[] = {PARTNERS(major, BANDS, beam.major, band_major),
                                         PARTNERS(minor, BANDS, beam.minor, band_minor),
                                         PARTNERS(angle, BANDS, beam.angle, band_angle),
                                         {0}};

static const wg_member image_members[] = {IMG(dirty, PIXELS),
                                          IMG(psf, PIXELS),
                                          IMG(l, VECTOR),
                                          IMG(m, VECTOR),
                                          {"beam", WG_MEMBER_GROUP, .members = beam_members},
                                          IMG(pixsize, PAIR),
                                          IMG(center, PAIR),
                                          IMG(ra, NUMBER),
                                          IMG(dec, NUMBER),
                                          IMG(equinox, NUMBER),
                                          PARTNERS(freq, BANDS, freq, band_freq),
                                          PARTNERS(bandwidth, BANDS, bandwidth, band_width),
                                          IMG(time, NUMBER),
                                          IMG(telescope, NAME),
                                          IMG(object, NAME),
                                          IMG(stokes, STOKES),
                                          IMG(radesys, REMARK),
                                          IMG(specsys, REMARK),
                                          IMG(model, PIXELS),
                                          IMG(residual, PIXELS),
                                          IMG(restored, PIXELS),
                                          IMG(noise, VECTOR),
                                          PARTNERS(iterations, COUNT, iterations, stopped),
                                          PARTNERS(major_cycles, COUNT, major_cycles, stopped),
                                          IMG(stopped, REMARK),
                                          {0}};

const wg_record_type wg_observation_type = {observation_members, "wgrid_observation",
                                            "wgrid_read_uvfits or wgrid_simulate", 1,
                                            WG_LEAST_OBSERVATION};
const wg_record_type wg_sky_image_type = {image_members, "wgrid_image", "wgrid_image", 1,
                                          WG_LEAST_SKY_IMAGE};

static int add_names(const wg_member *members, const char **names, int count) {
  for (; members->name; members++) {
    int at = 0;
    while (at < count && strcmp(names[at], members->name) != 0)
      at++;
    if (at == count)
      names[count++] = members->name;
  }
  return count;
}

int wg_member_names(const char *names[WG_MOST_MEMBERS]) {
  _Static_assert(sizeof observation_members + sizeof image_members + sizeof beam_members <=
                     WG_MOST_MEMBERS * sizeof(wg_member),
                 "raise WG_MOST_MEMBERS");
  const int count = add_names(observation_members, names, 0);
  return add_names(beam_members, names, add_names(image_members, names, count));
}
