// The amplitude with which each source of noise enters each row.
#pragma once

#include <map>

#include "compiler/ir/derivatives.hpp"
#include "compiler/specialising/network.hpp"

namespace hiss::compiler {

/// A part of a network with its slopes.
struct LinearisedPart {
  Network::Part part;
  Tangent value, charge;
};

struct NoiseRows {
  std::map<int, std::map<Ends, Id>> amplitudes;  ///< by source and row
  std::set<Ends> filters;                        ///< rows of inner nodes that only charges read
  std::set<int> differentiated;                  ///< sources of which a ddt was left out
  std::set<int> unloaded;  ///< sources that drive an inner node which nothing else is joined to
};

/// Solves for the silent unknowns, and takes them out of the parts' rows. Unknowns above
/// `last_port` are the module's own.
NoiseRows solve_noise(std::vector<LinearisedPart>& parts, const std::set<int>& silent,
                      int last_port, Graph& graph);

/// a^2, without the root that a often is.
Id square_of(Id amplitude, Graph& graph);

}  // namespace hiss::compiler
