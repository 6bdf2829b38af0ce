// What may be asked of a run. Names and defaults are those of `hiss run`.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include <hiss/error.hpp>

namespace hiss {

enum class Method { euler, bdf2, trapezoidal };

/// Each setter throws Error for a value out of range.
class [[gnu::visibility("default")]] Options {
 public:
  Options();
  Options(const Options& other);
  Options& operator=(const Options& other);
  ~Options();

  Options& paths(std::int64_t count);  ///< 0 gives the noise-free run alone
  Options& seed(std::uint64_t value);
  Options& method(Method scheme);
  Options& stop_time(double seconds);
  Options& step(double seconds);  ///< a fixed one
  Options& fmax(double hertz);
  Options& fmin(double hertz);
  Options& noise_scale(double factor);
  Options& parameter(const std::string& name, double value);  ///< overrides a .param
  Options& probe(const std::string& signal);                  ///< adds v(a), v(a,b) or i(v1)
  Options& spectrum(const std::string& signal);               ///< adds a table "spectrum"
  Options& jitter(const std::string& signal);                 ///< adds "jitter" and "phase_noise"
  Options& keep(std::int64_t count);                          ///< paths that are stored whole
  Options& quantiles(std::vector<double> levels);             ///< between 0 and 1
  Options& threads(int count);                                ///< 0 for all cores

  /// Called on any thread, one at a time. What it throws stops the run and leaves `simulate`.
  Options& on_progress(std::function<void(double share_done)> report);
  Options& stop_token(std::stop_token token);

 private:
  friend struct Access;
  struct Data;
  std::unique_ptr<Data> data_;
};

}  // namespace hiss
