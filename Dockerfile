FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock README.md ./
COPY crates crates
RUN cargo build --release --locked --package smokejumper

# The binary has the public authorities built in, and needs only the C library.
FROM debian:bookworm-slim
RUN useradd --system --uid 770 smokejumper && install -d -o smokejumper -m 700 /var/lib/smokejumper
COPY --from=build /source/target/release/smokejumper /usr/local/bin/
USER 770
# With no other store named, XDG_DATA_HOME makes it /var/lib/smokejumper.
ENV XDG_DATA_HOME=/var/lib SMOKEJUMPER_LISTEN=0.0.0.0:7700
VOLUME /var/lib/smokejumper
EXPOSE 7700
ENTRYPOINT ["smokejumper"]
CMD ["serve"]
