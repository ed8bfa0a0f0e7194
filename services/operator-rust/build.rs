//! Generates the client from the project's `proto/`. `protox` stands in for `protoc`.

const PROTO: &str = "../../proto";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed={PROTO}");
    let services = ["skyband/v1/auction.proto", "skyband/v1/oracle.proto"];
    tonic_prost_build::configure()
        .build_server(false)
        .compile_fds(protox::compile(services, [PROTO])?)?;
    Ok(())
}
