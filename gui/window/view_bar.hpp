// The tool bar that says how signals are drawn: the view, the layers and the band.
#pragma once

#include <functional>

#include <QToolBar>

#include "gui/panels/selection.hpp"

class QActionGroup;
class QComboBox;
class QDoubleSpinBox;
class QMenu;
class QSettings;

namespace hiss::gui {

class ViewBar : public QToolBar {
 public:
  /// Puts its actions into the menu too.
  explicit ViewBar(QMenu& menu);

  /// Offers the bands that their quantiles allow. It calls nothing back.
  void set_sources(Sources sources);
  /// Without signals or tables.
  [[nodiscard]] Selection selection() const;
  /// While an analysis is shown, no view is marked and the layers do not apply.
  void set_in_effect(bool in_effect);

  void save(QSettings& settings) const;
  void restore(const QSettings& settings);

  std::function<void()> on_view_chosen = [] {};
  std::function<void()> on_style_changed = [] {};

 private:
  void add_view(QMenu& menu, const QString& text, Qt::Key key, const QString& help,
                const std::vector<TimeView>& views);
  QAction* add_switch(QMenu& menu, const QString& text, Qt::Key key);

  QActionGroup* view_actions_;
  QAction* chosen_view_ = nullptr;
  std::vector<TimeView> views_;
  QAction *nominal_, *mean_, *paths_, *band_, *together_;
  QComboBox* band_kind_;
  QDoubleSpinBox* sigmas_;
};

}  // namespace hiss::gui
