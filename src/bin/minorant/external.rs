pub fn run(
    _args: &crate::args::Run,
    _out: &mut dyn std::io::Write,
) -> Result<crate::output::Outcome, crate::fault::Fault> {
    todo!()
}
