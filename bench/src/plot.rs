//! Plots for the docs.

use anyhow::Result;
use auricle_tests::root;
use plotters::prelude::*;
use std::ops::Range;

const COLOURS: [RGBColor; 4] =
    [RGBColor(31, 119, 180), RGBColor(214, 95, 14), RGBColor(110, 110, 110), RGBColor(44, 140, 80)];
pub const FONT: (&str, u32) = ("sans-serif", 16);

pub type Curve<'a> = (&'a str, Vec<(f64, f64)>);

/// Writes `name` in `docs/images`. `mark` turns a place on the x axis into the number shown there.
pub fn plot(
    name: &str,
    [x_label, y_label]: [&str; 2],
    [x, y]: [Range<f64>; 2],
    mark: fn(f64) -> f64,
    curves: &[Curve],
) -> Result<()> {
    let path = root().join("docs/images").join(name);
    let area = SVGBackend::new(&path, (720, 400)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(24)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d(x, y)?;
    let whole = |value: &f64| format!("{:.0}", mark(*value));
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_labels(8)
        .x_desc(x_label)
        .y_desc(y_label)
        .x_label_formatter(&whole)
        .label_style(FONT)
        .draw()?;
    for ((label, points), colour) in curves.iter().zip(COLOURS) {
        let line =
            chart.draw_series(LineSeries::new(points.iter().copied(), colour.stroke_width(2)))?;
        line.label(*label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .background_style(WHITE)
        .label_font(FONT)
        .draw()?;
    Ok(area.present()?)
}

/// Writes `name` in `docs/images`: for each row, one bar for each of the `series`.
pub fn bars(name: &str, unit: &str, series: &[&str], rows: &[(String, Vec<f64>)]) -> Result<()> {
    let path = root().join("docs/images").join(name);
    let area = SVGBackend::new(&path, (820, 80 + 56 * rows.len() as u32)).into_drawing_area();
    area.fill(&WHITE)?;
    let longest = rows.iter().flat_map(|(_, values)| values).copied().fold(0.0, f64::max);
    let mut chart = ChartBuilder::on(&area)
        .margin(16)
        .margin_left(240)
        .x_label_area_size(44)
        .build_cartesian_2d(0.0..1.1 * longest, rows.len() as f64..0.0)?;
    let whole = |value: &f64| format!("{value:.0}");
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).disable_y_mesh().x_labels(8).x_label_formatter(&whole);
    mesh.x_desc(unit).label_style(FONT).draw()?;
    for (row, (name, _)) in rows.iter().enumerate() {
        let (_, y) = chart.backend_coord(&(0.0, row as f64 + 0.3));
        area.draw(&Text::new(name.as_str(), (12, y), FONT))?;
    }
    let height = 0.8 / series.len() as f64;
    for (index, (label, colour)) in
        series.iter().zip([COLOURS[0], COLOURS[3], COLOURS[2], COLOURS[1]]).enumerate()
    {
        let bars = rows.iter().enumerate().map(|(row, (_, values))| {
            let top = row as f64 + 0.1 + height * index as f64;
            Rectangle::new([(0.0, top), (values[index], top + height)], colour.filled())
        });
        chart
            .draw_series(bars)?
            .label(*label)
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 16, y + 5)], colour.filled()));
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::UpperRight).label_font(FONT).draw()?;
    Ok(area.present()?)
}
