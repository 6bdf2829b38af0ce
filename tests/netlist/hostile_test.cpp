// No input may exhaust the stack, the memory or the user's patience.
#include <fmt/core.h>

#include <random>

#include "tests/netlist/reading.hpp"

namespace hiss::netlist {
namespace {

/// The pattern for each k below `count`, with {0} as k and {1} as k + 1.
std::string numbered(int count, std::string_view pattern) {
  std::string text;
  for (int k = 0; k < count; ++k) text += fmt::format(fmt::runtime(pattern), k, k + 1);
  return text;
}

}  // namespace

TEST(Limits, DoublingIsRefusedBeforeItIsDone) {
  expect_errors({{numbered(60, ".subckt s{0} p\nx1 p s{1}\nx2 p s{1}\n.ends\n") +
                      ".subckt s60 p\n.ends\nx1 a s0",
                  "expand to"},
                 {numbered(60, ".func f{0}(x) {{f{1}(x) + f{1}(x + 1)}}\n") +
                      ".func f60(x) {x}\nr1 a 0 {f0(1)}",
                  "limit"},
                 {"v1 a 0 pwl repeat for 1e15 (1,1) endrepeat", "limit"},
                 {".step param p 0 1 1e-300", "limit"}});
}

TEST(Limits, DepthIsRefusedBeforeTheStackEnds) {
  constexpr int many = 20'000;
  expect_errors(
      {{"b1 a 0 v=" + std::string(many, '('), "nested"},
       {"b1 a 0 v=" + std::string(many, '-') + "1", "nested"},
       {"b1 a 0 v=" + numbered(many, "1?1:") + "1", "nested"},
       {"b1 a 0 v=1" + numbered(many, "+v(a)"), "deep"},
       {"e1 a 0 poly(1) a 0" + numbered(many, " 1"), "deep"},
       {numbered(many, ".param p{0}={{p{1}}}\n") + "r1 a 0 {p0}", "deep"},
       {".param p0={time}\n" + numbered(many, ".param p{1}={{p{0}+1}}\nr{0} a 0 {{p{0}}}\n"),
        "deep"},
       {numbered(many, ".subckt s{0} p\nx1 p s{1}\n.ends\n") + "x1 a s0", "nested"},
       {numbered(many, ".subckt s{0} p\n"), "nested"},
       {numbered(many, ".if (1)\n"), "nested"}});
}

TEST(Limits, LongTablesAndSharedParametersStayShallowAndSmall) {
  const Reading table("r1 a 0 1\ne1 o 0 table {v(a)} =" + numbered(20'000, " ({0},{1})"));
  EXPECT_EQ(table.law("e1", {{"v(a)", 12'345.5}}), 12'346.5);
  EXPECT_EQ(Reading(numbered(100, ".param p{1}={{p{0}+p{0}}}\n") + ".param p0=1\nr1 a 0 {p100}")
                .value("r1"),
            0x1p100);
}

TEST(Limits, ADamagedDeckGivesMessagesOrASoundNetlist) {
  const std::string sound =
      ".param a={agauss(1,0.1,3)} b='a*2'\n.func f(x) {x>0 ? x**2 : -x}\n.model q npn (bf={b} "
      "mfg=x)\n"
      ".subckt s p n params: w=1\n.if (w>0)\nr1 p n {f(w)} tc=1,2\n.else\nq1 p n 0 q "
      "2\n.endif\n.ends\n"
      "x1 in out s w=2\nv1 in 0 dc 1 pwl(0 0 1 1) r=0\ne1 o 0 poly(2) (in,0) (out,0) 0 1 1\n"
      "g1 o 0 table {v(in)} = (0,0) (1,1)\nb1 o 0 i=i(c1)*white_noise(1)\nc1 o 0 q=x\nl1 o 0 1\nl2 "
      "o 0 1\nk1 l1 l2 1\n"
      ".tran 1 2\n.ic v(o)=1\n.save v(o) {i(v1)}\n.meas tran m when v(o)=1 rise=1\n.step param b 1 "
      "2 1\n";
  ASSERT_EQ(Reading(sound).errors(), "");
  std::mt19937 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string cards = sound;
    for (int edit = 0; edit < 3; ++edit) {
      const std::string piece = sound.substr(random() % sound.size(), random() % 6);
      const std::size_t place = random() % cards.size();
      cards.replace(place, random() % 6, piece);
    }
    const Reading deck(cards);
    for (const Element& element : deck.netlist.elements) {
      for (const NodeId node : element.nodes)
        ASSERT_LT(node, deck.netlist.node_names.size()) << cards;
    }
    ASSERT_EQ(deck.diagnostics.failed(), !deck.errors().empty());
  }
}

}  // namespace hiss::netlist
