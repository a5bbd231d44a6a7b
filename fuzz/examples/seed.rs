//! Writes each target's first inputs to `corpus/`.

fn main() -> std::io::Result<()> {
    for target in
        ["copybook", "framing", "codecs", "encode", "condition", "csv", "rewrite", "amendments"]
    {
        let folder = format!("{}/corpus/{target}", env!("CARGO_MANIFEST_DIR"));
        std::fs::create_dir_all(&folder)?;
        for (number, seed) in cobol_layout_fuzz::exercise::seeds(target).into_iter().enumerate() {
            std::fs::write(format!("{folder}/seed-{number}"), seed)?;
        }
    }
    Ok(())
}
