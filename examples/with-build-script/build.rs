fn main() -> Result<(), Box<dyn std::error::Error>> {
    tagwire_codegen::Build::new("../acme.yaml").run()?;
    Ok(())
}
