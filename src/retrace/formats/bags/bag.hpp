#pragma once

#include <vector>

#include "retrace/formats/bags/bag_part.hpp"
#include "retrace/formats/io/temporary_file.hpp"
#include "retrace/formats/notify.hpp"

namespace retrace::formats {

/// A ROS 1 or ROS 2 recording in one or more files.
class Bag {
 public:
  /// Throws InputError.
  Bag(const std::filesystem::path& path, const Notify& notify);
  Bag(const Bag&) = delete;
  Bag& operator=(const Bag&) = delete;

  const std::string& name() const { return name_; }

 private:
  friend class BagCursor;

  struct File {
    std::filesystem::path path;
    std::unique_ptr<TemporaryFile> unpacked;  ///< SQLite cannot read a file compressed whole
  };

  std::string name_;
  std::vector<File> files_;
};

/// One pass through a bag, which must outlive it. Each file is read up to any damage.
class BagCursor {
 public:
  BagCursor(const Bag& bag, std::optional<std::string> only_topic)
      : bag_(&bag), only_topic_(std::move(only_topic)) {}

  std::optional<BagMessage> next();
  /// A line for each damaged file so far, naming it and the cause.
  const std::vector<std::string>& damage() const { return damage_; }

 private:
  std::unique_ptr<BagPart> open(const Bag::File& file) const;
  std::optional<BagMessage> next_in_file();

  const Bag* bag_;
  std::optional<std::string> only_topic_;
  std::size_t file_index_ = 0;
  std::size_t messages_in_file_ = 0;
  std::unique_ptr<BagPart> part_;
  std::string unpacked_message_;
  std::vector<std::string> damage_;
};

}  // namespace retrace::formats
