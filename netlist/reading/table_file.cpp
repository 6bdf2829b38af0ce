// A table of times and values. Its last rows show how the cells are parted; whatever stands above
// the first row of numbers is a heading, which may give the units.
#include <algorithm>
#include <array>
#include <span>

#include "netlist/number.hpp"
#include "netlist/reading/waveform_files.hpp"

namespace hiss::netlist {
namespace {

using Cells = std::vector<Span>;

/// Without blanks and quotes around it.
Span bare_cell(Span cell) {
  constexpr std::array<std::string_view, 6> padding{" ", "\t", "\"", "'", "\u00a0", "\u202f"};
  for (std::size_t before = 0; before != cell.length;) {
    before = cell.length;
    for (const std::string_view pad : padding) {
      if (cell.written().starts_with(pad)) cell = cell.after(pad.size());
      if (cell.written().ends_with(pad)) cell = cell.first(cell.length - pad.size());
    }
  }
  return cell;
}

/// How a file writes its rows.
struct Layout {
  std::string_view separators;
  bool has_decimal_commas = false;

  [[nodiscard]] bool is_free() const { return separators.starts_with(' '); }

  /// Empty cells keep their places, but for those at the end.
  [[nodiscard]] Cells cells_of(Span line) const {
    if (separators != ";")
      line = line.first(std::min<std::size_t>(line.written().find(';'), line.length));
    // Brackets may hold pairs, as on a card. Around one number they are an accountant's minus.
    const std::string marks = std::string(separators) +
                              (is_free() && bare_cell(line).written().starts_with('(') ? "()" : "");
    Cells cells;
    bool is_quoted = false;
    for (std::size_t start = 0, i = 0; i <= line.length; ++i) {
      if (i < line.length && line.written()[i] == '"') is_quoted = !is_quoted;
      if (i < line.length && (is_quoted || marks.find(line.written()[i]) == std::string_view::npos))
        continue;
      const Span cell = bare_cell(line.first(i).after(start));
      if (!cell.empty() || !is_free()) cells.push_back(cell);
      start = i + 1;
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
  }

  /// A unit may follow after a blank, as in "1.5 ms".
  [[nodiscard]] std::optional<double> number_in(Span cell) const {
    std::string text(cell.written());
    const std::size_t comma = text.find(',');
    if (comma != std::string::npos && has_decimal_commas) text[comma] = '.';
    const std::size_t blank = text.find(' ');
    if (blank != std::string::npos && text[blank + 1] > '9') text.erase(blank, 1);
    return parse_number(text);
  }
};

/// #REF!, #N/A and the like, which are no comments.
bool is_spreadsheet_error(std::string_view line) {
  const std::string_view cell = line.substr(0, line.find_first_of(",;\t "));
  return cell == "#N/A" || (cell.size() > 2 && (cell.ends_with('!') || cell.ends_with('?')));
}

std::vector<Span> lines_of(const Source& file) {
  std::vector<Span> lines;
  for (Span rest = Span{&file}.first(file.text.size()); !rest.empty();) {
    const Span line = rest.first(rest.written().find('\n'));
    rest = rest.after(line.length + 1);
    const std::string_view text = bare_cell(line).written();
    if (text.find_first_not_of(",; \t\"\x1a") != std::string_view::npos && !text.starts_with('*') &&
        (!text.starts_with('#') || is_spreadsheet_error(text)) && !text.starts_with("//") &&
        !text.starts_with("```")) {
      lines.push_back(line);
    }
  }
  return lines;
}

class TableReader {
 public:
  TableReader(const Source& file, Diagnostics& diagnostics)
      : whole_(Span{&file}), lines_(lines_of(file)), diagnostics_(diagnostics) {}

  std::vector<double> read() && {
    choose_layout();
    auto first = std::ranges::find_if(lines_, [&](Span line) { return is_row(line, layout_); });
    if (first == lines_.end()) fail(whole_, "this file has no rows of a time and a value");
    // The settings above an oscilloscope's table may be numbers too.
    const auto settings_end = first + std::min<std::ptrdiff_t>(lines_.end() - first, 40);
    const auto title =
        std::find_if(first, settings_end, [&](Span line) { return names_time(line); });
    if (title != settings_end)
      first = std::find_if(title, lines_.end(), [&](Span line) { return is_row(line, layout_); });
    for (const Span& line : std::span(lines_.begin(), first))
      read_heading(line, &line + 1 == std::to_address(first));
    for (const Span& line : std::span(first, lines_.end())) read_row(line);
    if (rows_.empty()) fail(whole_, "this file has no rows of a time and a value");
    return points();
  }

