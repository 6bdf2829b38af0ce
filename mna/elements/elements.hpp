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
void add_special_function(const Site& site, const netlist::SpecialFunction& function);
void add_code_model(const Site& site, const netlist::CodeModel& block);
/// Before any code model.
void mark_digital_nodes(Equations& equations);

std::vector<ParameterPage> passive_pages();
ParameterPage source_page();
ParameterPage transmission_line_page();

}  // namespace hiss::mna
