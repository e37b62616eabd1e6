//! The first rows of a file, and every decision about how to read it.

use burstlab_trace::{
    Choice, Filter, Format, NO_COLUMN, PossibleReading, ReadNotes, ReadOptions, Values,
};
use leptos::prelude::*;

use crate::page::app::scenario::Input;
use crate::page::app::state::App;
use crate::page::table::grid;
use crate::page::widgets::field::Field;
use crate::page::widgets::inputs::Checkbox;
use crate::page::widgets::quantity::{Quantity, optional, parse_whole};
use crate::page::widgets::select::Select;

/// Reaches one option.
type Lens<T> = fn(&mut ReadOptions) -> &mut T;

#[derive(Clone, Copy)]
struct Form {
    app: App,
    input: Signal<Option<Input>, LocalStorage>,
    notes: Signal<ReadNotes>,
}

/// The reader's question if it has one, the first rows, and a control for each option.
#[component]
pub fn ReadingForm(
    /// The files, and the options that the user has set.
    input: Signal<Option<Input>, LocalStorage>,
    /// What the reader made of them, also if it refused.
    notes: Signal<ReadNotes>,
) -> impl IntoView {
    let app = App::get();
    let form = Form { app, input, notes };
    let preview = move || {
        let ReadNotes {
            columns, preview, ..
        } = notes.get();
        (!preview.is_empty()).then(|| grid("The first rows", columns, preview))
    };
    let is_capture = Memo::new(move |_| {
        matches!(
            notes.read().resolved.format,
            Some(Format::Pcap | Format::Pcapng)
        )
    });
    let has_counts = Memo::new(move |_| notes.read().resolved.values.is_some_and(Values::are_bins));
    let has_members = move || !notes.read().members.is_empty();
    let is_automatic =
        move || (input.read().as_ref()).is_none_or(|it| it.options == ReadOptions::default());
    view! {
        {move || form.readings()}
        {preview}
        <div class="fields">
            {form.choice("Format", |it| &mut it.format)}
            <Show when=has_members>{form.name("Part of the file", |it| &mut it.member, |it| it.members.clone())}</Show>
            {move || if is_capture.get() { form.capture() } else { form.rows() }}
            {move || has_counts.get().then(|| form.counts())}
            {form.time("Clock tick", |it| &mut it.tick)}
        </div>
        <div class="row">
            {form.check("Spread ties over the clock's tick", |it| &mut it.spread_ties)}
            {form.check("Keep outlying timestamps", |it| &mut it.keep_wild)}
            <button disabled=is_automatic on:click=move |_| form.change(|it| *it = ReadOptions::default())>
                "Decide all automatically"
            </button>
        </div>
    }
}

impl Form {
    /// Each reading that the file leaves open, with a few rows read that way.
    fn readings(self) -> Option<AnyView> {
        let offer = move |reading: PossibleReading| {
            let PossibleReading {
                label,
                options,
                examples,
            } = reading;
            let columns = ["In the file", "Read as"].map(str::to_owned).into();
            let rows = examples.into_iter().map(Vec::from).collect();
            let choose = move |_| self.change(|it| *it = options.clone());
            view! {
                <li>
                    {grid(&label, columns, rows)}
                    <button aria-label=format!("Read it this way: {label}") on:click=choose>"Read it this way"</button>
                </li>
            }
        };
        let readings = self.notes.read().readings.clone();
        (!readings.is_empty()).then(|| {
            let offers = readings.into_iter().map(offer).collect_view();
            view! { <ul class="readings" aria-label="Possible readings">{offers}</ul> }.into_any()
        })
    }

