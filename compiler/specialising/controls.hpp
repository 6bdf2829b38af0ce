// What Newton's method must know of each control: how fast the slopes change along it, which tells
// when one iteration is enough, and how far one iteration may move it.
#pragma once

#include "compiler/specialising/noise_rows.hpp"

namespace hiss::compiler {

struct ControlFacts {
  bool is_nonlinear = false;
  Id curvature = Graph::zero;
  double longest_step = 0;
  std::optional<Trace::Junction> junction;
};

/// The arguments of exp, tanh and their like, whose gains tell how sharply the roots can bend.
std::vector<Id> steep_arguments(std::span<const Id> roots, const Graph& graph);

std::map<Ends, ControlFacts> study_controls(const std::vector<LinearisedPart>& parts,
                                            std::span<const Tangent> arguments, const Trace& trace,
                                            const syntax::Module& module, const Inputs& inputs,
                                            Graph& graph);

}  // namespace hiss::compiler
