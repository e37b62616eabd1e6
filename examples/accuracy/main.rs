//! Prints the tables of docs/accuracy.md: `cargo run --release --example accuracy -- FOLDER`,
//! where the folder holds the public traces named in the other files here. A further word, `pools` or
//! `one-server`, picks one set of tables.
//!
//! Every figure comes from the full solver and the exact replay, not from the coarse solver that
//! the fits and the model selection use.

mod figures;
mod pools;

use std::path::Path;

use burstlab_export::model_file;
use burstlab_fit::{ErrorFactor, SCORED_LOADS};
use figures::{
    BELLCORE_GAPS, Fallible, LOSS_QUEUES, PUBLIC_TRACES, UNSEEN_LOADS, at_loads, halves, losses,
    of_poisson, recommended, sizing_ratios, with_sizes,
};

fn cell(ErrorFactor { typical, worst }: ErrorFactor) -> String {
    format!("{typical:.2} ({worst:.2})")
}

fn main() -> Fallible {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let folder = Path::new(
        arguments
            .first()
            .ok_or("name the folder that holds the traces")?,
    );
    match arguments.get(1).map(String::as_str) {
        Some("pools") => pools::print(folder),
        Some("one-server") => print_one_server(folder),
        Some(other) => Err(format!("the tables are pools and one-server, not {other}").into()),
        None => print_one_server(folder).and_then(|()| pools::print(folder)),
    }
}

fn print_one_server(folder: &Path) -> Fallible {
    println!(
        "| trace | recommended | states | file | error factor | at unseen loads | each half alone | with sizes | Poisson's | sized: achieved / target |"
    );
    println!("|{}", " --- |".repeat(10));
    let mut loss_rows = String::new();
    for public in PUBLIC_TRACES {
        let (name, trace) = (public.file, public.read(folder)?);
        let (method, model) = &recommended(&trace)?;
        let halves: Vec<_> = halves(&trace)?.into_iter().map(cell).collect();
        let ratios = sizing_ratios(model, &trace)?.into_iter();
        let ratios: Vec<_> = ratios.map(|ratio| format!("{ratio:.2}")).collect();
        println!(
            "| {name} | {method} | {} | {:.0} kB | {} | {} | {} | {} | {} | {} |",
            model.state_count(),
            model_file::write(model).len() as f64 / 1e3,
            cell(at_loads(model, &trace, &SCORED_LOADS)?),
            cell(at_loads(model, &trace, &UNSEEN_LOADS)?),
            halves.join(", "),
            with_sizes(model, &trace)?.map_or("no sizes".to_owned(), cell),
            cell(of_poisson(&trace)?),
            ratios.join(", "),
        );
        for (load, capacity) in LOSS_QUEUES
            .into_iter()
            .filter(|_| name == BELLCORE_GAPS.file)
        {
            let [model, trace] = losses(model, &trace, load, capacity)?;
            loss_rows += &format!(
                "| {load} | {capacity} | {trace:.4} | {model:.4} | {:.2} |\n",
                model / trace
            );
        }
    }
    println!(
        "\n| load | capacity | replayed loss | model's loss | ratio |\n|{}\n{loss_rows}",
        " --- |".repeat(5)
    );
    Ok(())
}
