// Subnormal numbers cost some processors a hundred cycles each, and a disturbance that dies away
// along a chain of stages is full of them. No circuit quantity is that small.
#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace hiss::numeric {

/// Within its scope, this thread rounds subnormal results to zero.
class FlushToZero {
#ifdef __x86_64__
 public:
  FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  ~FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(before_); }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

 private:
  unsigned before_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

}  // namespace hiss::numeric
