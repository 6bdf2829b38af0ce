// Errors, warnings and notes, each with its place in the deck and the lines that it quotes.
#pragma once

#include <QListWidget>

namespace hiss::gui {

class MessageList : public QListWidget {
 public:
  MessageList();

  /// A line as hiss prints it; an indented one continues the message before it.
  void add_line(const QString& line);
};

}  // namespace hiss::gui
