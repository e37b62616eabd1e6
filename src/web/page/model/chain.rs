//! A form for a chain of states: what happens in each, and the transitions between them.

use std::rc::Rc;

use burstlab_model::{DistributionSpec, Model, ModelSpec, edit};
use burstlab_numeric::units::round_to_digits;
use leptos::prelude::*;

use super::chain_kind::ChainKind;
use super::chain_number::ChainNumber;
use super::distributions::Family;
use crate::page::app::state::App;
use crate::page::table::scrolling;
use crate::page::widgets::quantity::Quantity;
use crate::page::widgets::select::{Select, titled};
use crate::page::widgets::slider_field::slider_field;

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
        let correlation = (kind == ChainKind::Ssmp && states == 2).then(|| {
            let field = form.number("Correlation (κ)".to_owned(), ChainNumber::Correlation);
            view! { <div class="fields">{field}</div> }.into_any()
        });
        Some(rows.chain(correlation).chain(matrices).collect_view())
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
                Some(self.number("Arrivals a second".to_owned(), ChainNumber::Rate(state)))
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
        let mean = move || self.value(ChainNumber::MeanGap(state));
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
        let has_shape = Memo::new(move |_| self.value(ChainNumber::Shape(state)).is_some());
        let shape = move || {
            has_shape
                .get()
                .then(|| untrack(|| self.number("Shape".to_owned(), ChainNumber::Shape(state))))
        };
        view! {
            <Select label="Gaps" options value=family choose />
            {self.number("Mean gap".to_owned(), ChainNumber::MeanGap(state))}
            {shape}
        }
        .into_any()
    }

    fn matrix(self, index: usize, (name, caption): (&str, &'static str), states: usize) -> AnyView {
        let cell = move |from: usize, to: usize| {
            let entry = ChainNumber::Entry {
                matrix: index,
                from,
                to,
            };
            let text = move || self.value(entry).map(|it| Quantity::Number.text(it));
            match index == 0 && from == to {
                true => view! { <td class="derived">{text}</td> }.into_any(),
                false => view! { <td>{self.number(format!("{name} from {} to {}", from + 1, to + 1), entry)}</td> }.into_any(),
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

    fn number(self, label: String, number: ChainNumber) -> AnyView {
        let Some(model) = self.model.get_untracked() else {
            return ().into_any();
        };
        let apply = move |text: &str| {
            let value = number.parse(text)?;
            match self.model.get_untracked() {
                Some(model) => self.change(|spec| number.set(spec, &model, value)),
                None => Ok(()),
            }
        };
        let value = Signal::derive(move || self.value(number).unwrap_or_default());
        slider_field(label, number.parameter(&model), value, Rc::new(apply))
    }

    fn value(self, number: ChainNumber) -> Option<f64> {
        number.get(self.model.read().as_ref()?)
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
