//! Forms cells of at most four machines: `cargo run --example form_cells [FILE]`.

use cellform::{Error, Options, Project};

fn main() -> Result<(), Error> {
    let project = Project::open(std::env::args().nth(1).as_deref().unwrap_or("gear-shop"))?;
    let mut options = Options::default();
    options.max_machines = Some(4);
    let answer = project.solve(&options)?;
    for cell in &answer.cells {
        println!("{}: {:?} make {:?}", cell.name, cell.machines, cell.parts);
    }
    println!("efficacy {:.4}, {:?}", answer.measures.efficacy, answer.status);
    Ok(())
}
