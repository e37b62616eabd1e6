//! The results from top to bottom: the answer, then whatever sections the report has.

use burstlab_export::chart::Palette;
use burstlab_report::view::{Block, Section};
use burstlab_study::{Source, examples};
use leptos::prelude::*;

use super::app::{App, Job};
use super::chart::ChartView;
use super::controls::{self, Fold, Panel};
use super::shown::{Stale, id_of};
use super::table::table;
use super::theme::Themes;
use super::turns::built_in_turn;

#[component]
pub fn Story() -> impl IntoView {
    let (app, themes) = (App::get(), Themes::get());
    let palette = Memo::new(move |_| {
        let shown = app.shown.read();
        let sections = shown.as_ref().map_or(&[][..], |it| &it.outcome.sections);
        Palette::new(themes.current(), sections)
    });
    let stale = Memo::new(move |_| {
        let shown = app.shown.read();
        shown
            .as_ref()
            .map(|it| it.stale.clone())
            .unwrap_or_default()
    });
    let headings = app.finding(|outcome| {
        let heading = |it: &Section| (it.id.clone(), it.title.clone(), it.folded);
        Some(outcome.sections.iter().map(heading).collect::<Vec<_>>())
    });
    let answer = app.finding(|outcome| outcome.answer.clone());
    let preset = Memo::new(move |_| {
        let key = controls::experiment_of(&app.accepted.read().study)?
            .key
            .clone();
        app.presets.read().iter().find(|it| it.key == key).cloned()
    });
    let title = Memo::new(move |_| {
        preset
            .get()
            .map_or_else(|| title_of(&app.accepted.read()), |it| it.title)
    });
    let opening = move || {
        let pending = app.is_busy().then(|| "Working it out…".to_owned());
        answer
            .get()
            .or(preset.get().map(|it| it.description))
            .or(pending)
    };
    let is_halted =
        move || !app.is_complete.get() && app.stage.read().is_none() && app.notice.read().is_none();
    let contents = move || {
        let mut headings = headings.get()?;
        headings.retain(|(_, _, folded)| !folded);
        let links = headings.into_iter().map(|(id, title, _)| {
            // Not a link, because the address's fragment is taken.
            let go = move |_| {
                let section = document().get_element_by_id(&format!("section-{id}"));
                section.inspect(|section| section.scroll_into_view());
            };
            view! { <button on:click=go>{title}</button> }
        });
        (links.len() > 2)
            .then(|| view! { <nav class="row" aria-label="Sections">{links.collect_view()}</nav> })
    };
    // The control that opened this is gone, so the keyboard starts again from the heading.
    let heading = NodeRef::<leptos::html::H1>::new();
    let visit = Memo::new(move |_| app.accepted.read().visit);
    Effect::new(move || {
        visit.track();
        heading.get().map(|heading| heading.focus());
    });
    view! {
        <div class="results">
            <div class="opening">
                <h1 node_ref=heading tabindex="-1">{title}</h1>
                <p class="answer" class:stale=move || stale.read().answer aria-live="polite">
                    {opening}
                </p>
                {contents}
                <Show when=move || app.accepted.read().fitted>
                    <p class="hint">
                        "A link never holds a trace, so this is the model that was fitted to it. "
                        "Open the file to see the trace's own figures, with these settings."
                    </p>
                </Show>
                <Show when=is_halted>
                    <p class="warning">
                        "The work was stopped, so these results are incomplete or out of date. "
                        <button on:click=move |_| app.resume()>"Run again"</button>
                    </p>
                </Show>
            </div>
            {built_in_turn(|| view! { <Panel /> }.into_any())}
            <div class="story">
                {controls::before_sections()}
                <For
                    each=move || headings.get().unwrap_or_default()
                    key=Clone::clone
                    children=move |(id, title, folded)| section(id, title, folded, palette, stale)
                />
            </div>
        </div>
    }
}

