// The series and tables of a run, or of a result file.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <hiss/error.hpp>

namespace hiss {

/// A view of numbers, valid while any copy of their Result lives.
using Series = std::span<const double>;

/// Each series has one value for each time. Asking for one that the result lacks throws Error.
class [[gnu::visibility("default")]] Signal {
 public:
  [[nodiscard]] std::string unit() const;  ///< V or A
  [[nodiscard]] Series nominal() const;    ///< the noise-free run
  [[nodiscard]] Series mean() const;
  [[nodiscard]] Series sigma() const;
  [[nodiscard]] Series quantile(double level) const;  ///< one of `Result::quantile_levels`
  [[nodiscard]] std::size_t kept_paths() const;
  [[nodiscard]] Series path(std::size_t index) const;  ///< counted among the kept ones

 private:
  friend struct Access;
  struct Data;
  explicit Signal(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  std::shared_ptr<const Data> data_;
};

/// Immutable and cheap to copy. A temporary gives no series, since they would outlive it.
class [[gnu::visibility("default")]] Result {
 public:
  /// A raw file of hiss, or the transient in one of ngspice or LTspice.
  [[nodiscard]] static Result read(const std::filesystem::path& file);
  /// .raw or .csv, by the extension.
  void write(const std::filesystem::path& file) const;

  [[nodiscard]] std::string title() const;
  [[nodiscard]] std::map<std::string, std::string> settings() const;
  [[nodiscard]] std::vector<std::string> signal_names() const;
  [[nodiscard]] std::vector<double> quantile_levels() const;

  [[nodiscard]] Series time() const&;
  [[nodiscard]] Signal signal(std::string_view name) const&;
  /// Of the first table of this kind that has such a column and, if one is given, this subject.
  [[nodiscard]] Series column(std::string_view kind, std::string_view name,
                              std::string_view subject = {}) const&;

  void time() const&& = delete;
  void signal(std::string_view) const&& = delete;
  void column(std::string_view, std::string_view, std::string_view = {}) const&& = delete;

 private:
  friend struct Access;
  struct Data;
  explicit Result(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  std::shared_ptr<const Data> data_;
};

}  // namespace hiss
