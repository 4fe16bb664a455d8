#include "retrace/report/output_file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <utility>

#include "retrace/core/error.hpp"

namespace retrace::report {
namespace {

std::string cannot_write(const std::filesystem::path& path, int error) {
  return fmt::format("{}: cannot be written: {}", path.string(),
                     std::generic_category().message(error));
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)), partial_(path_.string() + ".partial") {
  std::error_code error;
  if (path_.has_parent_path()) std::filesystem::create_directories(path_.parent_path(), error);
  if (error) throw InputError(cannot_write(path_.parent_path(), error.value()));
  if (std::filesystem::is_directory(path_, error)) throw InputError(cannot_write(path_, EISDIR));
  file_ = std::fopen(partial_.c_str(), "wb");
  if (file_ == nullptr) throw InputError(cannot_write(path_, errno));
}

OutputFile::~OutputFile() {
  if (file_ != nullptr) std::fclose(file_);
  std::error_code ignored;
  std::filesystem::remove(partial_, ignored);
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) error_ = errno;
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(file_, nullptr)) != 0) error_ = errno;
  if (error_ == 0 && std::rename(partial_.c_str(), path_.c_str()) != 0) error_ = errno;
  if (error_ != 0) throw JobError(cannot_write(path_, error_));
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace retrace::report