fn title_of(job: &Job) -> String {
    let source = &job.study.source;
    if let Some(input) = &job.input {
        let names: Vec<String> = input.files.iter().map(web_sys::File::name).collect();
        return names.join(", ");
    }
    let example = examples().into_iter().find(|it| it.source == *source);
    match (example, source) {
        (Some(example), _) => format!("{} (generated)", example.title),
        (None, Source::Sample { .. }) => "A generated trace".to_owned(),
        _ if !job.mix.is_empty() => "Your mix of sources".to_owned(),
        _ if job.fitted => "A fitted model".to_owned(),
        _ => "Your model".to_owned(),
    }
}

fn section(
    id: String,
    title: String,
    folded: bool,
    palette: Memo<Palette>,
    stale: Memo<Stale>,
) -> AnyView {
    let (name, id) = (format!("section-{id}"), StoredValue::new(id));
    let blocks = App::get().finding(move |outcome| {
        let section = outcome.sections.iter().find(|it| it.id == *id.read_value());
        section.map(|section| section.blocks.clone())
    });
    let body = move || {
        let blocks = Signal::derive(move || blocks.get().unwrap_or_default());
        view! {
            {controls::above(&id.read_value())}
            <Blocks blocks palette stale />
            {controls::below(&id.read_value())}
        }
        .into_any()
    };
    match folded {
        true => view! { <section id=name><Fold title is_heading=true>{body()}</Fold></section> }
            .into_any(),
        false => {
            view! { <section id=name><h2>{title}</h2>{built_in_turn(body)}</section> }.into_any()
        }
    }
}

/// A table or chart keeps its place, focus and state while its contents change.
#[component]
pub fn Blocks(
    blocks: Signal<Vec<Block>>,
    palette: Memo<Palette>,
    #[prop(into)] stale: Signal<Stale>,
) -> impl IntoView {
    let blocks = Memo::new(move |_| {
        let mut named: Vec<(String, Block)> = Vec::new();
        for block in blocks.get() {
            let mut name = match &block {
                Block::Text(text) => format!("text {text}"),
                Block::Warning(text) => format!("warning {text}"),
                Block::Table(table) => format!("table {}", table.id),
                Block::Chart(chart) => format!("chart {}", chart.id),
            };
            while named.iter().any(|(taken, _)| *taken == name) {
                name.push('+');
            }
            named.push((name, block));
        }
        named
    });
    let names = move || {
        blocks
            .read()
            .iter()
            .map(|it| it.0.clone())
            .collect::<Vec<_>>()
    };
    let show = move |name: String| {
        let current = move || Some(blocks.read().iter().find(|it| it.0 == name)?.1.clone());
        let first = untrack(&current)?;
        let id = id_of(&first).unwrap_or_default().to_owned();
        let staleness = Memo::new(move |_| {
            let stale = stale.read();
            let keys = stale.keys.get(&id).cloned().unwrap_or_default();
            (stale.blocks.contains(&id), keys)
        });
        let is_stale = move || staleness.read().0;
        let stale = Signal::derive(move || staleness.read().1.clone());
        Some(match first {
            Block::Text(text) => view! { <p>{text}</p> }.into_any(),
            Block::Warning(text) => view! { <p class="warning">{text}</p> }.into_any(),
            Block::Table(first) => {
                let shown = Memo::new(move |_| match current() {
                    Some(Block::Table(table)) => table,
                    _ => first.clone(),
                });
                let content = move || table(&shown.read(), &palette.read(), &stale.read());
                built_in_turn(move || {
                    view! { <div class="card" class:stale=is_stale>{content}</div> }.into_any()
                })
            }
            Block::Chart(first) => {
                let chart = Memo::new(move |_| match current() {
                    Some(Block::Chart(chart)) => chart,
                    _ => first.clone(),
                });
                built_in_turn(move || {
                    view! { <ChartView chart palette stale class:stale=is_stale /> }.into_any()
                })
            }
        })
    };
    view! {
        <div class="blocks">
            <For each=names key=Clone::clone children=show />
        </div>
    }
}
