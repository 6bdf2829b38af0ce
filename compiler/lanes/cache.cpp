#include "compiler/lanes/cache.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#include <fmt/format.h>
#include <boost/uuid/name_generator_sha1.hpp>

namespace hiss::compiler {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t digest_size = 32;
constexpr std::size_t most_files = 1000;
constexpr off_t largest_file = 64 << 20;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  operator int() const { return number_; }

 private:
  int number_;
};

/// A file starts with this, which ties its contents to its name.
std::string seal_of(const std::string& key, std::string_view object) {
  return digest_of(key + digest_of(object));
}

void remove_oldest(const fs::path& folder) {
  std::error_code error;
  std::vector<std::pair<fs::file_time_type, fs::path>> files;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code ignored;
    if (entry->path().extension() == ".lanes")
      files.emplace_back(entry->last_write_time(ignored), entry->path());
  }
  std::ranges::sort(files);
  for (std::size_t k = 0; k + most_files < files.size(); ++k) fs::remove(files[k].second, error);
}

}  // namespace

std::string digest_of(std::string_view bytes) {
  const boost::uuids::name_generator_sha1 hash(boost::uuids::uuid{});
  const boost::uuids::uuid digest = hash(bytes.data(), bytes.size());
  return fmt::format("{:02x}", fmt::join(digest.begin(), digest.end(), ""));
}

fs::path cache_folder() {
  for (const auto& [variable, below] :
       {std::pair{"XDG_CACHE_HOME", "hiss"}, {"HOME", ".cache/hiss"}}) {
    const char* value = std::getenv(variable);
    if (value != nullptr && value[0] == '/') return fs::path(value) / below;
  }
  return {};
}

std::optional<std::string> read_cache(const std::string& key) {
  const fs::path folder = cache_folder();
  if (folder.empty()) return std::nullopt;
  const Descriptor file(
      open((folder / (key + ".lanes")).c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
  struct stat status {};
  if (file < 0 || fstat(file, &status) != 0 || !S_ISREG(status.st_mode) ||
      status.st_uid != geteuid() || (status.st_mode & (S_IWGRP | S_IWOTH)) != 0 ||
      status.st_size <= static_cast<off_t>(digest_size) || status.st_size > largest_file) {
    return std::nullopt;
  }
  std::string bytes(status.st_size, '\0');
  if (read(file, bytes.data(), bytes.size()) != status.st_size) return std::nullopt;
  std::string object = bytes.substr(digest_size);
  if (!bytes.starts_with(seal_of(key, object))) return std::nullopt;
  return object;
}

void write_cache(const std::string& key, std::string_view object) {
  const fs::path folder = cache_folder();
  if (folder.empty()) return;
  std::error_code error;
  fs::create_directories(folder, error);
  std::string temporary = (folder / (key + ".XXXXXX")).string();
  const Descriptor file(mkostemp(temporary.data(), O_CLOEXEC));
  if (file < 0) return;
  const std::string bytes = seal_of(key, object).append(object);
  if (write(file, bytes.data(), bytes.size()) == std::ssize(bytes))
    fs::rename(temporary, folder / (key + ".lanes"), error);
  fs::remove(temporary, error);
  remove_oldest(folder);
}

}  // namespace hiss::compiler