 private:
  /// Tektronix writes its settings in the first three columns, beside the samples.
  [[nodiscard]] Cells data_of(Span line, const Layout& layout) const {
    Cells cells = layout.cells_of(line);
    if (has_side_settings_)
      cells.erase(cells.begin(), cells.begin() + std::min<std::ptrdiff_t>(3, std::ssize(cells)));
    cells.erase(cells.begin(), std::ranges::find_if_not(cells, &Span::empty));
    return cells;
  }

  [[nodiscard]] bool is_row(Span line, const Layout& layout) const {
    const Cells cells = data_of(line, layout);
    return cells.size() >= 2 && layout.number_in(cells[0]) && layout.number_in(cells[1]);
  }

  [[nodiscard]] bool names_time(Span line) const {
    const Cells cells = data_of(line, layout_);
    return cells.size() >= 2 && cells[0].text().starts_with("time") && !layout_.number_in(cells[1]);
  }

  /// The one that makes rows of most of the last lines.
  void choose_layout() {
    constexpr std::array<Layout, 5> layouts{
        {{";", true}, {"\t", true}, {",", true}, {" \t,"}, {" \t", true}}};
    if (lines_.empty()) return;
    const Cells top = layouts[2].cells_of(lines_.front());
    has_side_settings_ = top.size() >= 5 && top.front().text() == "record length";
    const auto sample = std::span(lines_).last(std::min<std::size_t>(lines_.size(), 50));
    std::ptrdiff_t most = 0;
    for (const Layout& layout : layouts) {
      const auto rows =
          std::ranges::count_if(sample, [&](Span line) { return is_row(line, layout); });
      if (rows > most) most = rows, layout_ = layout;
    }
    // "0,5 1,2" is two points to SPICE, and one to a spreadsheet.
    const auto has_two_words = [&](Span line) {
      return !is_row(line, layout_) ||
             (is_row(line, layouts[4]) && layouts[4].cells_of(line).size() == 2);
    };
    const auto has_comma = [&](Span line) {
      return is_row(line, layout_) && line.written().find(',') != std::string_view::npos;
    };
    const auto doubtful = std::ranges::find_if(sample, has_comma);
    if (layout_.is_free() && doubtful != sample.end() &&
        std::ranges::all_of(sample, has_two_words)) {
      layout_ = layouts[4];
      diagnostics_.warning(*doubtful,
                           "the commas in this file are read as decimal points; if they part times "
                           "from values, put one pair on each line");
    }
  }

  /// The factor of a heading such as "Time (ms)", "t [us]", "U/mV" or just "ms".
  static double unit_factor(std::string_view heading, std::string_view units) {
    heading = heading.substr(0, heading.find_last_not_of(")]") + 1);
    heading.remove_prefix(heading.find_last_of("([/_ ") + 1);
    const bool has_unit =
        !heading.empty() && units.find(lower_letter(heading.back())) != std::string_view::npos;
    if (!has_unit) return 1;
    heading.remove_suffix(1);
    if (!is_one_of(heading, {"k", "m", "u", "\u00b5", "\u03bc", "n", "p"})) return 1;
    return parse_number(fmt::format("1{}", heading)).value_or(1);
  }

  /// The columns before that of the time go to the end.
  [[nodiscard]] Cells time_first(Cells cells) const {
    if (time_column_ < std::ssize(cells))
      std::rotate(cells.begin(), cells.begin() + time_column_, cells.end());
    return cells;
  }

  void read_heading(Span line, bool is_last) {
    Cells cells = data_of(line, layout_);
    // With blanks between the cells, the words of one heading are cells of their own.
    if (layout_.is_free() && cells.size() > 2)
      std::erase_if(cells, [](Span cell) { return unit_factor(cell.written(), "sva") == 1; });
    // Rigol numbers the samples, and gives their start and spacing above them.
    if (cells.size() >= 4 && cells[0].text() == "sequence") {
      start_ = layout_.number_in(cells[cells.size() - 2]).value_or(0);
      factors_[0] = layout_.number_in(cells.back()).value_or(1);
    }
    if (std::ranges::any_of(cells,
                            [&](Span cell) { return layout_.number_in(cell).has_value(); })) {
      if (is_last && cells[0].text() != "sequence")
        diagnostics_.warning(
            line, "this line is no row of a time and a value, and is taken for a heading");
      return;
    }
    const auto time_column =
        std::ranges::find_if(cells, [](Span cell) { return cell.text().starts_with("time"); });
    if (time_column != cells.end() && !layout_.is_free()) {
      // A table of pandas has no heading over the numbers of its rows.
      const std::size_t unnamed =
          has_side_settings_ ? 0 : layout_.cells_of(line).size() - cells.size();
      time_column_ = time_column - cells.begin();
      cells = time_first(std::move(cells));
      if (unnamed == 1) has_unnamed_column_ = true;
    }
    has_heading_ = has_heading_ || (!layout_.is_free() && cells.size() > 2);
    for (std::size_t k = 0; k < std::min<std::size_t>(cells.size(), 2); ++k) {
      const double time = unit_factor(cells[k].written(), "s");
      const double value = unit_factor(cells[k].written(), "va");
      if (time == 1 && value == 1) continue;
      factors_[time != 1 ? 0 : 1] = time * value;
      diagnostics_.note(cells[k], fmt::format("this heading multiplies the {} by {:g}",
                                              time != 1 ? "times" : "values", time * value));
    }
  }

