//! The first rows of a file, and every decision about how to read it.

use burstlab_trace::{Choice, Filter, Format, NO_COLUMN, ReadNotes, ReadOptions, Values};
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

#[component]
pub fn ReadingForm(
    input: Signal<Option<Input>, LocalStorage>,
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
    let has_counts = Memo::new(move |_| notes.read().resolved.values == Some(Values::Counts));
    let is_automatic =
        move || (input.read().as_ref()).is_none_or(|it| it.options == ReadOptions::default());
    view! {
        {preview}
        <div class="fields">
            {form.choice("Format", |it| &mut it.format)}
            {move || if is_capture.get() { form.capture() } else { form.rows() }}
            {move || has_counts.get().then(|| form.counts())}
            {form.time("Clock tick", |it| &mut it.tick)}
        </div>
        <div class="row">
            {form.check("Spread ties over the clock's tick", |it| &mut it.spread_ties)}
            {form.check("Keep wild timestamps", |it| &mut it.keep_wild)}
            <button disabled=is_automatic on:click=move |_| form.change(|it| *it = ReadOptions::default())>
                "Decide all automatically"
            </button>
        </div>
    }
}

impl Form {
    fn rows(self) -> AnyView {
        let has_sheets = move || !self.notes.read().sheets.is_empty();
        let header_line = self.typed(
            ["Header line", "0 if no line names the columns."],
            |it| &mut it.header_line,
            u64::to_string,
            |text| parse_whole(text, 0..=1_000_000),
        );
        view! {
            <Show when=has_sheets>{self.name("Sheet", |it| &mut it.sheet, |it| it.sheets.clone())}</Show>
            {self.choice("Each row holds", |it| &mut it.values)}
            {self.name("Time column", |it| &mut it.time_column, |it| it.columns.clone())}
            {self.choice("Unit of time", |it| &mut it.unit)}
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
            {self.time("Bin width", |it| &mut it.bin_width)}
            {self.choice("Place arrivals", |it| &mut it.placement)}
        }
        .into_any()
    }

    fn capture(self) -> AnyView {
        let help = "An address, a network, :port or address:port.";
        view! {
            {self.name("Interface", |it| &mut it.interface, |it| it.interfaces.clone())}
            {self.text(["Packets from", help], |it| &mut it.source)}
            {self.text(["Packets to", help], |it| &mut it.destination)}
            {self.text(["Packets from or to", help], |it| &mut it.endpoint)}
        }
        .into_any()
    }

    fn filters(self) -> AnyView {
        let text = move || {
            let filters = self.given(|it| &mut it.filters);
            filters
                .iter()
                .map(Filter::to_string)
                .collect::<Vec<_>>()
                .join("; ")
        };
        let apply = move |text: &str| {
            let parts = text.split(';').filter(|part| !part.trim().is_empty());
            let filters = parts.map(str::parse).collect::<Result<_, _>>()?;
            self.change(|options| options.filters = filters);
            Ok(())
        };
        let help = "Such as status=200; path~/api/";
        view! { <Field label="Only rows where" help text apply /> }.into_any()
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

fn columns_or_none(notes: &ReadNotes) -> Vec<String> {
    [&[NO_COLUMN.to_owned()], &notes.columns[..]].concat()
}
