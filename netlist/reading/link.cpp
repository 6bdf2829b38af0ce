// Walks the subcircuits that the top level reaches, each once, so that the size of the flat
// netlist is known before any of it is made.
#include <algorithm>

#include "netlist/limits.hpp"
#include "netlist/reading/builder.hpp"
#include "netlist/spelling.hpp"

namespace hiss::netlist {
namespace {

/// Upper bounds for one instance. Counts are doubles, which cannot wrap around.
struct Extent {
  double elements = 0;
  double bytes = 0;
  int depth = 0;

  void add(const Extent& other) {
    elements += other.elements;
    bytes += other.bytes;
    depth = std::max(depth, other.depth);
  }

  void widen_to(const Extent& other) {
    elements = std::max(elements, other.elements);
    bytes = std::max(bytes, other.bytes);
    depth = std::max(depth, other.depth);
  }
};

Subcircuit* find_subcircuit(std::string_view name, const Subcircuit& user) {
  for (const Subcircuit* scope = &user; scope; scope = scope->parent) {
    const auto found = scope->children.find(name);
    if (found != scope->children.end()) return found->second;
  }
  return nullptr;
}

class Linker {
 public:
  explicit Linker(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  Extent link(Subcircuit& subcircuit) {
    if (const auto found = done_.find(&subcircuit); found != done_.end()) return found->second;
    if (!subcircuit.redefinition.empty()) {
      diagnostics_.warning(subcircuit.redefinition,
                           fmt::format("the subcircuit '{}' is defined again; the first definition "
                                       "counts",
                                       subcircuit.name.text()));
    }
    path_.push_back(&subcircuit);
    Extent extent = link(subcircuit.body, subcircuit);
    path_.pop_back();
    extent.bytes += static_cast<double>(subcircuit.bytes);
    return done_[&subcircuit] = extent;
  }

  [[nodiscard]] bool calls_modules() const { return calls_modules_; }

 private:
  Extent link(Block& block, const Subcircuit& owner) {
    if (++open_blocks_ > 2 * limits::nesting) refuse_depth(owner.name);
    refuse_duplicates(block);
    calls_modules_ =
        calls_modules_ || std::ranges::any_of(block.models, [](const auto& entry) {
          return entry.second.base.empty() && letter_for(entry.second.type.text()) == 0;
        });
    Extent extent{static_cast<double>(block.elements.size())};
    for (ElementCard& element : block.elements) {
      if (auto* const instance = std::get_if<InstanceCard>(&element.form)) {
        if (element.letter() == 'x') extent.add(link(*instance, owner));
        calls_modules_ = calls_modules_ || !instance->subcircuit;
      }
    }
    for (std::vector<Branch>& branches : block.conditionals) {
      Extent widest;
      for (Branch& branch : branches) widest.widen_to(link(*branch.block, owner));
      extent.add(widest);
    }
    --open_blocks_;
    return extent;
  }

  Extent link(InstanceCard& instance, const Subcircuit& owner) {
    const Span name = instance.subcircuit_name;
    Subcircuit* const subcircuit = find_subcircuit(name.text(), owner);
    if (!subcircuit) return {};
    if (const auto again = std::ranges::find(path_, subcircuit); again != path_.end()) {
      std::string cycle;
      for (auto step = again; step != path_.end(); ++step) {
        cycle += fmt::format("{} > ", (*step)->name.text());
      }
      fail(name, "the subcircuit '{0}' is recursive: {1}{0}", name.text(), cycle);
    }
    instance.subcircuit = subcircuit;
    Extent extent = link(*subcircuit);
    if (++extent.depth > limits::nesting) refuse_depth(name);
    return extent;
  }

  [[noreturn]] static void refuse_depth(Span where) {
    fail(where, "subcircuits are nested more than {} deep", limits::nesting);
  }

  void refuse_duplicates(const Block& block) {
    std::unordered_set<std::string_view> names(block.elements.size());
    for (const ElementCard& element : block.elements) {
      if (!names.insert(element.name.text()).second) {
        diagnostics_.error(element.name, duplicate_name_message(element));
      }
    }
  }

  Diagnostics& diagnostics_;
  std::unordered_map<const Subcircuit*, Extent> done_;
  std::vector<const Subcircuit*> path_;
  bool calls_modules_ = false;
  int open_blocks_ = 0;  ///< subcircuits and their branches
};

/// A deck for ngspice has a source or a resistor for this, and one for HSPICE needs none.
bool ties_hspice_ground(const Deck& deck) {
  const auto has_tie = [](const Subcircuit& scope) {
    return std::ranges::any_of(scope.body.elements, [](const ElementCard& card) {
      const auto count = [&](std::string_view node) {
        return std::ranges::count(card.nodes, node, &Span::text);
      };
      return is_one_of(card.name.text().substr(0, 1), {"v", "r", "l"}) && count("gnd!") == 1 &&
             count("0") + count("gnd") == 1;
    });
  };
  return has_tie(deck.top) || std::ranges::any_of(deck.subcircuits, has_tie);
}

}  // namespace

std::string duplicate_name_message(const ElementCard& element) {
  return fmt::format("duplicate name: there is already an element '{}'", element.name.text());
}

std::string subcircuit_hint(const Deck& deck, std::string_view name) {
  NearestName nearest(name);
  for (const auto& entry : deck.top.children) nearest.consider(entry.first);
  return nearest.hint();
}

void link_deck(Deck& deck, Diagnostics& diagnostics) {
  Linker linker(diagnostics);
  const Extent extent = linker.link(deck.top);
  deck.has_hspice_ground = !ties_hspice_ground(deck);
  deck.calls_modules = linker.calls_modules();
  if (extent.elements > limits::flat_elements) {
    fail({}, "the subcircuits expand to {:.3g} elements; the limit is {}", extent.elements,
         limits::flat_elements);
  }
  if (extent.bytes > limits::flat_bytes) {
    fail({}, "the subcircuits expand to more text than the limit of {} MiB",
         limits::flat_bytes >> 20);
  }
  deck.flat_size = static_cast<std::size_t>(extent.elements);
}

}  // namespace hiss::netlist
