// A path that could not go on.
#pragma once

#include <cstdint>
#include <string>

namespace hiss::solver {

struct Failure {
  std::int64_t path = 0;  ///< within a block, the lane
  double time = 0;
  std::string node;    ///< the unknown that was furthest from converging
  std::string reason;  ///< a sentence without its full stop

  template <class Archive>
  void serialize(Archive& archive) {
    archive(path, time, node, reason);
  }
};

}  // namespace hiss::solver
