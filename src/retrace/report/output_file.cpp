#include "retrace/report/output_file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <utility>

#include "retrace/core/error.hpp"

namespace retrace::report {
namespace {

std::string cannot_write(const std::filesystem::path& path, int error) {
  return fmt::format("{}: cannot be written: {}", path.string(),
                     error == ENOBUFS ? "the disk did not keep up with the drive"
                                      : std::generic_category().message(error));
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path, Backlog backlog)
    : path_(std::move(path)), partial_(path_.string() + ".partial") {
  std::error_code error;
  if (path_.has_parent_path()) std::filesystem::create_directories(path_.parent_path(), error);
  if (error) throw InputError(cannot_write(path_.parent_path(), error.value()));
  if (std::filesystem::is_directory(path_, error)) throw InputError(cannot_write(path_, EISDIR));
  std::FILE* file = std::fopen(partial_.c_str(), "wb");
  if (file == nullptr) throw InputError(cannot_write(path_, errno));
  file_ = std::make_unique<WriteBehind>(file, backlog);
}

OutputFile::~OutputFile() {
  file_.reset();
  std::error_code ignored;
  std::filesystem::remove(partial_, ignored);
}

void OutputFile::write(std::string_view text) { file_->write(text); }

void OutputFile::commit() {
  int error = file_->close();
  if (error == 0 && std::rename(partial_.c_str(), path_.c_str()) != 0) error = errno;
  if (error != 0) throw JobError(cannot_write(path_, error));
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace retrace::report
