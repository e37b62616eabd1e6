//! The first screen: what this is for, and every way to begin.

use burstlab_papers::{Experiment, PRESETS};
use burstlab_study::{Source, Study, examples};
use leptos::prelude::*;

use super::app::state::App;
use super::intake;
use super::model::chain_kind::starting_point;
use super::model::mix::open_mix;

/// The first screen.
#[component]
pub fn Welcome() -> impl IntoView {
    let examples = (examples().into_iter())
        .map(|it| starter(it.title, it.description, None, opener(it.source)));
    let experiments = PRESETS.iter().map(|preset| {
        let source = Source::Experiment(Experiment::new(preset.key));
        starter(
            preset.title,
            preset.description,
            Some(preset.paper),
            opener(source),
        )
    });
    let build = starter(
        "Build a model",
        "Set states, transitions and gaps by hand, and see the queue they make.",
        None,
        opener(Source::Model(starting_point())),
    );
    let mix = starter(
        "Mix sources",
        "Voice, video, on-off, self-similar and more: any number of each, superposed.",
        None,
        open_mix,
    );
    view! {
        <div class="welcome">
            <div class="hero">
                <div>
                    <h1>"How many workers, and how long will jobs wait?"</h1>
                    <p class="lead">
                        "Real arrivals come in bursts, and bursts make queues far longer than the textbook says. "
                        "Give Burstlab a log or a capture: it replays your traffic, works out the servers, link rate or "
                        "rate limit that you need, hour by hour, and tests whether that plan would have held."
                    </p>
                    <p class="private">
                        "Your file never leaves this browser. It even works offline."
                    </p>
                </div>
                <DropZone />
            </div>
            <h2>"No trace at hand? Try a generated one"</h2>
            <div class="starters">{examples.collect_view()}</div>
            <h2>"Or describe the traffic yourself"</h2>
            <div class="starters">{mix} {build}</div>
            <h2>"Repeat an experiment from the papers"</h2>
            <div class="starters" role="group" aria-label="Experiments">{experiments.collect_view()}</div>
        </div>
    }
}

/// The invitation to drop, choose or paste a trace.
#[component]
fn DropZone() -> impl IntoView {
    let app = App::get();
    let text = RwSignal::new(String::new());
    view! {
        <div class="drop-zone">
            <span class="bursts"></span>
            <p class="invitation">"Drop a trace here"</p>
            <button class="primary" on:click=|_| intake::browse()>"Choose files…"</button>
            <p class="hint">
                "CSV, Excel, JSON, pcap, access and application logs, JMeter or k6 results, "
                "gzipped or not. Or a Burstlab model file."
            </p>
            <details>
                <summary>"Paste a column instead"</summary>
                <textarea
                    rows="5"
                    aria-label="Arrival times or gaps, one to a line"
                    placeholder="Arrival times or gaps, one to a line"
                    on:input=move |event| text.set(event_target_value(&event))
                ></textarea>
                <button
                    disabled=move || text.read().trim().is_empty()
                    on:click=move |_| intake::open_text(app, &text.read())
                >
                    "Analyse"
                </button>
            </details>
        </div>
    }
}

/// A card that starts something.
fn starter(
    title: &str,
    description: &str,
    paper: Option<&'static str>,
    start: impl Fn(App) + 'static,
) -> AnyView {
    let app = App::get();
    view! {
        <button class="starter" on:click=move |_| start(app)>
            <strong>{title.to_owned()}</strong>
            <span>{description.to_owned()}</span>
            {paper.map(|paper| view! { <cite class="paper">{paper}</cite> })}
        </button>
    }
    .into_any()
}

fn opener(source: Source) -> impl Fn(App) {
    let study = Study {
        source,
        ..Study::default()
    };
    move |app| app.open(study.clone(), None)
}
