// Prints the seconds that CGAL takes for the smallest circle around the points in a file, and that circle's radius.
// The file holds x and y as doubles.
#include <CGAL/Min_sphere_of_points_d_traits_2.h>
#include <CGAL/Min_sphere_of_spheres_d.h>
#include <CGAL/Simple_cartesian.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

using Kernel = CGAL::Simple_cartesian<double>;
using Traits = CGAL::Min_sphere_of_points_d_traits_2<Kernel, double, CGAL::Tag_true>;
using Clock = std::chrono::steady_clock;

int main(int argc, char **argv) {
  std::FILE *file = argc == 2 ? std::fopen(argv[1], "rb") : nullptr;
  if (!file) return 2;
  std::vector<Kernel::Point_2> points;
  for (double p[2]; std::fread(p, sizeof p, 1, file) == 1;) points.emplace_back(p[0], p[1]);

  double least = 1e9, radius = 0;
  for (int run = 0; run < 5; run++) {
    auto start = Clock::now();
    radius = CGAL::Min_sphere_of_spheres_d<Traits>(points.begin(), points.end()).radius();
    least = std::min(least, std::chrono::duration<double>(Clock::now() - start).count());
  }
  std::printf("%g %.17g\n", least, radius);
}
