#include "retrace/formats/bags/bag_files.hpp"

#include "retrace/formats/folder.hpp"
#include "retrace/formats/io/refuse.hpp"
#include "retrace/formats/text/words.hpp"
#include "retrace/formats/yaml.hpp"

namespace retrace::formats {
namespace {

using Paths = std::vector<std::filesystem::path>;

/// Without what a recorder adds to a file that it compresses or is still writing.
std::filesystem::path plain_name(const std::filesystem::path& file) {
  const bool has_suffix = is_one_of(file.extension().native(), {".zstd", ".active"});
  return has_suffix ? file.stem() : file.filename();
}

bool is_bag_file(const std::filesystem::path& file) {
  return is_one_of(lowercase(plain_name(file).extension().native()), {".mcap", ".db3", ".bag"});
}

using PartNumber = std::optional<std::uint64_t> (*)(std::string_view stem);

std::optional<std::uint64_t> number_at_end(std::string_view stem) {
  const std::size_t mark = stem.rfind('_');
  return mark == std::string_view::npos ? std::nullopt : parse_count(stem.substr(mark + 1));
}

/// As in "0_name_2026_01_31-09_30_00". A date in that place is no part's number.
std::optional<std::uint64_t> number_at_start(std::string_view stem) {
  const std::size_t mark = stem.find('_');
  constexpr std::size_t kDigitsOfYear = 4;
  return mark < kDigitsOfYear ? parse_count(stem.substr(0, mark)) : std::nullopt;
}

/// The parts of a split recording differ only in their digits, and their numbers rise.
bool are_parts_of_one_recording(const Paths& files, PartNumber number_of) {
  std::string common;
  std::optional<std::uint64_t> previous;
  for (const std::filesystem::path& file : files) {
    std::string stem = plain_name(file).stem().string();
    const std::optional<std::uint64_t> number = number_of(stem);
    std::erase_if(stem, is_digit);
    if (!number || (previous && (*number <= *previous || stem != common))) return false;
    common = stem;
    previous = number;
  }
  return true;
}

Paths listed_files(const std::filesystem::path& folder, const Notify& notify) {
  const Yaml metadata = Yaml::read(folder / kBagMetadata);
  Paths files;
  for (const Yaml& item :
       metadata.at("rosbag2_bagfile_information").at("relative_file_paths").items()) {
    // Early versions put the folder's name before each file's.
    const std::filesystem::path file = folder / item.path().filename();
    if (std::error_code ignored; is_regular_file(file, ignored)) {
      files.push_back(file);
    } else {
      notify(printable(fmt::format("{}: is missing from the bag", file.native())));
    }
  }
  return files;
}

}  // namespace

bool holds_bag(const std::filesystem::path& folder) {
  return !files_in(folder, is_bag_file).empty();
}

Paths bag_files(const std::filesystem::path& path, const Notify& notify) {
  std::error_code ignored;
  if (path.filename() != kBagMetadata && !is_directory(path, ignored)) return {path};
  const std::filesystem::path folder = is_directory(path, ignored) ? path
                                       : path.has_parent_path()    ? path.parent_path()
                                                                   : ".";

  std::string doubt = fmt::format("{}: has no {}", folder.native(), kBagMetadata);
  if (exists(folder / kBagMetadata, ignored)) {
    try {
      if (Paths listed = listed_files(folder, notify); !listed.empty()) return listed;
      doubt = fmt::format("{}: has none of the files that {} lists", folder.native(), kBagMetadata);
    } catch (const InputError& error) {
      doubt = error.what();
    }
  }
  Paths files = files_in(folder, is_bag_file);
  if (files.empty()) refuse("{}: holds no .mcap, .db3 or .bag file", folder.native());
  if (files.size() > 1 && !are_parts_of_one_recording(files, number_at_end) &&
      !are_parts_of_one_recording(files, number_at_start)) {
    refuse("{}: holds several recordings, such as {} and {}; name one", folder.native(),
           files[0].filename().native(), files[1].filename().native());
  }
  if (plain_name(files[0]).extension() != ".bag") {
    notify(fmt::format("{}; reading the bag's files in the order of their names", doubt));
  }
  return files;
}

}  // namespace retrace::formats
