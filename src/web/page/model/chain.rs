//! A form for a chain of states: what happens in each, and the moves between them.

use burstlab_model::{DistributionSpec, Model, ModelSpec};
use burstlab_numeric::units::round_to_digits;
use leptos::prelude::*;

use super::editor::set_model;
use super::edits::{self, Kind};
use super::laws;
use crate::page::app::App;
use crate::page::controls::{Field, Quantity, Select};
use crate::page::table::scrolling;

/// A larger model is edited as JSON.
const MAX_FORM_STATES: usize = 12;

#[derive(Clone, Copy)]
struct Form {
    app: App,
    model: Memo<Option<Model>>,
}

#[component]
pub fn ChainForm(model: Memo<Option<Model>>) -> impl IntoView {
    let form = Form {
        app: App::get(),
        model,
    };
    let outline = Memo::new(move |_| {
        let model = model.get()?;
        Some((Kind::of(&model)?, model.state_count())).filter(|it| it.1 <= MAX_FORM_STATES)
    });
    let kinds = || Vec::from(Kind::ALL.map(|it| (it.title().to_owned(), it.title().to_owned())));
    let kind = Signal::derive(move || outline.get().map_or("", |it| it.0.title()).to_owned());
    let start_anew = move |title: String| {
        let mean_gap = model
            .get()
            .map_or(1.0, |it| round_to_digits(it.mean_gap(), 1));
        if let Some(kind) = Kind::ALL.into_iter().find(|kind| kind.title() == title) {
            form.press(|spec| *spec = kind.fresh(mean_gap));
        }
    };
    let is_full = move || outline.get().is_none_or(|it| it.1 == MAX_FORM_STATES);
    let parameters = move || {
        let (kind, states) = outline.get()?;
        let matrices = (kind.captions().iter().enumerate())
            .filter(|(index, _)| states > 1 || *index > 0)
            .map(|(index, &words)| form.matrix(index, words, states));
        let rows = (0..states).map(|state| form.state(state, kind, states > 1));
        Some((rows.collect_view(), matrices.collect_view()))
    };
    let too_large = || view! { <p class="hint">"This model is too large for a form, so it is edited as JSON."</p> };
    view! {
        <Show when=move || outline.read().is_some() fallback=too_large>
            <div class="fields">
                <Select label="Kind of model" options=kinds() value=kind choose=start_anew class:double=true />
                <button disabled=is_full on:click=move |_| form.press(edits::add_state)>"Add a state"</button>
            </div>
            {parameters}
        </Show>
    }
}

impl Form {
    fn state(self, state: usize, kind: Kind, is_removable: bool) -> AnyView {
        let name = format!("State {}", state + 1);
        let fields = match kind {
            Kind::Ssmp => Some(self.gap_fields(state)),
            Kind::Mmpp => Some(self.number(
                "Arrivals a second".to_owned(),
                move |spec| match spec {
                    ModelSpec::Mmpp { rates, .. } => rates.get_mut(state),
                    _ => None,
                },
            )),
            Kind::Map => None,
        };
        let remove = move |_| self.press(|spec| edits::remove_state(spec, state));
        view! {
            <div class="fields state" role="group" aria-label=name.clone()>
                <strong>{name.clone()}</strong>
                {fields}
                <button disabled=!is_removable on:click=remove>"Remove"</button>
            </div>
        }
        .into_any()
    }

