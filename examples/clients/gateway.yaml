# For `cargo run -p tagwire-example-clients --bin gateway examples/clients/gateway.yaml`.
# `tagwire simulate m100 --listen 127.0.0.1:4001` stands in for the reader.
model: m100
port: tcp://127.0.0.1:4001
power_dbm: 20
