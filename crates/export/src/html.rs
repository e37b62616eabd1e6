//! A report as one HTML file that needs nothing else: no script, no request.

use crate::chart::{ChartSettings, Palette, Plot, Theme};
use burstlab_report::Report;
use burstlab_report::view::{Block, Cell, Section, Table};

const HEAD: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Burstlab report</title>
<style>
body { max-width: 860px; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, sans-serif; color: #1a2230; background: #fff }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #d9dfe8 }
.answer { font-size: 1.3rem }
.answer + .answer { font-size: 1.05rem }
.week :is(th, td) { padding: .25rem 0; font-size: .75rem; text-align: center }
.warning { padding: .5rem .8rem; border-left: 4px solid #c48600; background: #fff6df }
figure, table { margin: 1.5rem 0; break-inside: avoid }
svg { max-width: 100%; height: auto }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums }
caption { font-weight: 600; text-align: left }
th, td { padding: .3rem .8rem .3rem 0; border-bottom: 1px solid #d9dfe8; text-align: left; vertical-align: top }
small, figcaption, footer { display: block; font-size: .82rem; font-weight: 400; color: #566173 }
</style>
<main>
<h1>Burstlab report</h1>
"#;

/// The report's answer and sections, with the charts as they first appear.
pub fn write(report: &Report) -> String {
    write_adjusted(report.answer.as_slice(), &report.sections, |_| {
        ChartSettings::default()
    })
}

/// The report opens with `answers`, the main one first. `settings_of` gives a reader's adjustments to the chart with this id.
pub fn write_adjusted(
    answers: &[String],
    sections: &[Section],
    settings_of: impl Fn(&str) -> ChartSettings,
) -> String {
    let palette = Palette::new(Theme::Light, sections);
    let mut html = HEAD.to_owned();
    html.extend(
        answers
            .iter()
            .map(|it| format!("<p class=\"answer\">{}</p>\n", escaped(it))),
    );
    for section in sections.iter().filter(|section| !section.blocks.is_empty()) {
        html += &format!("<h2>{}</h2>\n", escaped(&section.title));
        html.extend(section.blocks.iter().map(|block| match block {
            Block::Text(text) => format!("<p>{}</p>\n", escaped(text)),
            Block::Warning(text) => format!("<p class=\"warning\">{}</p>\n", escaped(text)),
            Block::Table(it) => table(it),
            Block::Chart(chart) => format!(
                "<figure>{}<figcaption>{}</figcaption></figure>\n",
                Plot::standalone(chart, &settings_of(&chart.id), &palette).svg(),
                escaped(&chart.caption)
            ),
        }));
    }
    let version = env!("CARGO_PKG_VERSION");
    html + &format!("</main>\n<footer>Made with Burstlab {version}.</footer>\n</html>\n")
}

fn table(table: &Table) -> String {
    let (id, caption) = (escaped(&table.id), escaped(&table.caption));
    let class = if table.is_heat_map() {
        " class=\"week\""
    } else {
        ""
    };
    let mut html = format!("<table id=\"{id}\"{class}><caption>{caption}</caption>\n<tr>");
    for column in &table.columns {
        html += &format!("<th>{}</th>", with_remark(&column.title, &column.help));
    }
    for row in &table.rows {
        html += "</tr>\n<tr>";
        for (
            index,
            Cell {
                text,
                detail,
                shade,
                ..
            },
        ) in row.cells.iter().enumerate()
        {
            let (content, span) = (with_remark(text, detail), table.span(row, index));
            let shade = shade
                .map(|it| format!(" style=\"background: rgb(42 143 208 / {:.2})\"", 0.65 * it));
            html += &match index {
                0 => format!("<th scope=\"row\" colspan=\"{span}\">{content}</th>"),
                _ => format!(
                    "<td colspan=\"{span}\"{}>{content}</td>",
                    shade.unwrap_or_default()
                ),
            };
        }
    }
    html + "</tr></table>\n"
}

fn with_remark(text: &str, remark: &str) -> String {
    match remark {
        "" => escaped(text),
        _ => format!("{}<small>{}</small>", escaped(text), escaped(remark)),
    }
}

fn escaped(text: &str) -> String {
    quick_xml::escape::escape(text).into_owned()
}
