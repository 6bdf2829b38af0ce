#include "results/files/packed_findings.hpp"

#include <map>
#include <span>
#include <sstream>
#include <type_traits>

#include "results/files/raw_plot.hpp"

namespace hiss::results {
namespace {

/// A seed has more bits than a double, so it takes two.
constexpr int half_seed_bits = 32;
constexpr double largest_whole = 0x1p53;

template <class Value>
concept Whole = std::is_integral_v<Value> || std::is_enum_v<Value>;

/// Follows the fields with their paths. `Form` has a `take` for each kind of value.
template <class Form>
class FieldWalk {
 public:
  template <class Value>
  void operator()(std::string_view name, Value& value) {
    const std::size_t length = path_.size();
    path_.append(length == 0 ? "" : ".").append(name);
    if constexpr (requires { value.fields(*this); }) {
      value.fields(*this);
    } else {
      static_cast<Form&>(*this).take(value);
    }
    path_.resize(length);
  }

 protected:
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

class Packer : public FieldWalk<Packer> {
 public:
  void take(double value) { columns_[path()].push_back(value); }
  void take(Whole auto value) { take(static_cast<double>(value)); }
  void take(std::uint64_t value) {
    take(static_cast<double>(value >> half_seed_bits));
    take(static_cast<double>(static_cast<std::uint32_t>(value)));
  }
  void take(const std::string& words) {
    take(static_cast<double>(text_.size()));
    take(static_cast<double>(words.size()));
    text_ += words;
  }
  template <class Item>
  void take(std::optional<Item>& part) {
    take(part.has_value());
    if (part) (*this)("item", *part);
  }
  template <class Item>
  void take(std::vector<Item>& list) {
    take(std::ssize(list));
    for (Item& item : list) (*this)("item", item);
  }

  PackedFindings finish() && {
    PackedFindings result{.text = std::move(text_)};
    for (const auto& [name, numbers] : columns_) {
      result.paths += name + ' ' + std::to_string(numbers.size()) + ' ';
      result.numbers.insert(result.numbers.end(), numbers.begin(), numbers.end());
    }
    return result;
  }

 private:
  std::map<std::string, std::vector<double>> columns_;
  std::string text_;
};

class Unpacker : public FieldWalk<Unpacker> {
 public:
  explicit Unpacker(const PackedFindings& packed)
      : text_(packed.text), room_(packed.numbers.size() + packed.text.size()) {
    std::span<const double> rest = packed.numbers;
    std::istringstream words(packed.paths);
    for (std::string name, count; words >> name >> count;) {
      const auto size = raw::number_in<std::size_t>(count);
      require(size <= rest.size());
      columns_[name] = rest.first(size);
      rest = rest.subspan(size);
    }
  }

  void take(double& value) {
    const auto column = columns_.find(path());
    if (column == columns_.end()) return;
    require(!column->second.empty());
    value = column->second.front();
    column->second = column->second.subspan(1);
  }
  template <Whole Value>
  void take(Value& value) {
    value = static_cast<Value>(whole(static_cast<double>(value)));
  }
  void take(std::uint64_t& value) {
    value = static_cast<std::uint64_t>(whole()) << half_seed_bits;
    value += whole();
  }
  void take(std::string& words) {
    const auto start = static_cast<std::size_t>(whole());
    require(start <= text_.size());
    words = text_.substr(start, count());
  }
  template <class Item>
  void take(std::optional<Item>& part) {
    if (whole() != 0) (*this)("item", part.emplace(Item{}));
  }
  template <class Item>
  void take(std::vector<Item>& list) {
    for (std::size_t left = count(); left > 0; --left) (*this)("item", list.emplace_back());
  }

 private:
  static void require(bool holds) {
    if (!holds) raw::damaged("its findings do not fit their description");
  }

  std::int64_t whole(double number = 0) {
    take(number);
    require(std::abs(number) <= largest_whole);
    return static_cast<std::int64_t>(number);
  }

  /// All lengths together cannot pass the size of the file, whatever it claims.
  std::size_t count() {
    const auto length = static_cast<std::size_t>(whole());
    require(length <= room_);
    room_ -= length;
    return length;
  }

  std::map<std::string, std::span<const double>> columns_;
  std::string_view text_;
  std::size_t room_;
};

}  // namespace

PackedFindings packed(Findings findings) {
  Packer packer;
  findings.fields(packer);
  return std::move(packer).finish();
}

Findings unpacked(const PackedFindings& packed) {
  Findings findings;
  Unpacker unpacker(packed);
  findings.fields(unpacker);
  return findings;
}

}  // namespace hiss::results
