//! Graphs as SVG, each with its numbers in a table.
//!
//! Only the plot is SVG, stretched to fit. Its labels are HTML, so they stay readable at any width.

use maud::{Markup, html};

use super::parts::table;
use super::text::{count, shown};

/// In the plot's own units, as is the width of a column below.
const HEIGHT: f64 = 100.0;
const STEP: f64 = 10.0;

pub(super) struct Chart<'a> {
    pub(super) title: &'a str,
    /// What a row is.
    pub(super) across: &'a str,
    /// Each is drawn over the one before, so it should be a part of it.
    pub(super) series: &'a [Series],
    pub(super) unit: &'a str,
    pub(super) rows: Vec<Row>,
}

pub(super) struct Series {
    pub(super) name: &'static str,
    /// In the style sheet, which gives its colour.
    pub(super) class: &'static str,
}

pub(super) const REPORTS: Series = Series {
    name: "Reports",
    class: "all",
};
pub(super) const SPAM: Series = Series {
    name: "Spam",
    class: "tp",
};

pub(super) struct Row {
    pub(super) label: String,
    /// One for each series.
    pub(super) values: Vec<f64>,
}

/// A round number that is at least `value`, and whose half is whole.
fn round_up(value: f64) -> f64 {
    let value = value.max(2.0);
    let power = 10_f64.powf(value.log10().floor());
    [1.0, 2.0, 4.0, 6.0, 8.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|top| *top >= value)
        .unwrap_or(10.0 * power)
}

impl Chart<'_> {
    /// For rows that have an order, such as days.
    pub(super) fn columns(&self) -> Markup {
        self.plot(false)
    }

    /// The same for series that are not parts of each other. The first is at the bottom.
    pub(super) fn stacks(&self) -> Markup {
        self.plot(true)
    }

    fn plot(&self, is_stacked: bool) -> Markup {
        let highest_stack = self
            .rows
            .iter()
            .map(|row| row.values.iter().sum())
            .fold(0.0, f64::max);
        let top = round_up(if is_stacked {
            highest_stack
        } else {
            self.greatest()
        });
        let scaled = |value: f64| (value / top * HEIGHT * 10.0).round() / 10.0;
        let last = self.rows.len().saturating_sub(1);
        let mut ticks = vec![0, last / 2, last];
        ticks.dedup();
        self.figure(|| html! {
            div.plot {
                div.up aria-hidden="true" {
                    @for value in [top, top / 2.0, 0.0] { span { (self.value(value)) } }
                }
                svg viewBox=(format!("0 0 {} {HEIGHT}", self.rows.len() as f64 * STEP)) preserveAspectRatio="none" role="img" aria-label=(self.title) {
                    @for (at, Row { label, values }) in self.rows.iter().enumerate() {
                        g {
                            title { (self.tip(label, values)) }
                            @for (place, (value, series)) in values.iter().zip(self.series).enumerate().filter(|(_, (value, _))| **value > 0.0) {
                                @let below = if is_stacked { values[..place].iter().sum() } else { 0.0 };
                                rect class=(series.class) x=(at as f64 * STEP + 1.0) width=(STEP - 2.0) y=(format!("{:.1}", HEIGHT - scaled(below + value))) height=(scaled(*value)) {}
                            }
                        }
                    }
                }
                div.along aria-hidden="true" { @for at in ticks { span { (self.rows[at].label) } } }
            }
        })
    }

    /// For rows that have names. The first ten are drawn.
    pub(super) fn bars(&self) -> Markup {
        let top = self.greatest().max(1.0);
        self.figure(|| html! {
            div.bars {
                @for Row { label, values } in self.rows.iter().take(10) {
                    span title=(label) { (shown(label)) }
                    svg viewBox="0 0 100 1" preserveAspectRatio="none" role="img" aria-label=(self.tip(label, values)) {
                        @for (value, series) in values.iter().zip(self.series) {
                            rect class=(series.class) height="1" width=(format!("{:.1}", value / top * 100.0)) {}
                        }
                    }
                    span.number { (self.value(values[0])) }
                }
            }
        })
    }

    fn greatest(&self) -> f64 {
        self.rows
            .iter()
            .flat_map(|row| &row.values)
            .fold(0.0, |greatest, value| value.max(greatest))
    }

    fn value(&self, value: f64) -> String {
        let number = if value.fract() == 0.0 {
            count(value as i64)
        } else {
            format!("{}", (value * 100.0).floor() / 100.0)
        };
        number + self.unit
    }

    fn tip(&self, label: &str, values: &[f64]) -> String {
        let values = values
            .iter()
            .zip(self.series)
            .map(|(value, series)| format!("{} {}", series.name, self.value(*value)));
        format!("{label}: {}", Vec::from_iter(values).join(", "))
    }

    fn figure(&self, plot: impl FnOnce() -> Markup) -> Markup {
        let mut headings = vec![self.across.to_owned()];
        headings.extend(self.series.iter().map(|series| format!("#{}", series.name)));
        let rows = html! {
            @for row in &self.rows {
                tr {
                    td { (shown(&row.label)) }
                    @for value in &row.values { td.number { (self.value(*value)) } }
                }
            }
        };
        html! {
            section.card.chart {
                div.heading {
                    h2 { (self.title) }
                    p.legend {
                        @for series in self.series {
                            span { i class=(series.class) {} (series.name) }
                        }
                    }
                }
                @if self.greatest() == 0.0 {
                    p.empty {
                        "Nothing to draw yet."
                    }
                }
                @else {
                    (plot())
                    details { summary { "The numbers" } (table(self.title, &headings, rows)) }
                }
            }
        }
    }
}
