//! A form for a chain of states: what happens in each, and the transitions between them.

use burstlab_model::{DistributionSpec, Model, ModelSpec, edit};
use burstlab_numeric::units::round_to_digits;
use leptos::prelude::*;

use super::chain_kind::ChainKind;
use super::distributions::{self, Family};
use crate::page::app::state::App;
use crate::page::table::scrolling;
use crate::page::widgets::field::Field;
use crate::page::widgets::quantity::Quantity;
use crate::page::widgets::select::{Select, titled};

/// A larger model is edited as JSON.
const MAX_FORM_STATES: usize = 12;

#[derive(Clone, Copy)]
struct ChainFields {
    app: App,
    model: Memo<Option<Model>>,
}

/// Fields for every number of an SSMP, MMPP or MAP.
#[component]
pub fn ChainForm(
    /// The model to edit.
    model: Memo<Option<Model>>,
) -> impl IntoView {
    let form = ChainFields {
        app: App::get(),
        model,
    };
    let outline = Memo::new(move |_| {
        let model = model.get()?;
        Some((ChainKind::of(&model)?, model.state_count())).filter(|it| it.1 <= MAX_FORM_STATES)
    });
    let kind = move || outline.get().map_or(ChainKind::Ssmp, |(kind, _)| kind);
    let start_anew = move |kind: ChainKind| {
        let mean_gap = (model.get()).map_or(1.0, |it| round_to_digits(it.mean_gap(), 1));
        form.change_or_notify(|spec| *spec = kind.example(mean_gap));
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
                <Select label="Kind of model" options=|| titled(ChainKind::ALL, ChainKind::title) value=kind choose=start_anew class:double=true />
                <button disabled=is_full on:click=move |_| form.change_or_notify(edit::add_state)>"Add a state"</button>
            </div>
            {parameters}
        </Show>
    }
}

impl ChainFields {
    fn state(self, state: usize, kind: ChainKind, is_removable: bool) -> AnyView {
        let name = format!("State {}", state + 1);
        let fields = match kind {
            ChainKind::Ssmp => Some(self.gap_fields(state)),
            ChainKind::Mmpp => {
                Some(
                    self.number("Arrivals a second".to_owned(), move |spec| match spec {
                        ModelSpec::Mmpp { rates, .. } => rates.get_mut(state),
                        _ => None,
                    }),
                )
            }
            ChainKind::Map => None,
        };
        let remove = move |_| self.change_or_notify(|spec| edit::remove_state(spec, state));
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
        let distribution =
            Memo::new(
                move |_| match &edit::gaps(&mut self.model.get()?.spec(), state)[..] {
                    [only] => Some(DistributionSpec::clone(only)),
                    _ => None,
                },
            );
        let family = move || {
            distribution
                .read()
                .as_ref()
                .map_or(Family::Other, Family::of)
        };
        let options = move || {
            let is_offered = |it: &Family| *it != Family::Other || *it == family();
            titled(Family::ALL.into_iter().filter(is_offered), Family::title)
        };
        let choose = move |family: Family| {
            if let Some(new) = mean().and_then(|mean| family.with_mean(mean)) {
                self.change_or_notify(|spec| {
                    (edit::gaps(spec, state).into_iter()).for_each(|it| *it = new.clone())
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
                for distribution in edit::gaps(spec, state) {
                    match old > 0.0 {
                        true => edit::scale(distribution, wanted / old, slot),
                        false => *distribution = DistributionSpec::Constant(wanted),
                    }
                }
            })
        };
        let has_shape = move || {
            distribution
                .get()
                .is_some_and(|mut distribution| distributions::shape(&mut distribution).is_some())
        };
        let shape = move || {
            self.number("Shape".to_owned(), move |spec| {
                distributions::shape(edit::gaps(spec, state).pop()?)
            })
        };
        view! {
            <Select label="Gaps" options value=family choose />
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
            .and_then(|model| lens(&mut edit::spec_of(&model)).copied());
        value
            .map(|it| Quantity::Number.text(it))
            .unwrap_or_default()
    }

    fn change(self, change: impl FnOnce(&mut ModelSpec)) -> Result<(), String> {
        if let Some(mut spec) = self.model.get_untracked().as_ref().map(edit::spec_of) {
            change(&mut spec);
            edit::balance(&mut spec).map_err(|error| error.to_string())?;
            self.app
                .set_model(Model::try_from(spec).map_err(|error| error.to_string())?);
        }
        Ok(())
    }

    /// A change by a button or a menu, which has no place of its own for an error.
    fn change_or_notify(self, change: impl FnOnce(&mut ModelSpec)) {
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
        edit::matrices(spec)
            .into_iter()
            .nth(matrix)?
            .get_mut(from)?
            .get_mut(to)
    }
}
