//! The quick ways to change how a file is read: a role for each column, or a direction of a capture.

use burstlab_numeric::units::format_count;
use burstlab_trace::{Host, NO_COLUMN, ReadOptions};
use leptos::prelude::*;

use crate::page::app::scenario::Input;
use crate::page::app::state::App;
use crate::page::table::scrolling;
use crate::page::widgets::select::Select;

type Lens = fn(&mut ReadOptions) -> &mut Option<String>;

/// Each role's title and option, and whether that option can say that the file has no such column.
const ROLES: [(&str, Lens, bool); 6] = [
    ("Arrival time", |it| &mut it.time_column, false),
    ("Date", |it| &mut it.date_column, true),
    ("Duration", |it| &mut it.duration, true),
    ("Recorded wait", |it| &mut it.wait_column, true),
    ("Size", |it| &mut it.size_column, true),
    ("Count in a bin", |it| &mut it.count_column, false),
];
/// The form for all options has menus for a wider file.
const MAX_COLUMNS: usize = 40;
const SHOWN_ROWS: usize = 3;

/// A table's columns or a capture's hosts, whichever the file has.
#[component]
pub fn Roles() -> impl IntoView {
    let app = App::get();
    let columns = app.report_part(|report| {
        let notes = report
            .notes
            .as_ref()
            .filter(|notes| !notes.preview.is_empty() && notes.hosts.is_empty())?;
        let cells = |index: usize| {
            notes
                .preview
                .iter()
                .take(SHOWN_ROWS)
                .filter_map(|row| row.get(index).cloned())
                .collect()
        };
        let columns = notes.columns.iter().take(MAX_COLUMNS).enumerate();
        Some(
            columns
                .map(|(index, name)| (name.clone(), cells(index)))
                .collect::<Vec<(String, Vec<String>)>>(),
        )
    });
    let hosts = app.report_part(|report| {
        Some(report.notes.as_ref()?.hosts.clone()).filter(|it| !it.is_empty())
    });
    let columns = move || {
        let menus = columns
            .get()?
            .into_iter()
            .map(|(name, cells)| column(name, cells))
            .collect_view();
        Some(view! { <div class="card"><h3>"What each column is"</h3><div class="fields roles">{menus}</div></div> }.into_any())
    };
    view! { {columns} {move || hosts.get().map(host_table)} }
}

fn reread(app: App, change: impl FnOnce(&mut ReadOptions)) {
    if let Some(Input {
        files, mut options, ..
    }) = app.wanted.get_untracked().input
    {
        change(&mut options);
        app.read_again(Input::new(files, options));
    }
}

fn column(name: String, cells: Vec<String>) -> AnyView {
    let (app, stored) = (App::get(), StoredValue::new(name.clone()));
    let role = app.report_part(move |report| {
        let mut resolved = report.notes.as_ref()?.resolved.clone();
        ROLES
            .iter()
            .position(|role| role.1(&mut resolved).as_ref() == Some(&*stored.read_value()))
    });
    let options = || {
        let roles = ROLES
            .iter()
            .enumerate()
            .map(|(index, role)| (Some(index), role.0.to_owned()));
        [(None, "No role of its own".to_owned())]
            .into_iter()
            .chain(roles)
            .collect()
    };
    let choose = move |new: Option<usize>| {
        reread(app, |options| {
            if let Some((_, lens, can_be_none)) = role.get_untracked().map(|old| ROLES[old]) {
                *lens(options) = can_be_none.then(|| NO_COLUMN.to_owned());
            }
            if let Some(new) = new {
                *ROLES[new].1(options) = Some(stored.get_value());
            }
        });
    };
    let cells = cells
        .into_iter()
        .map(|cell| view! { <small>{cell}</small> })
        .collect_view();
    view! { <div><Select label=format!("Column {name}") options value=move || role.get() choose />{cells}</div> }.into_any()
}

fn host_table(hosts: Vec<Host>) -> AnyView {
    let app = App::get();
    let direction = move |word: &'static str, address: &str, packets: u64, lens: Lens| {
        let (label, address) = (
            format!("{word} {address}"),
            StoredValue::new(Some(address.to_owned())),
        );
        let is_on = move || {
            app.wanted
                .get()
                .input
                .is_some_and(|mut it| *lens(&mut it.options) == *address.read_value())
        };
        let toggle = move |_| {
            let chosen = address.get_value().filter(|_| !is_on());
            reread(app, |options| *lens(options) = chosen);
        };
        view! {
            <td>
                <button aria-label=label aria-pressed=move || is_on().to_string() disabled={packets == 0} on:click=toggle>{word}</button>
                " " {format_count(packets)}
            </td>
        }
        .into_any()
    };
    let row = |host: Host| {
        view! {
            <tr>
                <th scope="row">{host.address.clone()}</th>
                {direction("From", &host.address, host.sent, |it| &mut it.source)}
                {direction("To", &host.address, host.received, |it| &mut it.destination)}
            </tr>
        }
    };
    let table = view! {
        <table id="hosts">
            <caption>"The busiest hosts. Each direction of a link has its own queue, so choose one."</caption>
            <thead><tr><th scope="col">"Host"</th><th scope="col">"Packets sent"</th><th scope="col">"Packets received"</th></tr></thead>
            <tbody>{hosts.into_iter().map(row).collect_view()}</tbody>
        </table>
    };
    view! { <div class="card">{scrolling("Hosts", table.into_any())}</div> }.into_any()
}
