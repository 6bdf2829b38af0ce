// Every view and layer is one key away.
#include "gui/window/view_bar.hpp"

#include <QActionGroup>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QMenu>
#include <QSettings>

namespace hiss::gui {

ViewBar::ViewBar(QMenu& menu)
    : QToolBar("Tool bar"),
      view_actions_(new QActionGroup(this)),
      band_kind_(new QComboBox),
      sigmas_(new QDoubleSpinBox) {
  setObjectName("view bar");
  setMovable(false);
  add_view(menu, "&Overview", Qt::Key_O, "The waveform with its deviation below it",
           {TimeView::waveform, TimeView::deviation});
  add_view(menu, "&Waveform", Qt::Key_W, "Signals at full scale", {TimeView::waveform});
  add_view(menu, "&Deviation", Qt::Key_D, "Paths and band minus the noise-free run",
           {TimeView::deviation});
  add_view(menu, "&Sigma", Qt::Key_S, "The standard deviation against time", {TimeView::sigma});
  view_actions_->actions().front()->trigger();

  addSeparator();
  menu.addSeparator();
  nominal_ = add_switch(menu, "&Noise-free", Qt::Key_N);
  mean_ = add_switch(menu, "&Mean", Qt::Key_M);
  paths_ = add_switch(menu, "&Paths", Qt::Key_P);
  band_ = add_switch(menu, "&Band", Qt::Key_B);

  band_kind_->setObjectName("band");
  band_kind_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  band_kind_->setToolTip("A multiple of sigma about the mean, or the range between two quantiles");
  sigmas_->setObjectName("sigmas");
  sigmas_->setRange(0.1, 10);
  sigmas_->setDecimals(2);
  sigmas_->setSingleStep(0.5);
  sigmas_->setValue(Band().level);
  sigmas_->setPrefix("k = ");
  sigmas_->setKeyboardTracking(false);
  addWidget(band_kind_);
  addWidget(sigmas_);
  set_sources({});
  connect(band_kind_, &QComboBox::currentIndexChanged, this, [this] { on_style_changed(); });
  connect(sigmas_, &QDoubleSpinBox::valueChanged, this, [this] { on_style_changed(); });

  addSeparator();
  menu.addSeparator();
  together_ = add_switch(menu, "&Together", Qt::Key_T);
  together_->setToolTip("Signals of one unit share a pane (T)");
  together_->setChecked(false);
}

void ViewBar::add_view(QMenu& menu, const QString& text, Qt::Key key, const QString& help,
                       const std::vector<TimeView>& views) {
  QAction* action = view_actions_->addAction(text);
  action->setCheckable(true);
  action->setShortcut(key);
  action->setToolTip(QString("%1 (%2)").arg(help, action->shortcut().toString()));
  connect(action, &QAction::triggered, this, [this, action, views] {
    chosen_view_ = action;
    views_ = views;
    on_view_chosen();
  });
  addAction(action);
  menu.addAction(action);
}

QAction* ViewBar::add_switch(QMenu& menu, const QString& text, Qt::Key key) {
  QAction* action = addAction(text, key, this, [this] { on_style_changed(); });
  action->setCheckable(true);
  action->setChecked(true);
  action->setToolTip(QString("Show or hide this layer (%1)").arg(action->shortcut().toString()));
  menu.addAction(action);
  return action;
}

void ViewBar::set_sources(Sources sources) {
  const QSignalBlocker quiet(band_kind_);
  const QString chosen = band_kind_->currentText();
  band_kind_->clear();
  band_kind_->addItem("mean ± kσ");
  for (const Band& band : quantile_bands(sources)) band_kind_->addItem(band.label(), band.level);
  band_kind_->setCurrentText(chosen);
}

Selection ViewBar::selection() const {
  return {.views = views_,
          .layers = {nominal_->isChecked(), mean_->isChecked(), paths_->isChecked(),
                     band_->isChecked()},
          .band = band_kind_->currentIndex() > 0
                      ? Band{Band::Kind::quantiles, band_kind_->currentData().toDouble()}
                      : Band{Band::Kind::sigma, sigmas_->value()},
          .together = together_->isChecked()};
}

void ViewBar::set_in_effect(bool in_effect) {
  chosen_view_->setChecked(in_effect);
  for (QAction* action : {nominal_, mean_, paths_, band_, together_}) action->setEnabled(in_effect);
  band_kind_->setEnabled(in_effect);
  sigmas_->setEnabled(in_effect && band_kind_->currentIndex() == 0);
}

void ViewBar::save(QSettings& settings) const {
  settings.setValue("sigmas", sigmas_->value());
  settings.setValue("together", together_->isChecked());
}

void ViewBar::restore(const QSettings& settings) {
  sigmas_->setValue(settings.value("sigmas", Band().level).toDouble());
  together_->setChecked(settings.value("together").toBool());
}

}  // namespace hiss::gui
