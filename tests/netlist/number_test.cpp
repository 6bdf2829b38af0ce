// Numbers, read and written.
#include "netlist/number.hpp"

#include <cmath>

#include "tests/netlist/reading.hpp"

namespace hiss::netlist {

TEST(Number, ScaleFactorsGiveTheCorrectlyRoundedValue) {
  const Values expected = {{"4.7n", 4.7e-9}, {"1M", 1e-3},  {"1MEG", 1e6},  {"2.2uF", 2.2e-6},
                           {"1µ", 1e-6},     {"1μF", 1e-6}, {"4k7", 4700},  {"4R7", 4.7},
                           {"1meg5", 1.5e6}, {"1F", 1e-15}, {"2A", 2},      {"10kΩ", 1e4},
                           {"-.5", -0.5},    {"+5.", 5},    {"1e3k", 1e6},  {"1d-3", 1e-3},
                           {"1e", 1},        {"1e-999", 0}, {"0.1T", 1e11}, {"3Hz", 3}};
  for (const auto& [text, value] : expected) EXPECT_EQ(parse_number(text), value) << text;
  EXPECT_DOUBLE_EQ(parse_number("10mil").value_or(0), 254e-6);
}

TEST(Number, OnlyAWholeFiniteNumberIsRead) {
  for (const char* text :
       {"", ".", "-", "k", "nan", "inf", "1e999", "4,7k", "1.2.3", "1 k", "1.5k2"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
}

TEST(Number, RoundingComesBeforeThePrefixIsChosen) {
  EXPECT_EQ(engineering(6.437e-05, "V"), "64.37 uV");
  EXPECT_EQ(engineering(0.99996, "s"), "1.000 s");
  EXPECT_EQ(engineering(-470e3, "Hz", 2), "-470 kHz");
  EXPECT_EQ(engineering(0, "A"), "0 A");
  EXPECT_EQ(engineering(2e-21, "C", 2), "2.0e-21 C");
}

TEST(Number, WhatIsWrittenForADeckReadsBack) {
  EXPECT_EQ(spice_number(2e6), "2meg");
  EXPECT_EQ(spice_number(100), "100");
  EXPECT_EQ(spice_number(0), "0");
  for (int exponent = -25; exponent <= 25; ++exponent) {
    const double value = -1.2345678 * std::pow(10.0, exponent);
    EXPECT_EQ(parse_number(spice_number(value, 17)), value);
  }
}

}  // namespace hiss::netlist
