//! The report's sections, with the controls that belong to each.

use burstlab_export::chart::Palette;
use burstlab_report::view::{Block, Section, ids};
use leptos::prelude::*;

use crate::page::app::displayed::Stale;
use crate::page::app::state::App;
use crate::page::blocks::Blocks;
use crate::page::controls::fits::Fits;
use crate::page::controls::reading::ReadingForm;
use crate::page::controls::roles::Roles;
use crate::page::controls::schedule::ScheduleControls;
use crate::page::controls::sizing::Sizing;
use crate::page::model::inspector::Inspector;
use crate::page::tasks::deferred_view;
use crate::page::widgets::disclosure::Fold;

/// A section without its blocks. The section is built again only when this changes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Heading {
    pub id: String,
    pub title: String,
    pub folded: bool,
}

impl From<&Section> for Heading {
    fn from(section: &Section) -> Self {
        Self {
            id: section.id.clone(),
            title: section.title.clone(),
            folded: section.folded,
        }
    }
}

impl Heading {
    /// The id of the section's element.
    pub fn element_id(&self) -> String {
        format!("section-{}", self.id)
    }
}

/// Which sections a view has.
pub type Filter = fn(&Section, App) -> bool;

/// How a report's tables and charts are drawn.
#[derive(Clone, Copy)]
pub struct Look {
    pub palette: Memo<Palette>,
    pub stale: Memo<Stale>,
}

/// Of the report's sections that pass.
pub fn headings(is_shown: Filter) -> Memo<Option<Vec<Heading>>> {
    let app = App::get();
    app.report_part(move |report| {
        Some(
            report
                .sections
                .iter()
                .filter(|it| is_shown(it, app))
                .map(Heading::from)
                .collect(),
        )
    })
}

/// The report's sections that pass, each with its controls.
pub fn sections(is_shown: Filter, look: Look) -> AnyView {
    let headings = headings(is_shown);
    view! { <For each=move || headings.get().unwrap_or_default() key=Clone::clone children=move |it| section(it, look) /> }.into_any()
}

/// Those of the section with this id; none until there is one.
pub fn blocks_of(id: String) -> Signal<Vec<Block>> {
    let blocks = App::get().report_part(move |report| {
        let section = report.sections.iter().find(|it| it.id == id);
        section.map(|section| section.blocks.clone())
    });
    Signal::derive(move || blocks.get().unwrap_or_default())
}

fn section(heading: Heading, Look { palette, stale }: Look) -> AnyView {
    let (app, element_id) = (App::get(), heading.element_id());
    let Heading { id, title, folded } = heading;
    let (blocks, id) = (blocks_of(id.clone()), StoredValue::new(id));
    let body = move || {
        view! {
            {controls_above(&id.read_value())}
            <Blocks blocks palette stale />
            {controls_below(&id.read_value())}
        }
        .into_any()
    };
    if !folded {
        return view! { <section id=element_id><h2>{title}</h2>{deferred_view(body)}</section> }
            .into_any();
    }
    let open = Memo::new(move |_| app.display.read().open.contains(&*id.read_value()));
    let on_toggle = move |is_open| app.set_section_open(id.get_value(), is_open);
    // From when it is opened with no blocks until the worker has sent them all.
    let is_awaited = Memo::new(move |was: Option<&bool>| {
        let is_empty = blocks.read().is_empty();
        app.stage.read().is_some() && (is_empty || was == Some(&true))
    });
    view! {
        <section id=element_id>
            <Fold title is_heading=true open on_toggle>
                <p class="hint" role="status" hidden=move || !is_awaited.get()>"Working it out…"</p>
                {body()}
            </Fold>
        </section>
    }
    .into_any()
}

fn controls_above(section: &str) -> Option<AnyView> {
    match section {
        ids::SIZING => Some(view! { <Sizing /> }.into_any()),
        ids::SCHEDULE => Some(view! { <ScheduleControls /> }.into_any()),
        _ => None,
    }
}

fn controls_below(section: &str) -> Option<AnyView> {
    match section {
        ids::TRAFFIC => Some(view! { <Roles /> <Reading /> }.into_any()),
        ids::MODELS => Some(view! { <Inspector /> <Fits /> }.into_any()),
        _ => None,
    }
}

/// How the file was read, where the traffic comes from one.
#[component]
fn Reading() -> impl IntoView {
    let app = App::get();
    let notes = app.report_part(|report| report.notes.clone());
    let input = Signal::derive_local(move || app.wanted.read().input.clone());
    view! {
        <Show when=move || notes.read().is_some()>
            <Fold title="Preview the file, or change how it is read">
                <ReadingForm input notes=Signal::derive(move || notes.get().unwrap_or_default()) />
            </Fold>
        </Show>
    }
}