    fn gap_fields(self, state: usize) -> AnyView {
        let mean = move || {
            let model = self.model.get()?;
            Some(model.as_ssmp()?.states().get(state)?.gap().mean())
        };
        let law = Memo::new(
            move |_| match &edits::gaps(&mut self.model.get()?.spec(), state)[..] {
                [only] => Some(DistributionSpec::clone(only)),
                _ => None,
            },
        );
        let title = Signal::derive(move || {
            law.read()
                .as_ref()
                .map_or(laws::MEASURED, laws::title)
                .to_owned()
        });
        let options = Signal::derive(move || {
            let given = (title.get() == laws::MEASURED).then_some(laws::MEASURED);
            let titles = given.into_iter().chain(laws::NAMED.map(|it| it.0));
            titles.map(|it| (it.to_owned(), it.to_owned())).collect()
        });
        let choose = move |title: String| {
            if let (Some((_, make)), Some(mean)) =
                (laws::NAMED.iter().find(|it| it.0 == title), mean())
            {
                self.press(|spec| {
                    edits::gaps(spec, state)
                        .into_iter()
                        .for_each(|law| *law = make(mean))
                });
            }
        };
        let set_mean = move |text: &str| {
            let wanted = Quantity::Time.parse(text)?;
            let (old, slot) = (
                mean().unwrap_or(0.0),
                self.model.get().and_then(|it| it.slot()),
            );
            self.change(|spec| {
                for law in edits::gaps(spec, state) {
                    match old > 0.0 {
                        true => laws::stretch(law, wanted / old, slot),
                        false => *law = DistributionSpec::Constant(wanted),
                    }
                }
            })
        };
        let has_shape = move || {
            law.get()
                .is_some_and(|mut law| laws::shape(&mut law).is_some())
        };
        let shape = move || {
            self.number("Shape".to_owned(), move |spec| {
                laws::shape(edits::gaps(spec, state).pop()?)
            })
        };
        view! {
            <Select label="Gaps" options value=title choose />
            <Field label="Mean gap" text=move || mean().map(|it| Quantity::Time.text(it)).unwrap_or_default() apply=set_mean />
            <Show when=has_shape>{shape()}</Show>
        }
        .into_any()
    }

    fn matrix(self, index: usize, (name, caption): (&str, &'static str), states: usize) -> AnyView {
        let cell = move |from: usize, to: usize| {
            let lens = entry(index, from, to);
            match index == 0 && from == to {
                true => view! { <td class="derived">{move || self.text(lens)}</td> }.into_any(),
                false => view! { <td>{self.number(format!("{name} from {} to {}", from + 1, to + 1), lens)}</td> }.into_any(),
            }
        };
        let row = |from: usize| {
            view! { <tr><th scope="row">{from + 1}</th>{(0..states).map(|to| cell(from, to)).collect_view()}</tr> }
        };
        let heading = |state: usize| view! { <th scope="col">{state}</th> };
        let table = view! {
            <table class="matrix">
                <caption>{caption}</caption>
                <thead><tr><th scope="col">"State"</th>{(1..=states).map(heading).collect_view()}</tr></thead>
                <tbody>{(0..states).map(row).collect_view()}</tbody>
            </table>
        };
        scrolling(caption, table.into_any())
    }

    fn number(self, label: String, lens: impl Lens) -> AnyView {
        let apply = move |text: &str| {
            let value = Quantity::Number.parse(text)?;
            self.change(|spec| lens(spec).into_iter().for_each(|place| *place = value))
        };
        view! { <Field label text=move || self.text(lens) apply /> }.into_any()
    }

    fn text(self, lens: impl Lens) -> String {
        let value = self
            .model
            .get()
            .and_then(|model| lens(&mut edits::spec_of(&model)).copied());
        value
            .map(|it| Quantity::Number.text(it))
            .unwrap_or_default()
    }

    fn change(self, change: impl FnOnce(&mut ModelSpec)) -> Result<(), String> {
        if let Some(mut spec) = self.model.get_untracked().as_ref().map(edits::spec_of) {
            change(&mut spec);
            edits::balance(&mut spec)?;
            set_model(
                self.app,
                Model::try_from(spec).map_err(|error| error.to_string())?,
            );
        }
        Ok(())
    }

    /// A change by a button or a menu, which has no place of its own for an error.
    fn press(self, change: impl FnOnce(&mut ModelSpec)) {
        if let Err(reason) = self.change(change) {
            self.app.refuse(reason);
        }
    }
}

/// Reaches one number of a model, if the model has it.
trait Lens: Fn(&mut ModelSpec) -> Option<&mut f64> + Copy + Send + Sync + 'static {}

impl<F: Fn(&mut ModelSpec) -> Option<&mut f64> + Copy + Send + Sync + 'static> Lens for F {}

fn entry(matrix: usize, from: usize, to: usize) -> impl Lens {
    move |spec| {
        edits::matrices(spec)
            .into_iter()
            .nth(matrix)?
            .get_mut(from)?
            .get_mut(to)
    }
}
