#include "retrace/console/neighbours.hpp"

#include <unistd.h>

#include <fstream>

#include "retrace/formats/io/refuse.hpp"

namespace retrace::console {

Neighbours::Neighbours(std::filesystem::path folder)
    : folder_(std::move(folder)), own_file_(folder_ / fmt::format("{}.robot", getpid())) {
  std::error_code error;
  create_directories(folder_, error);
  if (error) formats::refuse("{}: cannot be made a folder: {}", folder_.string(), error.message());
}

Neighbours::~Neighbours() {
  std::error_code left_behind;
  remove(own_file_, left_behind);
}

std::vector<Neighbours::Outline> Neighbours::meet(const Outline& own) const {
  constexpr std::chrono::seconds kGoneAfter(10);
  // A neighbour may go at any moment, and is then simply not there.
  std::error_code gone;
  const std::filesystem::path draft = own_file_.native() + ".partial";
  {
    std::ofstream file(draft);
    for (const Vec2 corner : own) file << fmt::format("{:.4f} {:.4f}\n", corner.x, corner.y);
  }
  rename(draft, own_file_, gone);

  std::vector<Outline> others;
  for (const auto& entry : std::filesystem::directory_iterator(folder_, gone)) {
    if (entry.path().extension() != ".robot" || entry.path() == own_file_ ||
        entry.last_write_time(gone) < std::filesystem::file_time_type::clock::now() - kGoneAfter)
      continue;
    Outline outline;
    std::ifstream file(entry.path());
    for (Vec2 corner; file >> corner.x >> corner.y;) outline.push_back(corner);
    if (outline.size() >= 3) others.push_back(std::move(outline));
  }
  return others;
}

}  // namespace retrace::console
