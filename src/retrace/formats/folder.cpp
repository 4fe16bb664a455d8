#include "retrace/formats/folder.hpp"

#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"

namespace retrace::formats {
namespace {

/// Puts each whole number's length before it, after which plain comparison gives natural order.
std::string natural_key(std::string_view stem) {
  constexpr std::string_view kDigits = "0123456789";
  std::string_view fraction;
  if (const std::size_t point = stem.find_first_not_of(kDigits);
      point != std::string_view::npos && stem[point] == '.' &&
      stem.find_first_not_of(kDigits, point + 1) == std::string_view::npos) {
    fraction = stem.substr(point);
    stem = stem.substr(0, point);
  }
  std::string key;
  while (!stem.empty()) {
    const std::size_t digits = std::min(stem.size(), stem.find_first_not_of(kDigits));
    const std::size_t zeros = std::min(digits, stem.find_first_not_of('0'));
    const std::size_t end = std::max<std::size_t>(digits, 1);
    if (digits > 0) key += fmt::format("{:03}", digits - zeros);
    key += stem.substr(zeros, end - zeros);
    stem.remove_prefix(end);
  }
  return key.append(fraction);
}

}  // namespace

std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder,
                                            bool (*wanted)(const std::filesystem::path&)) {
  std::vector<std::pair<std::string, std::string>> keyed_names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::filesystem::path name = entry->path().filename();
    if (name.native().starts_with('.') || !wanted(name)) continue;
    keyed_names.emplace_back(natural_key(name.stem().native()), name.native());
  }
  if (error) refuse("{}: cannot be listed: {}", folder.native(), error.message());
  std::sort(keyed_names.begin(), keyed_names.end());
  std::vector<std::filesystem::path> files;
  files.reserve(keyed_names.size());
  for (const auto& [key, name] : keyed_names) files.push_back(folder / name);
  return files;
}

}  // namespace retrace::formats