  void read_row(Span line) {
    Cells cells = data_of(line, layout_);
    if (cells.empty()) return;
    if (has_unnamed_column_ && !layout_.cells_of(line).front().empty()) cells.erase(cells.begin());
    cells = time_first(std::move(cells));
    Row row{line, numbers_.size()};
    for (const Span& cell : cells) {
      const std::optional<double> number = layout_.number_in(cell);
      if (!number && row.count < 2) {
        fail(cell,
             "cannot read '{}' as a {}; write a plain number, without marks between thousands",
             cell.written(), row.count == 0 ? "time in seconds" : "value");
      }
      if (!number) break;
      numbers_.push_back(*number);
      has_plus_.push_back(cell.written().starts_with('+'));
      ++row.count;
    }
    if (row.count < 2) fail(line, "expected pairs of a time and a value");
    rows_.push_back(row);
  }

  /// Takes so many pairs from each row. As on a card, a time with a plus sign counts from the one
  /// before, unless the times rise as they are.
  [[nodiscard]] std::vector<double> pairs(std::size_t most) const {
    std::vector<double> points;
    std::vector<bool> is_relative;
    for (const Row& row : rows_) {
      for (std::size_t k = 0; k < std::min(most, row.count / 2); ++k) {
        points.insert(points.end(), {numbers_[row.first + 2 * k], numbers_[row.first + 2 * k + 1]});
        is_relative.push_back(has_plus_[row.first + 2 * k]);
      }
    }
    const bool is_absolute = first_fall(points, true) == points.size();
    for (std::size_t i = 2; i < points.size() && !is_absolute; i += 2) {
      if (is_relative[i / 2]) points[i] += points[i - 2];
    }
    return points;
  }

  static std::size_t first_fall(const std::vector<double>& points, bool must_rise = false) {
    std::size_t i = 2;
    while (i < points.size() &&
           (must_rise ? points[i] > points[i - 2] : points[i] >= points[i - 2]))
      i += 2;
    return i;
  }

  /// Further columns are further points if they can be, and else other channels.
  std::vector<double> points() {
    std::vector<double> points = pairs(SIZE_MAX);
    const auto wide = std::ranges::find_if(rows_, [](const Row& row) { return row.count > 2; });
    const bool has_odd_row =
        std::ranges::any_of(rows_, [](const Row& row) { return row.count % 2 != 0; });
    if (wide != rows_.end() &&
        (has_heading_ || has_odd_row || first_fall(points) < points.size())) {
      const auto narrow =
          std::ranges::find_if(rows_, [](const Row& row) { return row.count == 2; });
      if (narrow != rows_.end())
        fail(wide->line,
             "expected pairs of a time and a value; a decimal comma needs ';' or tabs between the "
             "columns");
      diagnostics_.warning(
          wide->line,
          "of these columns, the first is taken as the time and the second as the value");
      points = pairs(1);
    }
    if (const std::size_t fall = first_fall(points); fall < points.size())
      fail(rows_[std::min(fall / 2, rows_.size() - 1)].line,
           "the times go backwards here; the first column must be the time, in rising order");
    for (std::size_t i = 0; i < points.size(); ++i)
      points[i] = points[i] * factors_[i % 2] + (i % 2 == 0 ? start_ : 0);
    if (points.front() < 0)
      diagnostics_.note(rows_.front().line,
                        "the run starts at time 0, and so leaves out the points before it; td= on "
                        "the source delays them");
    return points;
  }

  struct Row {
    Span line;
    std::size_t first = 0, count = 0;  ///< among the numbers
  };

  Span whole_;
  std::vector<Span> lines_;
  Diagnostics& diagnostics_;
  Layout layout_{" \t,"};
  bool has_side_settings_ = false;
  bool has_unnamed_column_ = false;
  std::ptrdiff_t time_column_ = 0;
  bool has_heading_ = false;             ///< that names more than two columns
  std::array<double, 2> factors_{1, 1};  ///< on times and values
  double start_ = 0;
  std::vector<Row> rows_;
  std::vector<double> numbers_;
  std::vector<bool> has_plus_;
};

}  // namespace

std::vector<double> read_table(const Source& file, Diagnostics& diagnostics) {
  return TableReader(file, diagnostics).read();
}

}  // namespace hiss::netlist
