// A module, specialised on the decisions that one instance's parameters made.
#pragma once

#include <memory>

#include "compiler/program.hpp"
#include "compiler/tracing/trace.hpp"

namespace hiss::compiler {

struct Variant {
  /// Those of the inputs that it was made for.
  std::vector<bool> varies;
  int connected_ports = 0;

  /// Straight code from an instance's inputs. Its results are the program's constants, then the
  /// decisions, then all else that the members below name.
  Code set_up;
  int constant_count = 0;
  /// An instance is of this variant if it has these results after the constants.
  std::vector<double> decisions;
  std::vector<Remark> remarks;
  std::vector<std::vector<Id>> ranges;

  Program program;
};

/// Throws a Fault.
Variant specialise(const syntax::Module& module, const Inputs& inputs);

}  // namespace hiss::compiler
