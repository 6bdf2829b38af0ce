// The one way in which reading or writing a result fails.
#pragma once

#include <stdexcept>

namespace hiss::results {

/// Its text is a whole message for the user, without the word "error".
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hiss::results
