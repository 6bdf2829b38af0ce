// A file is replaced whole or not at all.
#include "results/files/atomic_file.hpp"

#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>

#include <gmock/gmock.h>

#include "tests/support/scratch_folder.hpp"

namespace hiss::results {
namespace {

void write_new(std::ostream& stream) { stream << "new"; }

std::ptrdiff_t files_in(const test::ScratchFolder& folder) {
  return std::distance(std::filesystem::directory_iterator(folder.path()), {});
}

TEST(AtomicFile, AWriteThatRunsOutOfRoomLeavesTheOlderFileAndNoOther) {
  const test::ScratchFolder folder;
  test::put_content(folder / "a.raw", "old");
  rlimit usual{};
  ::getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{1000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  ::setrlimit(RLIMIT_FSIZE, &small);
  const auto write_much = [](std::ostream& stream) { stream << std::string(100'000, 'x'); };
  EXPECT_THROW(replace_file(folder / "a.raw", write_much), FileError);
  ::setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(test::content_of(folder / "a.raw"), "old");
  EXPECT_EQ(files_in(folder), 1);
}

TEST(AtomicFile, ALinkStaysALinkAndItsTargetKeepsItsPermissions) {
  const test::ScratchFolder folder;
  const auto private_file =
      std::filesystem::perms::owner_read | std::filesystem::perms::owner_write;
  test::put_content(folder / "target", "old");
  std::filesystem::permissions(folder / "target", private_file);
  std::filesystem::create_symlink("target", folder / "link");
  replace_file(folder / "link", write_new);
  EXPECT_TRUE(std::filesystem::is_symlink(folder / "link"));
  EXPECT_EQ(test::content_of(folder / "target"), "new");
  EXPECT_EQ(std::filesystem::status(folder / "target").permissions(), private_file);
}

TEST(AtomicFile, APipeIsWrittenInPlace) {
  const test::ScratchFolder folder;
  ASSERT_EQ(::mkfifo((folder / "pipe").c_str(), 0600), 0);
  std::fstream far_end(folder / "pipe");  // open both ways, so that neither end waits
  replace_file(folder / "pipe", [](std::ostream& stream) { stream << "new\n"; });
  ASSERT_TRUE(std::filesystem::is_fifo(folder / "pipe"));
  std::string line;
  std::getline(far_end, line);
  EXPECT_EQ(line, "new");
}

TEST(AtomicFile, WritabilityIsKnownBeforehandAndLeavesNoTrace) {
  const test::ScratchFolder folder;
  require_writable(folder / "a.raw");
  EXPECT_EQ(files_in(folder), 0);
  EXPECT_THROW(require_writable(folder.path()), FileError);
  EXPECT_THAT([&] { require_writable(folder / "absent/a.raw"); },
              testing::ThrowsMessage<FileError>(testing::HasSubstr("absent/a.raw")));
}

}  // namespace
}  // namespace hiss::results
