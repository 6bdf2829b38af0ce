// Files as they are saved: encodings, lines, includes and libraries.
#include "tests/netlist/folder.hpp"

namespace hiss::netlist {

namespace {

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

}  // namespace

TEST_F(Folder, EveryEncodingAndLineEndGivesTheSameDeck) {
  const std::u16string wide = u"Prüfung\r\nC1 a 0 2µ\r\n";
  for (const std::string& bytes :
       {std::string("Prüfung\nC1 a 0 2µ"), std::string("\ufeffPrüfung\rC1\ta\u00a00 2μ\r"),
        std::string("Pr\374fung\r\nC1 a 0 2\265\r\n\032"), utf16(wide, false), utf16(wide, true),
        utf16(u"\ufeff" + wide, false), utf16(u"\ufeff" + wide, true)}) {
    const Reading deck = read(bytes);
    EXPECT_EQ(deck.netlist.title, "Prüfung");
    EXPECT_EQ(deck.value("c1"), 2e-6);
  }
}

TEST(Lines, CommentsMayStandAnywhereInACard) {
  const Reading deck(
      "r1 a ; one\n* two\n\n  + $N_0001 $ three\n+ \\\\\n5 // four\nr2 /in+ Net-_C1-Pad1_ 1\nr3 "
      "~{RST} a$b 1");
  EXPECT_EQ(deck.nodes("r1"), "a $n_0001");
  EXPECT_EQ(deck.value("r1"), 5);
  EXPECT_EQ(deck.nodes("r2"), "/in+ net-_c1-pad1_");
  EXPECT_EQ(deck.nodes("r3"), "~{rst} a$b");
}

TEST(Lines, AfterTheEndOnlyDefinitionsCount) {
  const Reading deck("d1 a 0 late\n.end\n.model late d\nr1 a 0 1");
  EXPECT_EQ(deck.netlist.elements.size(), 1);
  EXPECT_EQ(deck.errors(), "");
  EXPECT_THAT(deck.warnings(), HasSubstr("after .end"));
}

TEST_F(Folder, ATitleThatReadsAsAnElementGetsANote) {
  for (const char* title : {"V1 in 0 5", "R1 a b 1k", "Q1 c b 0 small"}) {
    EXPECT_THAT(read(title).notes(), HasSubstr("title")) << title;
  }
  for (const char* title : {"RC low pass filter", "Voltage divider with load",
                            "Three-stage ring at 1.8 V", "* V1 in 0 5", ""}) {
    EXPECT_EQ(read(title).notes(), "") << title;
  }
}

TEST_F(Folder, IncludesAreFoundAsOnWindows) {
  write("My Parts/Load.lib", "r1 a 0 1\n.inc 'inner.lib'\n.end\nr3 a 0 3");
  write("My Parts/inner.lib", "r2 a 0 2");
  for (const char* card :
       {".include \"my parts\\LOAD.LIB\"", ".INC My Parts/Load.lib", ".lib my parts\\load.lib"}) {
    const Reading deck = read(std::string("title\n") + card);
    EXPECT_EQ(deck.netlist.elements.size(), 3) << deck.errors();
    EXPECT_EQ(files_of(*deck.netlist.deck).size(), 3);
  }
}

TEST_F(Folder, APathOfAnotherMachineFallsBackOnTheFilesName) {
  write("parts.lib", "r1 a 0 1");
  const Reading deck = read("title\n.include C:\\Projects\\parts.lib");
  EXPECT_EQ(deck.value("r1"), 1);
  EXPECT_THAT(deck.notes(), HasSubstr("in its place"));
}

TEST_F(Folder, ALibraryGivesOnlyTheNamedSection) {
  write("corners.lib",
        ".lib slow\n.param r=1\n.lib corners.lib common\n.endl\n.LIB Fast\n.param r=2\n"
        ".lib corners.lib common\n.endl fast\n.lib common\nr1 a 0 {r}\n.endl");
  EXPECT_EQ(read("title\n.lib corners.lib slow").value("r1"), 1);
  EXPECT_EQ(read("title\n.lib \"corners.lib\" FAST").value("r1"), 2);
  EXPECT_THAT(read("title\n.lib corners.lib typical").errors(), HasSubstr("no section 'typical'"));
}

TEST_F(Folder, APwlReadsItsPointsFromAFile) {
  write("Ramp.csv", "time,volts\r\n0,1\r\n2m, 3\r\n");
  for (const char* form : {"pwl file=Ramp.csv", "PWL(file=ramp.csv)", "pwl file \"Ramp.csv\""}) {
    const Reading deck = read(std::string("title\nv1 a 0 ") + form);
    EXPECT_EQ(deck.as<IndependentSource>("v1").waveform.arguments, (Numbers{0, 1, 2e-3, 3}));
  }
}

TEST_F(Folder, FaultsNameTheFile) {
  write("loop.lib", "\n.include main.cir");
  write("folder/file", "");
  EXPECT_THAT(read("title\n.include loop.lib").errors(),
              HasSubstr("loop.lib:2: error: recursive include"));
  EXPECT_THAT(read("title\n.include absent.lib").errors(),
              HasSubstr("cannot find the file 'absent.lib'"));
  EXPECT_THAT(read("title\n.include folder").errors(), HasSubstr("cannot read"));
  EXPECT_THAT(read("title\n.lib standard.dio").warnings(), HasSubstr("cannot find the library"));
}

TEST_F(Folder, IncludesCannotMultiply) {
  for (int level = 0; level < 30; ++level) {
    const std::string card = ".include " + std::to_string(level + 1) + "\n";
    write(std::to_string(level), card + card);
  }
  write("30", "");
  EXPECT_THAT(read("title\n.include 0").errors(), HasSubstr("files are included"));
}

}  // namespace hiss::netlist
