// The elements that are sums of linear terms and expressions. Compact models are in devices/.
#pragma once

#include <vector>

#include "mna/site.hpp"

namespace hiss::mna {

void add_passive(const Site& site, const netlist::Passive& passive);
/// After all inductors.
void add_mutual_inductance(const Site& site, const netlist::MutualInductance& mutual);
void add_source(const Site& site, const netlist::IndependentSource& source);
void add_source(const Site& site, const netlist::ControlledSource& source);
void add_source(const Site& site, const netlist::BehaviouralSource& source);
void add_transmission_line(const Site& site);

std::vector<ParameterPage> passive_pages();
ParameterPage source_page();
ParameterPage transmission_line_page();

}  // namespace hiss::mna
