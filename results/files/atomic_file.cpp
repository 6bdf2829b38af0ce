// Write beside the target, flush to the disk, rename.
#include "results/files/atomic_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include <fmt/core.h>

namespace hiss::results {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& path, int error) {
  throw FileError(fmt::format("cannot write {}: {}", path.string(),
                              std::generic_category().message(error != 0 ? error : EIO)));
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fs::path link_target(const fs::path& path) {
  constexpr int longest_chain = 40;  // as in Linux
  fs::path target = path;
  for (int link = 0; link < longest_chain; ++link) {
    std::error_code not_a_link;
    const fs::path next = fs::read_symlink(target, not_a_link);
    if (not_a_link) return target;
    target = target.parent_path() / next;
  }
  cannot_write(path, ELOOP);
}

/// Refuses a folder or a protected file, which a rename would not ask about.
fs::file_status writable_status(const fs::path& path) {
  std::error_code absent;
  const fs::file_status status = fs::status(path, absent);
  if (fs::is_directory(status)) cannot_write(path, EISDIR);
  if (path.filename().empty()) cannot_write(path, ENOENT);
  if (fs::exists(status) && ::access(path.c_str(), W_OK) != 0) cannot_write(path, errno);
  return status;
}

void fill_file(const fs::path& file, const fs::path& shown,
               const std::function<void(std::ostream&)>& write) {
  errno = 0;
  std::ofstream stream(file, std::ios::binary);
  if (stream) write(stream);
  stream.close();
  if (!stream) cannot_write(shown, errno);
}

/// A new file in the folder of its target, removed again unless it is committed.
class StagedFile {
 public:
  explicit StagedFile(const fs::path& shown) : shown_(shown), target_(link_target(shown)) {
    for (int attempt = 0; descriptor_ < 0; ++attempt) {
      path_ = target_.parent_path() / fmt::format(".hiss-{}-{}.tmp", ::getpid(), attempt);
      descriptor_ = ::open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (descriptor_ < 0 && errno != EEXIST) cannot_write(shown_, errno);
    }
  }
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile() {
    ::close(descriptor_);
    if (!committed_) ::unlink(path_.c_str());
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

  void commit() {
    // Some file systems report a full disk only here; others cannot flush at all.
    if (::fsync(descriptor_) != 0 && errno != EINVAL) cannot_write(shown_, errno);
    if (::rename(path_.c_str(), target_.c_str()) != 0) cannot_write(shown_, errno);
    committed_ = true;
  }

 private:
  fs::path shown_, target_, path_;
  int descriptor_ = -1;
  bool committed_ = false;
};

}  // namespace

void replace_file(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  const fs::file_status status = writable_status(path);
  if (fs::is_other(status)) return fill_file(path, path, write);

  StagedFile staged(path);
  std::error_code unsupported;
  if (fs::exists(status)) fs::permissions(staged.path(), status.permissions(), unsupported);
  fill_file(staged.path(), path, write);
  staged.commit();
}

void require_writable(const fs::path& path) {
  if (fs::is_other(writable_status(path))) return;
  const StagedFile trial(path);
}

}  // namespace hiss::results
