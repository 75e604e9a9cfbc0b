// Simulates an observation of two sources and images it with Briggs weights, from C++.
//
//   c++ simulated_sky.cpp $(pkg-config --cflags --libs wgrid)
#include <cstdio>
#include <memory>
#include <stdexcept>

#include <wgrid.h>

namespace {

constexpr int side = 256;
constexpr double pixsize = 1e-3; // radians

void check(wgrid_status status) {
  if (status != WGRID_OK)
    throw std::runtime_error(wgrid_message());
}

// Frees what the library has put in `result`, on leaving the scope.
template <typename Result>
std::unique_ptr<Result, void (*)(Result *)> own(Result &result, void (*release)(Result *)) {
  result.size = sizeof result;
  return {&result, release};
}

double at(const wgrid_array &array, int i, int j) {
  return static_cast<const double *>(array.data)[i * array.stride[0] + j * array.stride[1]];
}

void simulate_and_image() {
  const double sources[2][3] = {{0, 0, 1}, {100 * pixsize, -60 * pixsize, 3}}; // l, m, Jy
  wgrid_simulation simulation;
  wgrid_simulation_init(&simulation, sizeof simulation);
  simulation.sources = wgrid_row_major(sources, WGRID_FLOAT64, 2, 3);
  wgrid_observation obs{};
  const auto obs_owner = own(obs, wgrid_observation_free);
  check(wgrid_simulate(&simulation, &obs));

  wgrid_weighting weighting;
  wgrid_weighting_init(&weighting, sizeof weighting);
  weighting.weighting = WGRID_BRIGGS;
  const wgrid_field field = {{side, side}, {pixsize, pixsize}};
  wgrid_sky_image image{};
  const auto image_owner = own(image, wgrid_sky_image_free);
  check(wgrid_image(&obs, &field, &weighting, nullptr, &image));

  std::printf("sources of %.1f and %.1f Jy\n", at(image.dirty, side / 2, side / 2),
              at(image.dirty, side / 2 + 100, side / 2 - 60));
}

} // namespace

int main() {
  try {
    simulate_and_image();
  } catch (const std::runtime_error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
