// A test with files of its own.
#pragma once

#include <unistd.h>

#include <fstream>

#include "tests/netlist/reading.hpp"

namespace hiss::netlist {

class Folder : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& bytes) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name, std::ios::binary) << bytes;
  }

  [[nodiscard]] Reading read(const std::string& bytes, const Libraries& libraries = {}) const {
    write("main.cir", bytes);
    return {std::in_place, root_ / "main.cir", libraries};
  }

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }

 private:
  std::filesystem::path root_ = testing::TempDir() + "hiss-netlist-" + std::to_string(getpid());
};

}  // namespace hiss::netlist
