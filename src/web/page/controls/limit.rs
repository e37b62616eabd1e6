//! The rate limit's question.

use burstlab_capacity::{LimitSpec, Tokens};
use burstlab_trace::{Format, ReadOptions};
use leptos::prelude::*;

use crate::page::app::dispatch::LIMIT_BY_MODEL;
use crate::page::app::scenario::Input;
use crate::page::app::state::App;
use crate::page::widgets::field::Field;
use crate::page::widgets::inputs::Checkbox;
use crate::page::widgets::quantity::{Quantity, optional};
use crate::page::widgets::select::{Select, titled};

/// The share rejected, what a token pays for, the refill, and whose bucket it is.
#[component]
pub fn LimitControls() -> impl IntoView {
    let app = App::get();
    let (asked, used) = (
        app.setting(|study| study.limit),
        app.report_part(|report| report.limit),
    );
    let spec = Memo::new(move |_| {
        asked
            .get()
            .or(used.get().map(|it| LimitSpec { refill: None, ..it }))
            .unwrap_or_default()
    });
    let set = move |spec: LimitSpec| {
        spec.check().map_err(|error| error.to_string())?;
        app.edit(|study| study.limit = Some(spec));
        Ok(())
    };
    // A refill of bytes is typed and shown as a link's rate is.
    let refill_form = move || match spec.get().tokens {
        Tokens::Requests => (Quantity::Number, 1.0),
        Tokens::Bytes => (Quantity::BitRate, 8.0),
    };
    let refill_text = move |refill: Option<f64>| {
        refill
            .map(|it| refill_form().0.text(it * refill_form().1))
            .unwrap_or_default()
    };
    let type_refill = move |text: &str| {
        let refill = optional(text, |text| refill_form().0.parse_positive(text))?;
        set(LimitSpec {
            refill: refill.map(|it| it / refill_form().1),
            ..spec.get()
        })
    };
    let bytes = app.report_part(|report| report.job_means.bytes);
    let kinds = move || {
        let bytes =
            (bytes.read().is_some() || spec.get().tokens == Tokens::Bytes).then_some(Tokens::Bytes);
        titled(
            [Tokens::Requests].into_iter().chain(bytes),
            |tokens| match tokens {
                Tokens::Requests => "Requests",
                Tokens::Bytes => "Bytes",
            },
        )
    };
    let is_modelled = Signal::derive(move || app.display.read().open.contains(LIMIT_BY_MODEL));
    view! {
        <div class="card fields" hidden=move || app.is_stored()>
            <Field
                label="Reject or lose at most"
                text=move || Quantity::Share.text(spec.get().loss)
                apply=move |text| set(LimitSpec { loss: Quantity::Share.parse(text)?, ..spec.get() })
            />
            <Select
                label="Count"
                options=kinds
                value=move || spec.get().tokens
                choose=move |tokens| _ = set(LimitSpec { tokens, refill: None, ..spec.get() })
            />
            <Field
                label="Refill or link rate"
                help="Requests a second, or such as 10 Mbit/s."
                placeholder=Signal::derive(move || refill_text(used.get().and_then(|it| it.refill)))
                text=move || refill_text(spec.get().refill)
                apply=type_refill
            />
            {client_menu(spec)}
            <Checkbox label="Compare with a model" is_on=is_modelled set=move |is_on| app.set_section_open(LIMIT_BY_MODEL.to_owned(), is_on) />
        </div>
    }
}

/// Choosing a column reads the file again, as clients are read only when they are asked for.
fn client_menu(spec: Memo<LimitSpec>) -> AnyView {
    let app = App::get();
    let columns = app.report_part(|report| {
        let notes = report.notes.as_ref()?;
        Some(match notes.resolved.format {
            Some(Format::Pcap | Format::Pcapng) => {
                ["source", "destination"].map(str::to_owned).into()
            }
            _ => notes.columns.clone(),
        })
    });
    let options = move || {
        let each = columns
            .get()
            .into_iter()
            .flatten()
            .map(|it| (Some(it.clone()), format!("Each {it}")));
        [(None, "All traffic".to_owned())]
            .into_iter()
            .chain(each)
            .collect()
    };
    let value = move || {
        app.wanted
            .read()
            .input
            .as_ref()?
            .options
            .client
            .clone()
            .filter(|_| spec.get().per_client)
    };
    let choose = move |client: Option<String>| {
        let Some(Input { files, options, .. }) = app.wanted.get().input else {
            return;
        };
        let (range, per_client) = (app.wanted.read().study.range, client.is_some());
        let limit = Some(LimitSpec {
            per_client,
            refill: None,
            ..spec.get()
        });
        let input = Input::new(files, ReadOptions { client, ..options });
        app.read_again_for(input, |study| (study.limit, study.range) = (limit, range));
    };
    view! { <Select label="One bucket for" options value choose /> }.into_any()
}
