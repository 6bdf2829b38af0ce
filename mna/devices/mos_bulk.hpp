// The part of Meyer's gate-bulk capacitance that is the slope of no charge.
//
// By Meyer, a gate that is off has all of Cox to the bulk, however far that is reverse biased; the
// charge in mos.hpp has it only in true accumulation. Models of power transistors rely on the
// difference, and on the current that the bulk's movement drives through it. It takes an unknown of
// its own, the rate of Vgb, so only large transistors and those that are wired as capacitors get
// it.
#pragma once

#include "mna/devices/mos_parameters.hpp"
#include "mna/elements/behaviour.hpp"
#include "netlist/algebra.hpp"

namespace hiss::mna::devices {

struct MosNodes {
  int drain = 0, gate = 0, source = 0, bulk = 0;
};

inline void add_biased_bulk_capacitance(const Site& site, MosNodes at, const MosProcess& p,
                                        double oxide) {
  using netlist::Operation;
  using netlist::algebra::Term;
  const auto to_bulk = [&](int node) { return Term(leaf_of({node, at.bulk})) * p.polarity; };
  const Term vgb = to_bulk(at.gate);
  const Term vsb =
      call(Operation::max, call(Operation::min, to_bulk(at.source), to_bulk(at.drain)), 0.0);
  const auto share_at = [&](const Term& reverse_bias) {
    const Term threshold =
        reverse_bias + p.built_in + call(Operation::sqrt, reverse_bias + p.phi) * p.gamma;
    return call(Operation::min, call(Operation::max, (threshold - vgb) * (1 / p.phi), 0.0), 1.0);
  };
  const Term current = call(Operation::derivative, Term(leaf_of({at.gate, at.bulk})) * oxide);
  add_behaviour(site, {{at.gate, at.bulk}, (share_at(vsb) - share_at(0.0)) * current});
}

}  // namespace hiss::mna::devices
