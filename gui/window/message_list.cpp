// Messages keep the simulator's own layout, in a fixed font, so that a caret stays under its word.
#include "gui/window/message_list.hpp"

#include <QFontDatabase>
#include <QRegularExpression>
#include <QStyle>

namespace hiss::gui {

MessageList::MessageList() {
  setObjectName("messages");
  setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
  setWordWrap(true);
  setTextElideMode(Qt::ElideNone);
  setVerticalScrollMode(ScrollPerPixel);
  setAlternatingRowColors(true);
}

void MessageList::add_line(const QString& line) {
  if (line.trimmed().isEmpty()) return;
  if (line.front().isSpace() && count() > 0) {
    QListWidgetItem* last = item(count() - 1);
    return last->setText(last->text() + '\n' + line);
  }
  static const QRegularExpression severity("(?:^|: )(error|warning|note): ");
  const QString word = severity.match(line).captured(1);
  const QStyle::StandardPixmap icon = word == "error"     ? QStyle::SP_MessageBoxCritical
                                      : word == "warning" ? QStyle::SP_MessageBoxWarning
                                                          : QStyle::SP_MessageBoxInformation;
  addItem(new QListWidgetItem(style()->standardIcon(icon), line));
}

}  // namespace hiss::gui