    fn rows(self) -> AnyView {
        let has_sheets = move || !self.notes.read().sheets.is_empty();
        let has_records = move || {
            let notes = self.notes.read();
            notes.resolved.records.is_some() || notes.resolved.format == Some(Format::Json)
        };
        let formula = "A column, END-START, a sum such as 0.1ms*tokens + 5ms, or none.";
        let header_line = self.typed(
            ["Header line", "0 if no line names the columns."],
            |it| &mut it.header_line,
            u64::to_string,
            |text| parse_whole(text, 0..=1_000_000),
        );
        view! {
            <Show when=has_sheets>{self.name("Sheet", |it| &mut it.sheet, |it| it.sheets.clone())}</Show>
            <Show when=has_records>{self.text(["Records", "A path of keys, such as data.events."], |it| &mut it.records)}</Show>
            {self.choice("Each row holds", |it| &mut it.values)}
            {self.name("Time column", |it| &mut it.time_column, |it| it.columns.clone())}
            {self.choice("Unit of time", |it| &mut it.unit)}
            {self.choice("Times mark", |it| &mut it.time_marks)}
            {self.text(["Time zone", "Such as Europe/Berlin."], |it| &mut it.zone)}
            {self.text(["Duration of a job", formula], |it| &mut it.duration)}
            {self.choice("Unit of durations", |it| &mut it.duration_unit)}
            {self.choice("Durations are", |it| &mut it.duration_kind)}
            {self.text(["Recorded wait", "A column, END-START, or none."], |it| &mut it.wait_column)}
            {self.choice("Unit of waits", |it| &mut it.wait_unit)}
            {self.gave_up()}
            {self.name("Size column", |it| &mut it.size_column, columns_or_none)}
            {self.choice("Sizes are durations in", |it| &mut it.size_unit)}
            {self.name("Date column", |it| &mut it.date_column, columns_or_none)}
            {self.choice("Dates are", |it| &mut it.date_order)}
            {self.name("Move times back by", |it| &mut it.move_back_by, |it| it.columns.clone())}
            {self.choice("Unit to move back in", |it| &mut it.move_back_unit)}
            {self.choice("Separator", |it| &mut it.separator)}
            {self.choice("Decimal mark", |it| &mut it.decimal_mark)}
            {header_line}
            {self.text(["Encoding", "Such as windows-1251."], |it| &mut it.encoding)}
            {self.filters()}
        }
        .into_any()
    }

    fn counts(self) -> AnyView {
        view! {
            {self.name("Count column", |it| &mut it.count_column, |it| it.columns.clone())}
            {self.choice("Unit of time in rates", |it| &mut it.rate_unit)}
            {self.time("Bin width", |it| &mut it.bin_width)}
            {self.choice("Place arrivals", |it| &mut it.placement)}
        }
        .into_any()
    }

    fn capture(self) -> AnyView {
        let help = "An address, a network, :port or address:port, or several with commas.";
        view! {
            {self.name("Interface", |it| &mut it.interface, |it| it.interfaces.clone())}
            {self.text(["Packets from", help], |it| &mut it.source)}
            {self.text(["Packets to", help], |it| &mut it.destination)}
            {self.text(["Packets from or to", help], |it| &mut it.endpoint)}
        }
        .into_any()
    }

    fn filters(self) -> AnyView {
        let text = move || write_filters(&self.given(|it| &mut it.filters));
        let apply = move |text: &str| {
            parse_filters(text).map(|filters| self.change(|options| options.filters = filters))
        };
        let help = "Such as status=200; path~/api/";
        view! { <Field label="Only rows where" help text apply /> }.into_any()
    }

    fn gave_up(self) -> AnyView {
        self.typed(
            ["Gave up where", "Such as outcome=HANG, or none."],
            |it| &mut it.gave_up,
            |filters| {
                if filters.is_empty() {
                    NO_COLUMN.to_owned()
                } else {
                    write_filters(filters)
                }
            },
            |text| parse_filters(if text.trim() == NO_COLUMN { "" } else { text }),
        )
    }

    /// What the user has set.
    fn given<T: Clone + Default>(self, lens: Lens<T>) -> T {
        let input = self.input.get();
        input
            .map(|mut it| lens(&mut it.options).clone())
            .unwrap_or_default()
    }

