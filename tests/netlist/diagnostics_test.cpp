// Where messages point, and how they look.
#include "netlist/limits.hpp"
#include "tests/netlist/reading.hpp"

namespace hiss::netlist {

TEST(Messages, TheCaretStandsUnderTheFaultOnItsOwnLine) {
  const Reading deck("r1 a b\n* comment\n+ {1µ*Gain}");
  EXPECT_EQ(to_string(deck.diagnostics.messages().at(0)),
            "deck.cir:4: error: unknown parameter 'gain'\n"
            "  + {1µ*Gain}\n"
            "        ^~~~");
}

TEST(Messages, AllFaultsOfADeckComeAtOnce) {
  EXPECT_THAT(Reading("r1 a 0 1,5\nr2 a 0 {1+}\nd1 a 0 absent\nx1 a absent").errors(),
              AllOf(HasSubstr(":2:"), HasSubstr(":3:"), HasSubstr(":4:"), HasSubstr(":5:")));
}

TEST(Messages, AFaultIsReportedOnceAndCausesNoOthers) {
  for (const char* cards : {".subckt cell p\nr1 p 0 {absent}\n.ends\nx1 a cell\nx2 a cell",
                            ".param p={1+}\nr1 a 0 {p}", "v1 a 0 {absent}\nf1 a 0 v1 1"}) {
    EXPECT_EQ(Reading(cards).diagnostics.messages().size(), 1) << cards;
  }
}

TEST(Messages, NoControlCharacterReachesTheTerminal) {
  const std::string shown =
      to_string(Reading("d1 a 0 x\x1b[2J\u009b").diagnostics.messages().at(0));
  EXPECT_THAT(shown, AllOf(HasSubstr("\\x1b"), Not(HasSubstr("\x1b")), Not(HasSubstr("\u009b"))));
}

TEST(Messages, TheirNumberAndLengthAreBounded) {
  std::string cards = "d1 a 0 " + std::string(100'000, 'x') + '\n';
  for (int i = 0; i < 5000; ++i) cards += "r" + std::to_string(i) + " a 0 {absent}\n";
  const Reading deck(cards);
  EXPECT_EQ(deck.diagnostics.messages().size(), limits::messages + 1);
  EXPECT_LT(to_string(deck.diagnostics.messages().front()).size(), 3000);
}

}  // namespace hiss::netlist
