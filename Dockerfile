# make dist/lightplan-linux-amd64 && docker build -t lightplan .
FROM gcr.io/distroless/static-debian12:nonroot
ARG TARGETARCH=amd64
COPY dist/lightplan-linux-${TARGETARCH} /usr/local/bin/lightplan
USER 65532:65532
EXPOSE 7070
ENTRYPOINT ["/usr/local/bin/lightplan"]
CMD ["serve"]
