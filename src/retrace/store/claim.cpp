#include "retrace/store/claim.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "retrace/core/error.hpp"

namespace retrace::store {
namespace {

bool holds_anything(const std::filesystem::path& path) {
  std::error_code absent;
  const auto size = std::filesystem::file_size(path, absent);
  return !absent && size > 0;
}

/// SQLite would play the journal of a file that is gone back into a new one of the same name.
void remove_journal(const std::filesystem::path& path) {
  std::error_code ignored;
  for (const char* suffix : {"-journal", "-wal", "-shm"}) {
    std::filesystem::remove(path.native() + suffix, ignored);
  }
}

}  // namespace

Claim::Claim(const std::filesystem::path& path) : name_(path) {
  std::error_code error;
  target_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
  if (error) refuse("cannot create the map: " + error.message());
  if (std::filesystem::exists(target_, error) && !std::filesystem::is_regular_file(target_)) {
    refuse("a map must be an ordinary file");
  }
  file_ = holds_anything(target_) ? target_ : std::filesystem::path(target_.native() + "-draft");
  lock();
  if (!is_draft()) return;
  // Another process may have published its draft just before this one took the lock.
  if (holds_anything(target_)) refuse("another process is writing this map");
  if (::ftruncate(descriptor_, 0) != 0) refuse("cannot create the map");
  remove_journal(file_);
}

void Claim::lock() {
  descriptor_ = ::open(file_.c_str(), O_RDWR | O_CLOEXEC | (is_draft() ? O_CREAT : 0), 0666);
  if (descriptor_ < 0) {
    refuse(fmt::format("cannot {} the map: {}", is_draft() ? "create" : "write",
                       std::generic_category().message(errno)));
  }
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return;
  ::close(descriptor_);
  throw ClaimedError(name_.string() + ": another process is writing this map");
}

Claim::~Claim() {
  std::error_code ignored;
  if (is_draft()) std::filesystem::remove(file_, ignored);
  ::close(descriptor_);
}

void Claim::publish() {
  remove_journal(target_);
  std::error_code error;
  std::filesystem::rename(file_, target_, error);
  if (error) throw JobError(fmt::format("{}: {}", name_.string(), error.message()));
  file_ = target_;
  // The new name survives a power cut only once its folder is on the disk.
  const int folder = ::open(target_.parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  if (folder < 0) return;
  ::fsync(folder);
  ::close(folder);
}

void Claim::refuse(const std::string& cause) const {
  if (descriptor_ >= 0) ::close(descriptor_);
  throw InputError(fmt::format("{}: {}", name_.string(), cause));
}

}  // namespace retrace::store
