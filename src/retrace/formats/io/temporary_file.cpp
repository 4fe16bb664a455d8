#include "retrace/formats/io/temporary_file.hpp"

#include <unistd.h>

#include <cstdlib>

#include "retrace/core/error.hpp"

namespace retrace::formats {

TemporaryFile::TemporaryFile() {
  std::string name = (std::filesystem::temp_directory_path() / "retrace-XXXXXX").string();
  descriptor_ = mkstemp(name.data());
  if (descriptor_ < 0) throw JobError(name + ": cannot be created");
  path_ = name;
}

TemporaryFile::~TemporaryFile() {
  close(descriptor_);
  unlink(path_.c_str());
}

void TemporaryFile::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count <= 0) throw JobError(path_.string() + ": cannot be written; is the disk full?");
    bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

}  // namespace retrace::formats