    /// What the reader used.
    fn found<T: Clone>(self, lens: Lens<T>) -> T {
        lens(&mut self.notes.read().resolved.clone()).clone()
    }

    fn change(self, change: impl FnOnce(&mut ReadOptions)) {
        if let Some(Input { files, options, .. }) = self.input.get_untracked() {
            let mut changed = options.clone();
            change(&mut changed);
            if changed != options {
                self.app.read_again(Input::new(files, changed));
            }
        }
    }

    /// A menu whose first entry leaves the option to the reader, and says what that chose.
    fn menu<T: Clone + PartialEq + 'static>(
        self,
        label: &'static str,
        lens: Lens<Option<T>>,
        entries: impl Fn() -> Vec<(T, String)> + Copy + Send + Sync + 'static,
    ) -> AnyView {
        let options = move || {
            let found = self.found(lens).filter(|_| self.given(lens).is_none());
            let entries = entries().into_iter().map(|(it, title)| (Some(it), title));
            let mut options: Vec<_> = entries.collect();
            let automatic = match options.iter().find(|option| option.0 == found) {
                Some((_, title)) => format!("{title} (automatic)"),
                None => "Automatic".to_owned(),
            };
            options.insert(0, (None, automatic));
            options
        };
        let value = move || self.given(lens);
        let choose = move |value| self.change(|options| *lens(options) = value);
        view! { <Select label options value choose /> }.into_any()
    }

    fn choice<T: Choice>(self, label: &'static str, lens: Lens<Option<T>>) -> AnyView {
        self.menu(label, lens, || {
            T::ALL
                .iter()
                .map(|&it| (it, it.label().to_owned()))
                .collect()
        })
    }

    fn name(
        self,
        label: &'static str,
        lens: Lens<Option<String>>,
        names: fn(&ReadNotes) -> Vec<String>,
    ) -> AnyView {
        self.menu(label, lens, move || {
            let names = names(&self.notes.read());
            names.into_iter().map(|it| (it.clone(), it)).collect()
        })
    }

    /// A field that is left to the reader while it is empty.
    fn typed<T: Clone + 'static>(
        self,
        [label, help]: [&'static str; 2],
        lens: Lens<Option<T>>,
        write: fn(&T) -> String,
        parse: fn(&str) -> Result<T, String>,
    ) -> AnyView {
        let as_text = move |value: Option<T>| value.as_ref().map(write).unwrap_or_default();
        let apply = move |text: &str| {
            optional(text, parse).map(|value| self.change(|options| *lens(options) = value))
        };
        let placeholder = Signal::derive(move || as_text(self.found(lens)));
        let text = move || as_text(self.given(lens));
        view! { <Field label help placeholder text apply /> }.into_any()
    }

    fn text(self, words: [&'static str; 2], lens: Lens<Option<String>>) -> AnyView {
        self.typed(words, lens, String::clone, |text| {
            Ok(text.trim().to_owned())
        })
    }

    fn time(self, label: &'static str, lens: Lens<Option<f64>>) -> AnyView {
        let write = |time: &f64| Quantity::Time.text(*time);
        self.typed([label, ""], lens, write, |text| {
            Quantity::Time.parse_positive(text)
        })
    }

    fn check(self, label: &'static str, lens: Lens<bool>) -> AnyView {
        let set = move |is_on| self.change(|options| *lens(options) = is_on);
        view! { <Checkbox label is_on=Signal::derive(move || self.given(lens)) set /> }.into_any()
    }
}

fn write_filters(filters: &[Filter]) -> String {
    let texts: Vec<_> = filters.iter().map(Filter::to_string).collect();
    texts.join("; ")
}

fn parse_filters(text: &str) -> Result<Vec<Filter>, String> {
    let parts = text.split(';').filter(|part| !part.trim().is_empty());
    parts.map(str::parse).collect()
}

fn columns_or_none(notes: &ReadNotes) -> Vec<String> {
    [&[NO_COLUMN.to_owned()], &notes.columns[..]].concat()
}
