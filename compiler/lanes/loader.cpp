#include "compiler/lanes/loader.hpp"

#include <elf.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace hiss::compiler {
namespace {

/// Throws std::out_of_range beyond the end.
template <class Record>
Record record_at(std::string_view bytes, std::size_t offset, std::size_t index = 0) {
  const std::string_view own = bytes.substr(offset + index * sizeof(Record), sizeof(Record));
  if (own.size() < sizeof(Record)) throw std::out_of_range("the object is cut short");
  Record record;
  std::memcpy(&record, own.data(), sizeof record);
  return record;
}

/// The sections that are needed in memory, one after another. They refer to each other only by
/// distances, so the image works at any address.
class Image {
 public:
  explicit Image(std::string_view object) : object_(object) {
    const auto header = record_at<Elf64_Ehdr>(object, 0);
    if (!object.starts_with(ELFMAG) || header.e_machine != EM_X86_64) return;
    for (int k = 0; k < header.e_shnum; ++k)
      add(sections_.emplace_back(record_at<Elf64_Shdr>(object, header.e_shoff, k)));
    for (const Elf64_Shdr& section : sections_) {
      if (section.sh_type == SHT_RELA && !relocate(section)) entry.reset();
    }
  }

  std::string bytes;
  std::optional<std::size_t> entry;

 private:
  void add(const Elf64_Shdr& section) {
    starts_.emplace_back();
    if ((section.sh_flags & SHF_ALLOC) == 0 || section.sh_type != SHT_PROGBITS) return;
    const std::size_t alignment = std::max<std::size_t>(section.sh_addralign, 1);
    bytes.resize((bytes.size() + alignment - 1) / alignment * alignment);
    starts_.back() = bytes.size();
    if ((section.sh_flags & SHF_EXECINSTR) != 0) entry = bytes.size();
    bytes += object_.substr(section.sh_offset, section.sh_size);
  }

  bool relocate(const Elf64_Shdr& table) {
    const std::optional<std::size_t> start = starts_.at(table.sh_info);
    for (std::size_t k = 0; start && k < table.sh_size / sizeof(Elf64_Rela); ++k) {
      const auto use = record_at<Elf64_Rela>(object_, table.sh_offset, k);
      const auto symbol = record_at<Elf64_Sym>(object_, sections_.at(table.sh_link).sh_offset,
                                               ELF64_R_SYM(use.r_info));
      const std::optional<std::size_t> target = starts_.at(symbol.st_shndx);
      if (ELF64_R_TYPE(use.r_info) != R_X86_64_PC32 || !target) return false;
      const std::size_t at = *start + use.r_offset;
      const auto distance =
          static_cast<std::int32_t>(*target + symbol.st_value + use.r_addend - at);
      bytes.replace(at, sizeof distance, reinterpret_cast<const char*>(&distance), sizeof distance);
    }
    return true;
  }

  std::string_view object_;
  std::vector<Elf64_Shdr> sections_;
  std::vector<std::optional<std::size_t>> starts_;  ///< of the sections, in the image
};

}  // namespace

void* place_object(std::string_view object) {
  const Image image(object);
  if (!image.entry) return nullptr;
  const std::size_t size = image.bytes.size();
  void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return nullptr;
  std::ranges::copy(image.bytes, static_cast<char*>(memory));
  if (mprotect(memory, size, PROT_READ | PROT_EXEC) == 0)
    return static_cast<char*>(memory) + *image.entry;
  munmap(memory, size);
  return nullptr;
}

}  // namespace hiss::compiler
